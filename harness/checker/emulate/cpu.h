// One emulated thread: runs its instructions, and adds its events to its tree of behaviours.
//
// It is a value, so that each branch of a read can go on from a copy. A step or a library's
// function that stops at a read is later run again from its start. A log then gives it back what it
// had got so far, and nothing is done twice.
#pragma once

#include "checker/emulate/process.h"
#include "checker/emulate/rounds.h"

namespace fenceline::emulate {

class Cpu {
 public:
  enum class Phase {
    kFirst,  // alone, before the threads: initialisers, the state's constructor, or the start of
             // main
    kRacing,
    kLast,  // alone, after them. What they may have written is read from their final memory
  };
  using Life = emulate::Life;

  struct Access {
    Word address;
    int bytes = 8;  // up to 16
    Tags tags = 0;
    Grouping grouping = Grouping::kNone;
    int whole_within = 16;    // as in a Node
    bool is_ordered = false;  // so an event, even with no tags
    bool is_paired = false;
  };
  using Value = std::array<Word, 2>;  // of its first eight bytes, and of the rest

  // `thread` is its number among the stacks. A `start` is what its life needs to know.
  Cpu(Process& process, Phase phase, int thread, Life life, const Handler& start = {});

  // Goes on from that branch of the node that it has stopped at, or from its start, to the next
  // read, choice or end. Throws LayoutQuestion, or Unknown at a limit of the search.
  void run(Branch& taken);
  // Of one that has run alone up to its first start of a thread: it races from there on.
  void join_the_race();

  [[nodiscard]] Process& process() const { return *process_; }
  [[nodiscard]] Phase phase() const { return phase_; }
  [[nodiscard]] int thread() const { return thread_; }
  [[nodiscard]] const Memory& memory() const { return state_.memory; }

  Handler start;
  std::vector<Handler> at_exit, at_thread_exit;
  int keys_in_use = 0;  // of pthread_setspecific, from 0
  Culprit culprit;

 private:
  friend class Call;

  struct Stopped {};  // thrown when a node has been added that it cannot run past
  struct Jumped {};   // thrown when a library's function calls back
  struct Paused {};   // thrown when a path that is only being tried has come to its end
  struct Suspended {
    int64_t call;
    std::vector<Value> log;
    std::vector<Word> registers;
  };
  struct Frame {
    int64_t site;
    Position where;
    std::shared_ptr<const Suspended> caller{};  // if that is a library's function
  };
  struct Reservation {
    int64_t address = 0;
    int bytes = 0;
    int events = 0;
  };

  // cpu.cc
  void run_instructions();
  void run_library_function(const Description& description);
  void run_piece(const model::LinkedCode::Piece& piece);
  void jump(const model::LinkedCode::Piece& piece, const Word& target);
  void go_to(const Word& target);
  [[noreturn]] void enter(const Word& function, const std::vector<Word>& arguments);
  void return_to_library();
  Word& reg(int number);
  [[nodiscard]] Word input(const Step& step, size_t index);
  Word result_of(const Step& step, bool is_for_flags);
  Word compute(Op op, const Word& a, const Word& b);
  void note_comparison(const Datum& one, const Datum& other);
  void use(const Word& word) {
    if (word.assumed_dead != 0) process_->lessons.refute(word.assumed_dead);
  }
  Datum decided(const Datum& datum) const;
  // The number that a word is. With branch_on(), what follows depends on it.
  int64_t known(const Word& word);
  int64_t branch_on(const Word& word);
  [[noreturn]] void halt(const Halt& why, const std::string& object = "",
                         const Datum& operand = {});
  [[noreturn]] void fail(const model::Failure& failure);

  // instruction_accesses.cc
  Word access(const model::LinkedCode::Piece& piece, const Step& step);
  Word store_conditionally(const Access& access, const Value& value, bool is_whole);
  Word update(const Step& step, Access access);

  // accesses.cc
  [[nodiscard]] bool is_replaying() const { return replayed_ < log_.size(); }
  template <typename Make>
  Value logged(const Make& make) {
    if (!is_replaying()) {
      const Value value = make();
      log_.push_back(value);
    }
    return log_[replayed_++];
  }
  Value load(const Access& access);
  void store(const Access& access, const Value& value);
  void fence(Tags tags);
  int choose(int choices);
  // One of so many ways to go on from the read that it has just made.
  int variant_of_read(int variants);
  void free_cells(const Word& start, int64_t bytes);
  void check(const Access& access, bool writes);
  std::optional<Position> freed_at(int64_t block);
  Value read_own(const Access& access);
  Datum read_final(int64_t address, int bytes);
  std::optional<Node> event_for(const Access& access, bool writes);
  void take_answer(const Branch& taken);

  // back_off.cc
  bool merge_paths(uint16_t assumption);
  [[nodiscard]] bool has_come_as_far_as(const Cpu& other) const;
  void mark_differences_from(const Cpu& other, uint16_t assumption);

  // events.cc
  void note_use_as_address(const Word& address);
  void note_control(const Word& word);
  void settle_reads(const Sources& sources);
  Node& add(Node node);
  void add_write(Node node, std::vector<Datum> values);
  [[noreturn]] void stop_at(Node node);
  [[noreturn]] void spin(Spin spin);
  void arrive(int64_t head, size_t depth, bool has_come_round);

  Process* process_;
  Phase phase_;
  int thread_;
  Life life_;
  ThreadState state_;
  int64_t next_ = 0;  // the instruction
  size_t step_ = 0;
  bool has_jumped_back_ = false;
  bool has_started_piece_ = false;
  std::vector<Frame> frames_;
  std::vector<Value> log_;
  size_t replayed_ = 0;
  Access asked_;    // the read that it has stopped at
  Word held_half_;  // of an access that two steps make together
  Reservation reservation_;
  int allocations_ = 0, children_ = 0;
  int64_t clock_ = 0;
  Position last_unwritten_;  // where it last read what nothing wrote

  Branch* last_ = nullptr;
  int events_before_instruction_ = 0;
  std::vector<Mark> marks_{1};
  std::vector<HeapNote> notes_;
  std::vector<const Branch*> loose_reads_;  // that a later write may still pass
  Rounds rounds_;

  // Of a copy that tries one path from a branch on what is assumed to be dead.
  struct Trial {
    uint16_t assumption = 0;
    std::vector<bool> turns{};  // at each such branch, whether it goes the other way
    size_t branches = 0;
  };
  std::optional<Trial> trial_;
};

}  // namespace fenceline::emulate
