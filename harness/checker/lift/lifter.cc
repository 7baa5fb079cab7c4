#include "checker/lift/lifter.h"

#include <algorithm>

#include "checker/search/explorer.h"
#include "codegen/compile/wrapper.h"

namespace fenceline::model {
namespace {

bool halts_for(const Step& step, Reason reason) {
  return step.is<step::Stop>() && step.get<step::Stop>().why == Halt(reason);
}

// Where its indirect jumps go shows only when the code runs. So the interleavings are searched for
// those, and the threads made again.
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
      add_needs_of(code_, unfolded, lifted);
      SubjectThread& thread =
          subject_.threads.emplace_back(SubjectThread{std::move(unfolded.routine), {}, {}, true});
      connect(thread, index, function);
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
    give(convention.arguments[0], {addresses});
    give(convention.arguments[1], {results});
    give(convention.arguments[2], {0});
    give(convention.stack, {top});
    give(code_.thread_pointer(), {kThreadLocals.start(index)});
    if (!convention.entry.empty()) give(convention.entry, {function});
    for (int64_t i = 0; i < std::ssize(test_.locations); ++i) {
      routine.steps.insert(
          routine.steps.begin(),
          {step::Access{Operation::kStore},
           {{{.constant = {addresses + 8 * i}}, {.constant = {0, test_.locations[i].name}}}}});
    }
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

  [[nodiscard]] bool may_learn() const {
    return std::ranges::any_of(subject_.threads, [](const auto& thread) {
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
    return runner.why_halted() == Halt(Reason::kJumpTarget) &&
           code_.is_code(runner.input(0).value) &&
           targets_[runner.input(1).value].insert(runner.input(0).value).second;
  }

  LinkedCode& code_;
  const Test& test_;
  Subject subject_;
  JumpTargets targets_;
};

}  // namespace

Lifted lift(LinkedCode& code, std::vector<Subject> blanks, const Effort& effort) {
  Lifted lifted;
  const std::vector<SubjectThread> threads = Lifter(code, blanks[0]).run(effort, lifted);
  for (Subject& subject : blanks) subject.threads = threads;
  lifted.subjects = std::move(blanks);
  return lifted;
}

void add_needs_of(LinkedCode& code, const Unfolded& thread, Lifted& lifted) {
  const Operand self{code.reg(code.thread_pointer())};
  const auto is_beyond_litmus = [&](const Step& step) {
    return (step.is<step::Stop>() && std::holds_alternative<Reason>(step.get<step::Stop>().why)) ||
           std::ranges::count(step.in, self) > 0;
  };
  lifted.instructions.push_back(thread.instructions);
  lifted.needs_own_thread = lifted.needs_own_thread || thread.routine.has_loop() ||
                            std::ranges::any_of(thread.routine.steps, is_beyond_litmus);
}

}  // namespace fenceline::model
