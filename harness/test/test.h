// A litmus test, as every stage after parsing sees it.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/text.h"
#include "test/native.h"
#include "test/program.h"
#include "test/state.h"

namespace fenceline {

struct Location {
  std::string name;
  Type type{};
  std::vector<Value> initial = {Value{}};  // one for each element
  bool is_array = false;
  bool is_initialised = false;  // otherwise an array is as long as its indices need
  Position where{};
  std::map<int64_t, std::string> members{};  // of a C or C++ test's state, by offset

  [[nodiscard]] int bytes() const { return type.bytes * static_cast<int>(initial.size()); }
  // Unless it is in a group. Vector and pair instructions want an array aligned to its size.
  [[nodiscard]] int alignment() const;
};

// Locations that keep fixed places relative to each other and to a cache line.
struct Group {
  enum class Kind { kWord, kLine, kStraddle };

  Kind kind = Kind::kWord;
  Strings locations;
  Position where{};
};

// An instruction, or a label with its colon.
struct AssemblyLine {
  std::string text;
  Position where{};

  [[nodiscard]] bool is_label() const { return text.ends_with(':'); }
  [[nodiscard]] std::string label() const { return text.substr(0, text.size() - 1); }
};

struct RegisterDeclaration {
  Value initial{};
  std::optional<Type> type{};
  Position where{};
  bool is_initialised = false;   // the initial state gives it a value
  bool is_temporary = false;     // made by the parser
  std::vector<int64_t> lanes{};  // a vector register's first value, if it has one
};

// In a thread with an `assert`, this register holds the line of the first that failed, or 0.
inline constexpr const char* kAssertRegister = "assert";

// How a vector register's name divides it: V1.4S has four lanes of four bytes.
struct Lanes {
  std::string reg;
  int count = 0;  // zero if the name gives no lanes
  Type type{};
};

Lanes lanes_of(const std::string& name);

struct Thread {
  Block body;                          // of a portable test
  std::vector<AssemblyLine> assembly;  // of an assembly test
  std::map<std::string, RegisterDeclaration> registers;
  std::string name{};  // if it has one
  // Otherwise it goes on, because another thread could wait for it.
  bool ends_at_failed_assert = false;
};

enum class Observation { kNever, kSometimes, kAlways };

std::string_view name_of(Observation observation);

struct Expectation {
  enum class Of { kCondition, kRaces, kHangs };

  std::string model;
  std::string answer;  // an observation's name, or "deadlock"; of the others, "true" or "false"
  Of of = Of::kCondition;
  Position where{};
};

// "expect", "racy" or "hangs"
std::string key_of(Expectation::Of of);

struct Test {
  std::string name;
  std::string doc;
  Strings tags;
  std::string source;  // the paper and section that it is from
  std::string file;
  std::shared_ptr<const std::string> text;  // of the whole file, which a family shares
  bool is_from_herd = false;                // it was read from a .litmus file
  std::string arch;                         // empty for a portable test
  bool uses_c11 = false;                    // it is a C file that calls some of C11's atomics
  bool linux_kernel =
      false;  // lowered and judged as the Linux kernel's primitives are, not as C++ is
  std::vector<Location> locations;
  std::vector<Group> groups;
  std::vector<Thread> threads;
  Question question;
  std::vector<Expectation> expectations;
  std::optional<Observation> stated;  // by its source, where no model here computes that
  std::string mapping;                // that gives its accesses their orders; empty for none
  int vector_bytes = 0;               // of scalable vectors, if the test depends on that
  std::vector<double> weights;        // how often each thread runs, for `advise`; empty if alike
  std::vector<Warning> warnings;      // those that only its text shows
  std::shared_ptr<const NativeCode>
      native;  // of a C or C++ test, whose threads have only registers

  [[nodiscard]] bool is_portable() const { return arch.empty(); }
  // All but a C or C++ test's `after`.
  [[nodiscard]] int racing_threads() const {
    return static_cast<int>(threads.size()) - (native && native->has_after ? 1 : 0);
  }
  [[nodiscard]] const Location* find_location(std::string_view wanted) const;
  Location* find_location(std::string_view wanted);
  // Adds the location if it is new.
  Location& declare(const std::string& wanted, Position where);
  [[nodiscard]] Strings location_names() const;
  // Empty unless some thread has a name.
  [[nodiscard]] Strings thread_names() const;
  // Each is said once.
  void warn(Position where, std::string message);
  // Whether a thread waits for the readers of RCU or SRCU.
  [[nodiscard]] bool has_grace_period() const;
  [[nodiscard]] bool has_order(Order order) const;
  [[nodiscard]] bool is_grouped(const std::string& location) const;
  // Whether it is a scalar with no neighbours, and so padded to eight bytes.
  [[nodiscard]] bool has_own_word(const Location& location) const;
  // Where each member starts, aligned to its width, and last where the group ends.
  [[nodiscard]] std::vector<int> offsets_in(const Group& group) const;
  // The locations whose addresses are values in the test, rather than just accessed.
  [[nodiscard]] Strings escaping_locations() const;
};

}  // namespace fenceline
