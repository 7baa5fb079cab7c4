#include "checker/schedules/schedules.h"

#include <algorithm>
#include <map>

#include "checker/schedules/shared_lines.h"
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
    for (size_t i = 0; code.subject && i < code.subject->test->locations.size(); ++i)
      area_of_.push_back(place_named(plan, code.subject->test->locations[i].name).area);
  }

  // With `are_forbidden`, those that meet the condition whatever the model says.
  // Returns whether it saw them all.
  bool add_executions(bool are_forbidden) {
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
      return true;
    } catch (const Unknown&) {
      return false;  // what has been found still helps
    }
  }

  [[nodiscard]] bool may_come_in_turn(const State& state) const {
    const auto found = best_.find(state);
    return has_long_execution_ || (found != best_.end() && !found->second.empty() &&
                                   found->second[0].cost == Direction::Cost::kInTurn);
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
  [[nodiscard]] std::vector<int> lines_of_cells(const model::Execution& execution) const {
    std::vector<int> lines;
    for (const model::Cell& cell : execution.cells)
      lines.push_back(code_.binary ? line_holding(cell, plan_) : area_of_[cell.location]);
    return lines;
  }

  void visit(const model::Execution& execution, const State& state, bool is_forbidden) {
    if (is_forbidden && !plan_.question.is_sought(state)) return;
    std::vector<Direction>& best = best_[state];
    if (!best.empty() && best[0].cost == Direction::Cost::kInTurn) return;
    has_long_execution_ = has_long_execution_ || execution.size() > kMostDirectedEvents;
    evaluator_.start(execution);
    if (!is_forbidden && evaluator_.broken_axiom(true) != nullptr) return;
    const bool is_settled = !best.empty() && best[0].cost == Direction::Cost::kInterrupts;
    if (is_settled && !can_run_in_turn(execution, plan_)) return;
    for (Direction& direction :
         directions_for(execution, plan_, lines_of_cells(execution), is_forbidden)) {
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
  bool has_long_execution_ = false;
};

}  // namespace

void add_schedules(const model::Decoded& code, const model::Model& model, runtime::Plan& plan,
                   const model::Effort& effort) {
  if (plan.threads < 2 || (!code.subject && !code.binary)) return;
  if (code.binary) plan.shared_lines = shared_lines_of(*code.binary, model, plan, effort);
  if (plan.may_wait) return;
  Director director(code, model, plan, effort);
  if (director.add_executions(false) && plan.allows_no_others) {
    for (runtime::Allowed& each : plan.allowed)
      each.needs_overlap = !director.may_come_in_turn(each.state);
  }
  const auto is_sought = [&](const runtime::Allowed& each) {
    return plan.question.is_sought(each.state);
  };
  if (plan.question.quantifier != Quantifier::kNone &&
      std::ranges::none_of(plan.allowed, is_sought))
    director.add_executions(true);
  plan.schedules = director.schedules();
}

}  // namespace fenceline
