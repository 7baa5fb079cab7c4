#include "checker/schedules/schedules.h"

#include <algorithm>
#include <map>

#include "checker/schedules/witness.h"
#include "checker/search/binary.h"
#include "checker/search/outcome.h"
#include "codegen/kernel/plan.h"

namespace fenceline {
namespace {

// Schedules only help a run along, so looking for them must not take longer than they save.
constexpr int kMostExecutions = 20'000;

class Director {
 public:
  Director(const model::Decoded& code, const model::Model& model, const runtime::Plan& plan,
           const model::Effort& effort)
      : code_(code), evaluator_(model), plan_(plan), effort_(effort) {
    if (code.binary) area_of_ = {0};
    for (size_t i = 0; code.subject && i < code.subject->test->locations.size(); ++i)
      area_of_.push_back(place_named(plan, code.subject->test->locations[i].name).area);
  }

  // With `are_forbidden`, those that meet the condition whatever the model says.
  void add_executions(bool are_forbidden) {
    int executions = 0;
    if (code_.binary) {
      return code_.binary->for_each_execution(
          are_forbidden ? nullptr : &evaluator_.model(), effort_,
          [&](const model::Execution& execution, const State& state) {
            visit(execution, state, are_forbidden);
            return ++executions < kMostExecutions;
          });
    }
    const model::OutcomeReader outcomes(*code_.subject);
    try {
      model::Explorer(*code_.subject, evaluator_, effort_, {.prunes = !are_forbidden})
          .run([&](const model::Candidate& candidate) {
            if (++executions > kMostExecutions) throw Unknown{};
            const std::optional<State> state =
                candidate.has_ended() ? outcomes.outcome_of(candidate).state : std::nullopt;
            if (state) visit(candidate.execution, *state, are_forbidden);
          });
    } catch (const Unknown&) {
      return;  // what has been found still helps
    }
  }

  [[nodiscard]] std::vector<runtime::Schedule> schedules() const {
    std::vector<runtime::Schedule> all;
    for (const auto& [state, directions] : best_) {
      for (const Direction& direction : directions)
        all.emplace_back(direction.schedule).state = state;
    }
    std::stable_partition(all.begin(), all.end(), [&](const runtime::Schedule& each) {
      return plan_.question.is_sought(each.state);
    });
    all.resize(std::min<size_t>(all.size(), runtime::kMostSchedules));
    return all;
  }

 private:
  void visit(const model::Execution& execution, const State& state, bool is_forbidden) {
    if (is_forbidden && !plan_.question.is_sought(state)) return;
    std::vector<Direction>& best = best_[state];
    if (!best.empty() && best[0].cost <= Direction::Cost::kInterrupts) return;
    evaluator_.start(execution);
    if (!is_forbidden && evaluator_.broken_axiom(true) != nullptr) return;
    for (Direction& direction : directions_for(execution, plan_, area_of_, is_forbidden)) {
      // Threads on one CPU show nothing forbidden. Any of the others may be the faulty one.
      if (is_forbidden && direction.schedule.held == runtime::Schedule::kNone) continue;
      if (!is_forbidden && !best.empty() && direction.cost != best[0].cost) {
        if (direction.cost > best[0].cost) continue;
        best.clear();
      }
      const auto is_alike = [&](const Direction& other) {
        return other.schedule.held == direction.schedule.held;
      };
      if (std::ranges::none_of(best, is_alike)) best.push_back(std::move(direction));
    }
  }

  const model::Decoded& code_;
  model::Evaluator evaluator_;
  const runtime::Plan& plan_;
  const model::Effort& effort_;
  std::vector<int> area_of_;
  std::map<State, std::vector<Direction>> best_;
};

}  // namespace

std::vector<runtime::Schedule> schedules_for(const model::Decoded& code, const model::Model& model,
                                             const runtime::Plan& plan,
                                             const model::Effort& effort) {
  if (plan.may_wait || plan.threads < 2 || (!code.subject && !code.binary)) return {};
  Director director(code, model, plan, effort);
  director.add_executions(false);
  const auto is_sought = [&](const runtime::Allowed& each) {
    return plan.question.is_sought(each.state);
  };
  if (plan.question.quantifier != Quantifier::kNone &&
      std::ranges::none_of(plan.allowed, is_sought))
    director.add_executions(true);
  return director.schedules();
}

}  // namespace fenceline
