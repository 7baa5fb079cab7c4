#include "checker/search/no_states.h"

#include <algorithm>

namespace fenceline::model {
namespace {

// The first grace period, or else the first call that takes a lock.
Culprit first_to_wait(const Subject& subject) {
  Culprit found;
  for (int thread = 0; thread < std::ssize(subject.threads); ++thread) {
    for (const Step& step : subject.threads[thread].routine.steps) {
      if (!step.access()) continue;
      if ((step.access()->tags.fence & tag::kGracePeriod) != 0)
        return Culprit::of_thread(thread, step.where);
      if (step.access()->is_on_lock && found.where.line == 0)
        found = Culprit::of_thread(thread, step.where);
    }
  }
  return found;
}

}  // namespace

// Any spin loop may read a stale value for a while, so the execution to name is the one in which
// the fewest threads are left waiting, and those have got furthest.
void explain_lack_of_states(const Subject& subject, const Model& model, Effort effort,
                            Judgement& judgement) {
  using enum Unknown::Reason;
  if (std::ranges::any_of(judgement.findings, [](const Witnessed& each) {
        return each.finding.kind() == Finding::Kind::kCrash;
      })) {
    judgement.why_no_state = {kAllFail};
    return;
  }
  effort.rounds = judgement.rounds;
  Evaluator evaluator(model);
  std::optional<std::pair<size_t, int>> best;
  std::vector<Culprit> waiting;
  Explorer(subject, evaluator, effort, {.spinners = Explorer::Spinners::kAll})
      .run([&](const Candidate& candidate) {
        evaluator.start(candidate.execution);
        if (evaluator.broken_axiom(false) != nullptr) return;
        std::vector<Culprit> stuck;
        for (const ThreadRunner& runner : candidate.runners) {
          if (runner.stop() != ThreadRunner::Stop::kEnd) stuck.push_back(runner.culprit());
        }
        const std::pair rank(stuck.size(), -candidate.execution.size());
        if ((best && *best <= rank) || (stuck.empty() && evaluator.broken_axiom(true) != nullptr))
          return;
        best = rank;
        waiting = std::move(stuck);
      });
  if (best) {
    judgement.why_no_state =
        Unknown{.reason = waiting.empty() ? kAllFiltered : kAllWait, .waiting = waiting};
  } else if (subject.is_kernel_source) {
    judgement.why_no_state = {kAllDeadlock};
    judgement.add({{Finding::Cause::kDeadlock, first_to_wait(subject)}, &subject});
  } else {
    judgement.why_no_state = {kNoExecution};
  }
}

}  // namespace fenceline::model
