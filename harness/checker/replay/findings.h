// Reports what goes wrong in a run, and what keeps the search from being complete.
//
// Call stacks are too dear to keep all the time. At a new finding the same graph is run again with
// tracing on, and the finding is reported when that run reaches it.
#pragma once

#include <initializer_list>
#include <optional>

#include "checker/replay/threads.h"
#include "ir/exploration.h"

namespace fenceline::replay {

using Kind = TracedEvent::Kind;

inline bool is_tracing = false;

inline constexpr int kStackHere = -1;  // the running thread's, as it is now

// Something that a thread does. Only `event` and `code` are needed for an event of the graph.
struct Party {
  TracedEvent::Kind kind = TracedEvent::Kind::kEnd;
  int thread = 0;
  int done = 0;
  int stack = kStackHere;
  uintptr_t address = 0;
  int size = 0;
  const Event* event = nullptr;
  uintptr_t code = 0;
};

// The thread goes on after these.
void report(Finding::Cause cause, std::initializer_list<Party> parties,
            const std::string& object = "");
void suspect(const Party& read_of_unwritten);
void note_gap(Unknown::Reason reason, const std::string& object = "", double number = 0);

// It halts after these, and the other threads go on.
[[noreturn]] void fail(Finding::Cause cause, const std::string& object = "",
                       std::optional<Party> party = {});
[[noreturn]] void give_up(Unknown::Reason reason, const std::string& object = "",
                          double number = 0);

// Fails unless the address can be read.
void check_pointer(uintptr_t address, uintptr_t code);

// The program has not done what it did in an earlier run.
[[noreturn]] void diverge();

// Outside the program. False if that needs a run with tracing.
bool report_hang();

}  // namespace fenceline::replay
