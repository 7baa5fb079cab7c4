#include "checker/hardware/linked_binary.h"

#include "checker/hardware/recorder.h"
#include "checker/search/cycle.h"
#include "checker/search/viewing.h"

namespace fenceline::hardware {
namespace {

struct Found {};

bool shows_sought(const model::Judgement& judgement, const Question& question) {
  return std::ranges::any_of(judgement.found_states(),
                             [&](const State& state) { return question.is_sought(state); });
}

}  // namespace

model::Judgement LinkedBinary::judge(const model::Model& model, bool wants_flags,
                                     const model::Effort& effort) const {
  std::vector<model::Judgement> all;
  for (const Variant& variant : variants_) {
    // One that cannot finish must leave the others some time.
    model::Effort share = effort;
    share.share *=
        static_cast<double>(all.size() + 1) / static_cast<double>(variants_.size()) / 4 + 0.75;
    Exploration exploration(*variant.code, *test_, state_, &model, share);
    model::Judgement& own =
        all.emplace_back(Recorder(exploration, model, wants_flags, twins_).run());
    own.has_made_up_numbers = exploration.process().has_made_up_numbers;
    if (!own.has_made_up_numbers || !own.is_complete() || test_->question.shown == 0) continue;
    Exploration again(*variant.code, *test_, state_, &model, share);
    again.use_other_numbers();
    if (!std::ranges::includes(own.found_states(),
                               Recorder(again, model, false, twins_).run().found_states()))
      own.add(Unknown{Unknown::Reason::kMadeUpNumber});
  }
  // The feature that a CPU must have, or lack, for `holds` to be true of its judgement.
  const auto attribute = [&](const auto& holds, std::string& needs, std::string& lacks) {
    const auto may_hold = [&](const model::Judgement& each) {
      return holds(each) || (!each.is_complete() && each.findings.empty());
    };
    if (std::ranges::count_if(all, may_hold) != 1) return;
    const Variant& only = variants_[std::ranges::find_if(all, may_hold) - all.begin()];
    std::tie(needs, lacks) = std::tie(only.needs, only.lacks);
  };
  model::Judgement merged;
  const auto is_shown = [&](const model::Judgement& each) {
    return shows_sought(each, test_->question);
  };
  if (std::ranges::any_of(all, is_shown))
    attribute(is_shown, merged.sought_needs, merged.sought_lacks);
  for (model::Judgement& judgement : all) {
    for (model::Witnessed& each : judgement.findings)
      attribute([&](const model::Judgement& other) { return other.has(each.finding); },
                each.finding.needs, each.finding.lacks);
  }
  const std::optional<Unknown> why_no_state = all[0].why_no_state;
  for (model::Judgement& judgement : all) merged.absorb(std::move(judgement));
  if (merged.is_complete() && merged.found_states().empty()) merged.why_no_state = why_no_state;
  return merged;
}

// If the model allows none, it is a coherent one, with the cycle that stops it.
Exhibit LinkedBinary::exhibit_for(const model::Model& model, bool is_allowed,
                                  const model::Effort& effort) const {
  const Question& question = test_->question;
  model::Evaluator evaluator(model);
  Exhibit best{Exhibit::NoneCoherent{}};
  try {
    for (const Variant& variant : variants_) {
      Exploration exploration(*variant.code, *test_, state_, is_allowed ? &model : nullptr, effort);
      const emulate::Process& process = exploration.process();
      exploration.run({}, [&](const Graph& graph, const Ending& ending) {
        if (!ending.state || !ending.is_real ||
            (question.quantifier != Quantifier::kNone && !question.is_sought(*ending.state)))
          return;
        model::Execution execution;
        const model::Axiom* broken = nullptr;
        for (const bool is_plain : {true, false}) {
          evaluator.start(execution = execution_of(graph, Window::whole(graph), process, is_plain));
          if (is_allowed || (broken = evaluator.broken_axiom(true)) != nullptr) break;
        }
        if (!is_allowed && broken == nullptr) return;
        best = {Exhibit::Allowed{question.spell(*ending.state)}, view_of(execution, process.map)};
        if (is_allowed) throw Found{};
        const bool has_cycle = broken->node >= 0 && broken->property != model::Property::kEmpty;
        best.claim = Exhibit::Forbidden{question.spell(*ending.state), broken->name,
                                        has_cycle ? model.nodes[broken->node].name : ""};
        best.cycle = offending_edges(evaluator, execution, *broken);
        throw Found{};
      });
    }
  } catch (const Found&) {
    return best;
  } catch (const Unknown& unknown) {
    return {unknown};
  }
  return best;
}

Explanation LinkedBinary::explain(const model::Model& model, const model::Judgement& judgement,
                                  const model::Effort& effort) const {
  const Question& question = test_->question;
  const bool has_condition = question.quantifier != Quantifier::kNone;
  const bool is_shown = shows_sought(judgement, question);
  Explanation all;
  if (judgement.sought_exhibit) {
    all.push_back(*judgement.sought_exhibit);
  } else if (!is_shown && !judgement.is_complete()) {
    if (has_condition) all.push_back({Exhibit::NoneExplored{}});
  } else if (!judgement.found_states().empty() && (has_condition || judgement.findings.empty())) {
    // With no model there is no end to a large test's executions.
    const bool is_allowed = is_shown || !has_condition;
    all.push_back(
        exhibit_for(model, is_allowed, {effort.seconds / (is_allowed ? 1 : 10), 1, effort.unroll}));
  }
  for (const model::Witnessed& each : judgement.findings) {
    if (each.view) all.push_back({each.finding, each.view});
  }
  return all;
}

bool LinkedBinary::for_each_execution(const model::Model* model, const model::Effort& effort,
                                      const Visit& visit) const {
  try {
    Exploration exploration(*variants_[0].code, *test_, state_, model, effort);
    exploration.run({}, [&](const Graph& graph, const Ending& ending) {
      if (ending.state &&
          !visit(execution_of(graph, Window::whole(graph), exploration.process(), true),
                 *ending.state))
        throw Found{};
    });
    return variants_.size() == 1;
  } catch (const Found&) {
    return false;
  } catch (const Unknown&) {
    return false;
  }
}

}  // namespace fenceline::hardware
