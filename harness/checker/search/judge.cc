#include "checker/search/judge.h"

#include <algorithm>

#include "checker/search/binary.h"
#include "checker/search/examiner.h"
#include "checker/search/no_states.h"

namespace fenceline::model {
namespace {

bool shows_sought(const Judgement& judgement, const Question& question) {
  return std::ranges::any_of(judgement.found_states(),
                             [&](const State& state) { return question.is_sought(state); });
}

// The searches of all a test's subjects, repeated with a larger bound while a loop is cut short.
class Deepening {
 public:
  Deepening(const Decoded& decoded, const Model& model, const Examiner::Goal& goal)
      : subjects_(decoded.all()), model_(model), goal_(goal), results_(subjects_.size()) {}

  Examiner::Result run(Effort effort) {
    for (bool is_first = true;; is_first = false, effort.rounds *= 2) {
      for (size_t i = 0; i < subjects_.size(); ++i) {
        if (is_first || results_[i].judgement.needs_more_rounds()) search(i, effort);
      }
      const auto is_over = [&](const Examiner::Result& each) { return ends_the_search(each); };
      const auto is_cut = [](const Examiner::Result& each) { return each.judgement.is_bounded(); };
      if (effort.unroll || std::ranges::any_of(results_, is_over) ||
          std::ranges::none_of(results_, is_cut))
        return merged();
    }
  }

 private:
  // More rounds could not make it complete, or are not wanted.
  [[nodiscard]] bool ends_the_search(const Examiner::Result& result) const {
    const Judgement& judgement = result.judgement;
    if (goal_.stops_at_flaw &&
        (!judgement.findings.empty() || shows_sought(judgement, subjects_[0]->test->question)))
      return true;
    return judgement.gap() && judgement.gap()->reason != Reason::kLoopBound;
  }

  // What a smaller bound has found stays, in case this search is stopped before it gets there.
  void search(size_t index, const Effort& effort) {
    Examiner::Result now = Examiner(*subjects_[index], model_, effort, goal_).list_states();
    Examiner::Result& before = results_[index];
    std::optional<Unknown> gap = now.judgement.gap();
    if (gap && gap->reason == Reason::kLoopBound) {
      gap->number = effort.rounds;
    } else if (gap && gap->is_limit() && before.judgement.is_bounded()) {
      const Reason reason =
          gap->reason == Reason::kTime ? Reason::kLoopAndTime : Reason::kLoopAndEvents;
      (gap = before.judgement.gap())->reason = reason;
    }
    if (gap && gap->is_loop()) {
      now.judgement.forget_gaps();
      now.judgement.add(*gap);
    }
    before.judgement.forget_gaps();
    now.judgement.absorb(std::move(before.judgement));
    now.elsewhere.absorb(std::move(before.elsewhere));
    before = std::move(now);
  }

  // The feature that a CPU must have, or lack, for `holds` to be true of some subject's judgement.
  template <typename Holds>
  void attribute(const Holds& holds, std::string& needs, std::string& lacks) const {
    const Subject* only = nullptr;
    for (size_t i = 0; i < subjects_.size(); ++i) {
      const bool is_open =
          !results_[i].judgement.is_complete() && results_[i].judgement.findings.empty();
      if (!holds(results_[i].judgement) && !is_open) continue;
      if (only != nullptr && only->needs != subjects_[i]->needs) return;
      only = subjects_[i];
    }
    if (only != nullptr) std::tie(needs, lacks) = std::tie(only->needs, only->lacks);
  }

  Examiner::Result merged() {
    const Question& question = subjects_[0]->test->question;
    const auto is_shown = [&](const Judgement& each) { return shows_sought(each, question); };
    Examiner::Result all;
    for (size_t i = 0; i < subjects_.size(); ++i) {
      if (all.judgement.sought_in == nullptr && is_shown(results_[i].judgement))
        all.judgement.sought_in = subjects_[i];
      for (Witnessed& each : results_[i].judgement.findings) {
        attribute([&](const Judgement& other) { return other.has(each.finding); },
                  each.finding.needs, each.finding.lacks);
      }
    }
    if (all.judgement.sought_in != nullptr)
      attribute(is_shown, all.judgement.sought_needs, all.judgement.sought_lacks);
    for (Examiner::Result& result : results_) {
      all.judgement.absorb(std::move(result.judgement));
      all.elsewhere.absorb(std::move(result.elsewhere));
      if (!result.script.empty()) all.script = std::move(result.script);
    }
    return all;
  }

  std::vector<const Subject*> subjects_;
  const Model& model_;
  Examiner::Goal goal_;
  std::vector<Examiner::Result> results_;
};

// The verdict holds wherever the objects lie if other addresses have led to nothing new.
Judgement for_every_layout(Examiner::Result result) {
  const auto is_known = [&](const Witnessed& each) { return result.judgement.has(each.finding); };
  if (!std::ranges::includes(result.judgement.found_states(), result.elsewhere.found_states()) ||
      !std::ranges::all_of(result.elsewhere.findings, is_known))
    result.judgement.add(Unknown{Reason::kAddressBits});
  return std::move(result.judgement);
}

bool has_plain_access(const Subject& subject) {
  return std::ranges::any_of(subject.threads, [](const SubjectThread& thread) {
    return std::ranges::any_of(thread.routine.steps,
                               [](const Step& step) { return step.is(Order::kPlain); });
  });
}

// A race or a failed assert could be in any execution, so examples cannot rule one out.
Judgement list_states_or_examples(const Decoded& decoded, const Model& model, const Effort& effort,
                                  bool wants_flags) {
  constexpr double kShareOfListing = 0.75;
  constexpr size_t kMostOfPartialList = 256;
  const Subject& subject = *decoded.subject;
  const Question& question = subject.test->question;
  const bool examples_will_do = question.quantifier != Quantifier::kNone &&
                                question.assertions.empty() && decoded.variants.empty() &&
                                !(model.is_for_language() && has_plain_access(subject));
  Effort listing = effort;
  if (examples_will_do) listing.share = kShareOfListing * effort.share;
  if (!examples_will_do || (effort.most_states < limits::kStates && !always_ends(subject)))
    listing.most_states = limits::kStates;
  Judgement judgement = for_every_layout(Deepening(decoded, model, {wants_flags}).run(listing));
  const std::optional<Unknown> gap = judgement.gap();
  if (gap && gap->is_limit() && !gap->is_loop() && examples_will_do) {
    Judgement examples =
        for_every_layout(Examiner(subject, model, effort, {false}).find_examples());
    judgement.keep_examples(question);
    // The executions that were passed over could hold a crash or a hang.
    if (always_ends(subject)) judgement.forget_gaps();
    judgement.absorb(std::move(examples));
    judgement.keep_examples(question);
  } else if (gap && judgement.found_states().size() > kMostOfPartialList) {
    judgement.keep_examples(question);
  }
  return judgement;
}

std::optional<Unknown> why_not_judged(const Decoded& decoded, const Model& model) {
  if (!decoded.subject) return decoded.unknown;
  if (decoded.subject->test->has_grace_period() && (model.tags & tag::kGracePeriod) == 0)
    return Unknown{Reason::kGracePeriod};
  return std::nullopt;
}

}  // namespace

Judgement judge(const Test& test, const Lowered* lowered, const Model& model, bool wants_flags,
                const Effort& effort) {
  return judge(decode(test, lowered, model.dialect()), model, wants_flags, effort);
}

Judgement judge(const Decoded& decoded, const Model& model, bool wants_flags,
                const Effort& effort) {
  Judgement judgement;
  try {
    if (decoded.binary) {
      judgement = decoded.binary->judge(model, wants_flags, effort);
    } else {
      if (const std::optional<Unknown> why = why_not_judged(decoded, model)) throw Unknown(*why);
      judgement = list_states_or_examples(decoded, model, effort, wants_flags);
      if (judgement.is_complete() && judgement.found_states().empty())
        explain_lack_of_states(*decoded.subject, model, effort, judgement);
    }
  } catch (const Unknown& unknown) {
    judgement.add(unknown);
  }
  const auto rank = [](const Finding& each) {
    return std::tuple(each.kind(), each.culprit.thread, each.culprit.where);
  };
  std::ranges::stable_sort(judgement.findings, [&](const Witnessed& a, const Witnessed& b) {
    return rank(a.finding) < rank(b.finding);
  });
  return judgement;
}

Inquiry find_flaw(const Decoded& decoded, const Model& model, const Effort& effort,
                  const Script* script) {
  if (!decoded.subject) return {{}, decoded.unknown};
  Examiner::Result result = Deepening(decoded, model, {true, true, script}).run(effort);
  const Script own = std::move(result.script);
  const Judgement judgement = for_every_layout(std::move(result));
  Inquiry inquiry{.rounds = judgement.rounds};
  const std::set<State>& states = judgement.found_states();
  const auto sought = std::ranges::find_if(
      states, [&](const State& state) { return decoded.subject->test->question.is_sought(state); });
  // A failed assert also shows in its state, but says more as a finding.
  if (!judgement.findings.empty() &&
      (sought == states.end() || judgement.findings[0].finding.kind() != Finding::Kind::kRace)) {
    inquiry.flaw = {judgement.findings[0].finding, {}, judgement.findings[0].script};
  } else if (sought != states.end()) {
    inquiry.flaw = {{}, *sought, own};
  } else if (script == nullptr) {
    inquiry.gap = judgement.gap();
    if (!inquiry.gap && states.empty()) inquiry.gap = {Reason::kNoExecution};
  }
  return inquiry;
}

std::optional<bool> allows_condition(const Test& test, const Lowered* lowered, const Model& model) {
  const Judgement judgement = judge(test, lowered, model, false);
  const auto meets = [&](const State& state) { return test.question.meets_condition(state); };
  if (std::ranges::any_of(judgement.found_states(), meets)) return true;
  return judgement.observation(test.question) ? std::optional(false) : std::nullopt;
}

}  // namespace fenceline::model
