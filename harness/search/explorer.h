// Enumerates the candidate executions of a test.
#pragma once

#include <atomic>
#include <deque>
#include <functional>
#include <map>
#include <set>

#include "search/core.h"
#include "search/effort.h"
#include "search/lessons.h"
#include "search/rings.h"
#include "search/traits.h"

namespace fenceline::model {

// Each event of an execution takes some of the stack.
constexpr int kMostEvents = 1000;

inline bool is_reading(const Step& step) {
  return step.operation != Operation::kStore && step.operation != Operation::kFence;
}

// The values that each thread reads, in order.
using Script = std::vector<std::vector<Datum>>;

// An execution in which no thread can go further.
struct Candidate {
  const Execution& execution;
  const std::vector<Core>& cores;
  const AddressSpace& space;
  const Heap& heap;
  const Layout& layout;
  bool has_strayed;  // as in the Surroundings

  [[nodiscard]] bool has_ended() const;
  // Some thread would have gone on, but the checker does not follow it.
  [[nodiscard]] bool is_cut_short() const;
  // Some thread waits for ever, and all the others do too or have ended.
  [[nodiscard]] bool hangs() const;
  [[nodiscard]] Script script() const;
};

// A depth-first search that builds each execution event by event, and undoes each event on the way
// back. docs/architecture.md explains it, with the waits and guesses that are named below.
class Explorer {
 public:
  // Which executions to visit in which a thread has gone round a loop to no purpose.
  enum class Spinners { kNone, kStuck, kAll };

  struct Options {
    bool prunes = true;  // gives up on parts that the model already rejects
    Spinners spinners = Spinners::kNone;
    // If given, executions whose registers are sure to fail it may be left out.
    const Formula* wanted = nullptr;
    // So may those that go on from a part for which this is true.
    std::function<bool(const std::vector<Core>&)> has_no_news{};
    // By thread, the first with the same code. Of executions that differ only by exchanging such
    // threads, some are left out.
    std::vector<int> twins{};
    long most_steps = 0;             // before it throws Outgrown, unless 0
    const Script* script = nullptr;  // only the executions that follow it
  };
  struct Outgrown {};
  using Visit = std::function<void(const Candidate&)>;

  Explorer(const Subject& subject, Evaluator& evaluator, const Effort& effort, Options options);

  // Throws Unknown when a limit is reached. May visit an execution more than once.
  void run(const Visit& visit) { run_together({{this, visit}}); }
  // Shares one search among explorers that are alike, each on a thread of its own.
  static void run_together(const std::vector<std::pair<Explorer*, Visit>>& team);

 private:
  // A read that is to take a write which has not been made yet. Its thread stands still meanwhile.
  struct Wait {
    bool is_waiting = false;
    int cell = 0;
    // The events that existed when it chose to wait. Other branches of the search give it the
    // writes among those, so taking one now would build the same execution twice.
    int declined = 0;
    bool must_succeed = false;  // another branch has all the executions in which this cas fails
  };
  // A read that was given a value but no write, because every thread was waiting. The execution
  // counts only if another thread later writes that value to its cell, which fulfils the guess.
  struct Guess {
    int read;      // the event
    int declined;  // as in the Wait that it ended
  };

  // The pieces of an access that have been read so far.
  struct Gathered {
    int bytes = 0;
    Datum value{};
    Origin origin = 0;
  };
  // All of a team walk the top of the tree, and each branch below goes to the one with its ticket.
  struct Tickets {
    std::atomic<long> next{0};
    std::atomic<bool> is_over{false};
  };
  struct Abandoned {};

  // explorer.cc
  void prepare();
  void prepare_guessing();
  void pass(const Lessons& known, bool is_first, Tickets* tickets, const Visit& visit);
  void explore();
  void advance();
  bool answer_a_question();
  [[nodiscard]] bool is_spinning_in_vain();
  void note_contests();
  void halt(int thread, const Halt& why, const Word& operand = {});
  void guess(int thread, bool must_fail);
  void proceed(int thread, const Word& result, Core::Effect effect);
  bool settle_a_guess();

  bool is_hopeless(int choices);
  [[nodiscard]] int next_thread() const;
  void break_deadlock();
  bool may_overtake();
  // Whether a thread other than `thread` may still write the cell.
  [[nodiscard]] bool may_come(int thread, int cell) const;
  [[nodiscard]] bool fulfils(int write, const Guess& guess) const;
  // Nothing until the registers that it is about have their last values.
  [[nodiscard]] std::optional<bool> outcome_of(const Formula& formula) const;
  void note_values(int newest);
  // What the script has for the thread's next read.
  [[nodiscard]] std::optional<Datum> scripted(int thread) const;

  // accesses.cc
  void perform(int thread);
  void fence(int thread, int cell);
  void read(int thread, int cell);
  void read_value(int thread, int cell, int write, const Datum& value);
  void add_read(int thread, int cell, int write, const Datum& value, Core::Effect failure,
                bool fails);
  // Why a cas cannot tell whether it has found what it expects, with the value that is at fault.
  std::pair<std::optional<Halt>, Word> check_cas(int thread, const Word& found);
  void update(int thread, int read, const Word& old);
  void store(int thread);
  void write(int thread, const Event& whole, const Word& result, int offset = 0,
             bool has_changed = false);
  void place(int thread, const Event& event, const std::function<void()>& go_on);
  // Of a cas: whether it may succeed if it reads that.
  [[nodiscard]] bool is_expected(int thread, int cell, const Datum& value) const;
  // Of a write that is in its place: whether it does just what its thread's last write there did.
  [[nodiscard]] bool is_repeat(int thread, int cell) const;
  // The place in the cell's order of the newest write that the thread has made or read.
  [[nodiscard]] int newest_seen(int thread, int cell) const;
  // Whether the write may go just before the one that has that place.
  [[nodiscard]] bool may_go_at(const Event& write, int place) const;
  void keep_twins_in_order(const Event& write, int& first, int& last) const;
  // The read of that cell by the instruction whose last read is given.
  [[nodiscard]] int read_beside(int last, int cell) const;
  [[nodiscard]] bool is_reserved(const Core& core, int last) const;
  [[nodiscard]] Event event_of(int thread, int cell, Tags tags) const;
  int push(const Event& event);
  void pop();

  // fills.cc
  void fill(int thread);
  void fill_cells(int thread, const std::vector<std::pair<int64_t, int>>& cells, size_t next);
  // False if the access must wait for the next pass.
  bool note_heap_cell(int thread, int cell);
  // Whether a thread other than the one that allocates it is known to use that cell of the heap.
  [[nodiscard]] bool is_shared(int64_t address) const;
  [[nodiscard]] Datum initial(int64_t address, int bytes) const;

  // pieces.cc
  [[nodiscard]] std::optional<Halt> fault_of(int thread, int bytes) const;
  [[nodiscard]] bool is_torn(int thread) const;
  [[nodiscard]] Bond bond_at(int thread, int offset) const;
  // The cell of the piece that starts there, in an access of that many bytes.
  int cell_at(int thread, int offset, int bytes);
  int cell_for(int64_t address, int bytes);
  // Undoes cell_at(), given how many there were.
  void forget_cell(size_t cells);

  const Subject& subject_;
  Evaluator& evaluator_;
  const Effort& effort_;
  Options options_;
  Traits traits_;
  Surroundings around_;
  Execution& execution_ = around_.execution;
  AddressSpace& space_ = around_.space;
  std::vector<Program> programs_;
  std::vector<LocationBits> contended_;  // by thread: what the others may write
  const Visit* visit_ = nullptr;

  std::vector<Core> cores_;
  std::vector<Wait> waits_;
  std::vector<Gathered> gathered_;
  std::vector<Guess> guesses_;
  std::vector<size_t> origins_before_;  // by event
  std::deque<Core> saved_;              // by depth, kept so that their memory is used again
  size_t depth_ = 0;

  bool may_cycle_ = false;  // the test and the model may allow load buffering, so reads may guess
  int cycle_length_ = 0;    // in threads, at most
  bool guesses_constants_ = false;  // any that the code stores, even if only a guess leads there
  bool is_first_pass_ = true;
  bool knows_values_ = false;  // those constants are all that can be written
  bool may_skip_ = true;       // executions that are left out would teach no value
  Rings rings_{subject_, programs_, traits_};
  Lessons learnt_;
  const Lessons* known_ = nullptr;  // when this pass began

  Tickets* tickets_ = nullptr;  // only at the top of a shared tree
  const Tickets* team_ = nullptr;
  long ticket_ = 0;
  long branches_ = 0;  // those below the top that it has come to
  double width_ = 1;   // the product of the forks on the way here
  long steps_ = 0;
  long forks_unasked_ = 0;
  long asked_in_vain_ = 0;  // in a row
};

}  // namespace fenceline::model
