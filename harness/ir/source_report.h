// What the source checker found, with names and lines in the place of addresses.
#pragma once

#include "ir/exploration.h"

namespace fenceline {

// One of the user's own.
struct CallFrame {
  std::string function;  // empty for the code of a test's thread
  Position where{};
};

struct SourceEvent {
  TracedEvent::Kind kind = TracedEvent::Kind::kRead;
  int thread = 0;
  Order order = Order::kPlain;
  int bytes = 0;
  std::string place{};
  std::string value{};  // empty if it is not known
  int other_thread = 0;
  int reads_from = -1;
  std::string call{};
  std::vector<CallFrame> stack{};  // innermost first
  int place_in_execution = -1;

  [[nodiscard]] Position where() const { return stack.empty() ? Position{} : stack[0].where; }
};

// A block of the heap that an event names.
struct NamedBlock {
  std::string name;
  int64_t bytes = 0;
  int thread = 0;
  Position where{};
};

// As a TracedFinding.
struct SourceReport {
  Finding finding;
  std::vector<SourceEvent> parties{};
  std::vector<SourceEvent> execution{};
  uint64_t events_left_out = 0;
  MissingSynchronisation missing{};
  std::vector<NamedBlock> blocks{};
};

struct SourceDetails {
  bool is_program = false;
  bool is_optimised = false;  // so accesses whose results are unused may be gone
  ExplorationCounts counts{};
  std::vector<SourceReport> reports{};
  std::vector<Position> unwritten_reads{};  // whose values made no difference
};

}  // namespace fenceline
