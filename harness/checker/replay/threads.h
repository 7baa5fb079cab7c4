// The program's threads, as fibres that take turns. A thread runs from one event to just before its
// next. The turns first follow the graph's steps, and then extend the graph.
#pragma once

#include <vector>

#include "checker/replay/address_space.h"
#include "checker/trust/search.h"

// NOLINTNEXTLINE(readability-redundant-declaration): instrumented code finds it by this name
extern "C" [[gnu::visibility("default")]] fenceline::ProgramContext fenceline_context;

namespace fenceline::replay {

using trust::Access;
using trust::Event;
using trust::Word;

struct Thread {
  enum class State {
    kUnborn,
    kReady,
    kEnded,
    kWaiting,  // in a lock or a loop, for something that this execution does not have
    kHalted,   // at a finding or a limit
  };

  int id = 0;
  State state = State::kUnborn;
  int done = 0;  // its events so far
  void* stack_pointer = nullptr;
  uintptr_t newest_frame = 0;
  int error_number = 0;

  // A hash of all that it has read, and so of its state; and how many values that is.
  uint64_t history = 0;
  uint64_t history_length = 0;
  uint64_t side_history = 0;  // the clock, and values that it overwrote: rounds may differ in these
  uint64_t effects = 0;       // changes with whatever it does that is no access
  uint64_t plain_accesses = 0;
  int last_release = -1;    // its last event that another thread could synchronise with
  bool is_exposed = false;  // since its last read, it has made an access that could be a new race
  int last_exposure = 0;    // how many events it had done before the last such access
  bool has_round_without_write = false;
  Range private_stack{};
  Range private_cells{};  // the part of that which is atomic or watched, and so needs its cells
  uintptr_t loop_frame = ~uintptr_t{0};  // of its innermost loop
  int last_spurious = -1;       // its last event that need not happen again, such as a weak failure
  const char* call = nullptr;   // of the library, that it is in
  bool has_staged = false;      // see accesses.h
  bool is_among_joins = false;  // see symmetry.h

  // What its next event needs, while it waits for its turn:
  const Access* next_read = nullptr;
  const void* next_memory = nullptr;
  int next_bytes = 0;
  int joins = -1;
  int follows = -1;  // a thread like it, whose first event must come first

  // Once it is kWaiting: the events that it would repeat, and the loop if there is one.
  int round_start = 0;
  const void* loop = nullptr;

  // It is making the calls before or after a scenario's own, in which no compare-exchange is weak.
  bool is_scaffolding = false;
  int order_marks = 0;  // see order_trial.h

  bool is_detached = false;
  bool is_asleep = false;  // until it is given work, as an idle thread of a pool is
  // For each other thread, the number of its events at its last access to this one's stack, plus 1.
  trust::View visitors{};

  void need_cells(uintptr_t address, size_t size) {
    if (!private_stack.has(address)) return;
    private_cells = {private_cells.size() == 0 ? address : std::min(private_cells.start, address),
                     std::max(private_cells.end, address + size)};
  }
  void observe(uint64_t value) {
    history = trust::hashed(history, value);
    ++history_length;
  }
  void observe(const Event& event) {
    history = history * trust::kHashBase + event.digest;
    ++history_length;
  }
};

// How a run of the program ends.
enum class Ending {
  kFinished,  // no thread can go on
  kAbandoned,
  kRetrace,     // it is to be run again, keeping call stacks
  kCheckpoint,  // see leave_solo()
};

inline trust::Search search;
inline std::array<Thread, trust::kMostThreads> threads;
// The part of each stack that no other thread accesses, where there are no races to look for. If
// one does, the search restarts with a smaller part.
inline std::array<Range, trust::kMostThreads> private_stacks;
inline int thread_count = 0;       // those beyond are kUnborn
inline Thread* running = nullptr;  // null outside the program
inline uint64_t run_number = 1;
// Until its first thread or choice the program has only one execution, and needs no events.
inline bool is_solo = true;
inline bool has_random_turns = false;
// Above 0 while a system library initialises itself. That lasts for all runs, so it is not
// replayed.
inline int library_depth = 0;

inline trust::Graph& graph() { return search.graph(); }
inline const trust::View& view_of(const Thread& thread) {
  return graph().view_before(thread.id, thread.done);
}

// Whether what thread `other` did after `done` of its events happens before this one's next event.
inline bool is_ordered(const Thread& thread, int other, int done) {
  return other == thread.id || view_of(thread).has(other, done);
}

// Readies a thread to call `body` at its first turn.
Thread& prepare_thread(int id, void (*body)());

void seed_turns(uint64_t seed);

// Runs from where main() is, until the run ends.
Ending run_program();
[[noreturn]] void end_run(Ending ending);

// Lets the engine take the checkpoint, if it has not. Every run then starts by returning from here.
void leave_solo();

// Waits for the running thread's turn. Returns its next event if the graph has it already, and
// otherwise the caller is to add it.
Event* wait_for_turn(Event::Kind kind);
inline size_t next_step = 0;
inline Event* take_turn(Event::Kind kind) {
  const std::vector<Event*>& steps = graph().steps();
  const bool is_mine = next_step < steps.size() && steps[next_step]->thread == running->id &&
                       steps[next_step]->kind == kind;
  return is_mine ? steps[next_step++] : wait_for_turn(kind);
}
inline bool is_replaying() { return running->done < graph().size(running->id); }

// Counts the event as performed.
void perform(const Event& event);

// The running thread takes no more turns.
[[noreturn]] void stop_thread(Thread::State state);

// Each of the variants, in some execution. 0 must be what usually happens.
int choose(int variants);
// The same, but rounds of a loop count as alike whichever it is.
int choose_aside(int variants);
void fence(Order order);

}  // namespace fenceline::replay
