#include "checker/lift/lifter.h"

#include <algorithm>

#include "checker/lift/life_cycle.h"
#include "checker/lift/state_space.h"
#include "checker/lift/unfold.h"
#include "checker/search/explorer.h"
#include "codegen/compile/wrapper.h"

namespace fenceline::model {
namespace {

bool halts_for(const Step& step, Reason reason) {
  return step.is<step::Stop>() && step.get<step::Stop>().why == Halt(reason);
}

// Two things show only when the code runs: where its indirect jumps go, and whether other threads
// get at its stack. So the interleavings are searched for either, and the threads made again.
class Lifter {
 public:
  Lifter(LinkedCode& code, Subject blank)
      : code_(code), test_(*blank.test), subject_(std::move(blank)) {}

  std::vector<SubjectThread> run(Effort effort, Lifted& lifted) {
    effort.share = 0.5;
    do {
      assemble(lifted);
    } while (may_learn() && learns_more(effort));
    return std::move(subject_.threads);
  }

 private:
  void assemble(Lifted& lifted) {
    subject_.threads.clear();
    lifted = {};
    for (int index = 0; index < test_.racing_threads(); ++index) {
      const int64_t function = code_.library().address_of(thread_symbol(index)).value();
      Unfolded unfolded = unfold(code_, function, targets_);
      SubjectThread& thread =
          subject_.threads.emplace_back(SubjectThread{std::move(unfolded.routine), {}, {}, true});
      connect(thread, index, function);
      const Operand self{thread.routine.register_named(code_.thread_pointer())};
      const auto is_beyond_litmus = [&](const Step& step) {
        return step.is<step::Allocate>() || (step.access() && step.access()->fill != Fill::kNone) ||
               (step.is<step::Stop>() &&
                std::holds_alternative<Reason>(step.get<step::Stop>().why)) ||
               std::ranges::count(step.in, self) > 0;
      };
      lifted.instructions.push_back(unfolded.instructions);
      lifted.needs_own_thread = lifted.needs_own_thread || thread.routine.has_loop() ||
                                std::ranges::any_of(thread.routine.steps, is_beyond_litmus);
    }
  }

  // Gives the function its arguments, and takes its results. Both arrays are above its stack.
  void connect(SubjectThread& thread, int index, int64_t function) {
    const Convention& convention = code_.table().convention;
    Routine& routine = thread.routine;
    const int64_t top = kStacks.start(index);
    const int64_t results = top + LinkedCode::kResultsAboveStack;
    const int64_t addresses = top + 8 * LinkedCode::kResultsAboveStack;
    const auto give = [&](const std::string& name, Value value) {
      thread.initial[routine.register_named(name)] = std::move(value);
    };
    give(convention.arguments[0], test_.native() ? Value{0, "state"} : Value{addresses});
    give(convention.arguments[1], {results});
    give(convention.arguments[2], {0});
    give(convention.stack, {top});
    give(code_.thread_pointer(), {kThreadLocals.start(index)});
    if (!convention.entry.empty()) give(convention.entry, {function});
    for (int64_t i = 0; !test_.native() && i < std::ssize(test_.locations); ++i) {
      routine.steps.insert(
          routine.steps.begin(),
          {step::Access{Operation::kStore},
           {{{.constant = {addresses + 8 * i}}, {.constant = {0, test_.locations[i].name}}}}});
    }
    if (shared_stacks_.contains(index)) move_stack_to_heap(routine);
    std::vector<int> kept;
    for (const int column : test_.question.observed_in(index)) {
      const int reg = routine.register_named(
          kept.empty() ? convention.result : test_.question.observed[column].label());
      if (!kept.empty()) {
        routine.steps.push_back(
            {step::Access{}, {{{.constant = {results + 8 * (std::ssize(kept) - 1)}}}}, reg});
      }
      kept.push_back(thread.results[column] = reg);
    }
    routine.drop_dead_steps(kept);
  }

  // It is then a block like any other, which the thread frees when it ends.
  void move_stack_to_heap(Routine& routine) const {
    constexpr int64_t kBytes = 1 << 20;
    constexpr int64_t kCallersFrame = 4096;
    const Operand block{routine.register_named("stack block")};
    const auto number = [](int64_t value) { return Operand{.constant = {value}}; };
    const int stack = routine.register_named(code_.table().convention.stack);
    routine.steps.insert(
        routine.steps.begin(),
        {{step::Allocate{Fill::kStack}, {number(kBytes), number(kPageAlignment)}, block.reg},
         {Op::kAdd, {block, number(kBytes - kCallersFrame)}, stack}});
    routine.steps.push_back(
        {step::Access{.operation = Operation::kStore, .fill = Fill::kFreed}, {block}});
  }

  [[nodiscard]] bool may_learn() const {
    return test_.native() || std::ranges::any_of(subject_.threads, [](const auto& thread) {
             return std::ranges::any_of(thread.routine.steps, [](const Step& step) {
               return halts_for(step, Reason::kJumpTarget);
             });
           });
  }

  bool learns_more(const Effort& effort) {
    struct Enough {};
    bool has_learnt = false;
    Evaluator evaluator(model_named(kSequentialModel));
    try {
      // A thread that fails may leave another waiting for it, which must not hide the failure.
      Explorer(subject_, evaluator, effort, {.spinners = Explorer::Spinners::kStuck})
          .run([&](const Candidate& candidate) {
            for (const ThreadRunner& runner : candidate.runners)
              has_learnt =
                  (runner.stop() == ThreadRunner::Stop::kHalt && learn_from(runner)) || has_learnt;
            if (has_learnt) throw Enough{};
          });
    } catch (const Enough&) {
      return true;
    } catch (const Unknown&) {
      return false;  // the judge will say why
    }
    return false;
  }

  bool learn_from(const ThreadRunner& runner) {
    if (runner.why_halted() == Halt(Reason::kSharedStack)) {
      const int owner = kStacks.number_at(runner.operand().anchor().value_or(0));
      return test_.native() && owner < test_.racing_threads() &&
             shared_stacks_.insert(owner).second;
    }
    return runner.why_halted() == Halt(Reason::kJumpTarget) &&
           code_.is_code(runner.input(0).value) &&
           targets_[runner.input(1).value].insert(runner.input(0).value).second;
  }

  LinkedCode& code_;
  const Test& test_;
  Subject subject_;
  JumpTargets targets_;
  std::set<int> shared_stacks_;
};

}  // namespace

Lifted lift(const std::shared_ptr<LinkedCode>& code, const std::vector<Subject>& blanks,
            const Effort& effort) {
  std::vector<Subject> subjects;
  for (Subject blank : blanks) {
    if (!blank.test->native()) {
      subjects.push_back(std::move(blank));
      continue;
    }
    add_ending(code, effort.seconds, blank);
    for (const auto& first : first_states(*code, blank, effort)) {
      Subject& subject = subjects.emplace_back(blank);
      subject.first_state = first;
      subject.space = std::make_shared<StateSpace>(*blank.space, first);
    }
  }
  Lifted lifted;
  const std::vector<SubjectThread> threads = Lifter(*code, subjects[0]).run(effort, lifted);
  for (Subject& subject : subjects) subject.threads = threads;
  lifted.subjects = std::move(subjects);
  return lifted;
}

}  // namespace fenceline::model
