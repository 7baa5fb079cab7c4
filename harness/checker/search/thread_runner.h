// One thread of the checker: runs its steps up to each access, keeping track of dependencies.
#pragma once

#include <vector>

#include "checker/search/effort.h"
#include "checker/search/execution_graph.h"
#include "checker/search/loops.h"
#include "checker/search/program.h"

namespace fenceline::model {

// What the threads of one search share.
struct Surroundings {
  const Subject& subject;
  const Effort& effort;
  const AddressSpace& space = *subject.space;
  ExecutionGraph execution{};
  Layout layout{};
  bool has_strayed = false;  // a store-conditional has failed for being at another address
};

// A value, so that the search can keep a copy and go back to it.
class ThreadRunner {
 public:
  enum class Stop {
    kAccess,    // step() is next: an access, or a step::Either
    kQuestion,  // the layout must first decide the unknown bits of operand()
    kEnd,
    kSpin,   // a loop went round and changed nothing, so going on adds no outcome
    kBound,  // a loop went round too often
    kHalt,   // halt() says why
  };

  enum class Effect {
    kNone,
    kBadLuck,   // a store-conditional or a weak cas failed for no reason
    kRewrote,   // an update left what it found
    kRepeated,  // a store did just what the thread's last store there had done
    kWrote,
  };

  ThreadRunner(const Program& program, int thread);

  void run(Surroundings& around);
  // Finishes the access, and runs on.
  void resume(const Word& result, Effect effect, Surroundings& around);
  void halt(const Halt& why, const Word& operand = {});

  [[nodiscard]] Stop stop() const { return stop_; }
  [[nodiscard]] const Halt& why_halted() const { return halt_; }
  // The value that it stopped at.
  [[nodiscard]] const Word& operand() const { return operand_; }
  [[nodiscard]] const Step& step() const { return program_->steps[next_]; }
  [[nodiscard]] const step::Access& access() const { return step().get<step::Access>(); }
  [[nodiscard]] size_t step_number() const { return next_; }
  [[nodiscard]] Culprit culprit() const { return Culprit::of_thread(thread_, step().where); }
  [[nodiscard]] const Word& input(size_t index) const {
    const Operand& operand = step().in[index];
    return operand.is_register() ? registers_[operand.reg] : program_->constants[next_][index];
  }
  [[nodiscard]] const Word& reg(int number) const { return registers_[number]; }
  [[nodiscard]] bool is_settled(int reg) const { return next_ >= program_->settled_from[reg]; }
  [[nodiscard]] LocationBits may_write() const {
    return stop_ <= Stop::kQuestion ? program_->may_write[next_] : 0;
  }

  // Of one that spins: the round that it repeats, and whether each round would be the same, because
  // it reads what will stay in memory and had no bad luck.
  [[nodiscard]] const Loops::Spin& spin() const { return spin_; }
  [[nodiscard]] bool is_stuck(const Execution& execution) const;

  Sources control;
  Origin after_success = 0;
  // Its last load-reserve; kNone before any, and kUsed after a store-conditional.
  static constexpr int kUsed = -2;
  int reservation = Event::kNone;

 private:
  // These give false if the thread has stopped instead.
  bool execute(Word& result, Surroundings& around);
  bool take(const Layout::Result& outcome, Word& result);
  bool compute(Op op, Word& result, Surroundings& around);
  bool branch(const step::Branch& branch, Word& result, Surroundings& around);
  bool select(Word& result, Surroundings& around);
  bool access_without_event(Word& result, Surroundings& around);
  bool access_own(Word& result, Surroundings& around);
  bool refuse(const Halt& why, const Word& operand = {});

  [[nodiscard]] Loops::Snapshot snapshot(const Execution& execution) const;
  void go_to_label(Surroundings& around);

  const Program* program_;
  int thread_;
  std::vector<Word> registers_;
  size_t next_ = 0;
  Stop stop_ = Stop::kAccess;
  Halt halt_;
  Word operand_;
  std::vector<std::pair<size_t, Sources>> scopes_;  // the step at which `control` is this again
  ByteStore own_memory_;                            // its stack and its thread-local storage
  Loops loops_;
  Loops::Tally tally_;
  Loops::Spin spin_;
  bool has_jumped_back_ = false;
};

}  // namespace fenceline::model
