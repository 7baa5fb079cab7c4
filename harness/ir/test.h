// A litmus test, as every stage after parsing sees it.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "base/text.h"
#include "ir/arch.h"
#include "ir/native.h"
#include "ir/program.h"
#include "ir/state.h"

namespace fenceline {

struct Location {
  std::string name;
  Type type{};
  std::vector<Value> initial = {Value{}};  // one for each element
  bool is_array = false;
  bool is_initialised = false;  // otherwise an array is as long as its indices need
  Position where{};
  // By offset: of a C or C++ test's state; or of a .litmus file's struct, which is an array here.
  std::map<int64_t, std::string> members{};

  [[nodiscard]] int bytes() const { return type.bytes * static_cast<int>(initial.size()); }
  // What follows its name, for that element: "[1]", or of a struct ".next".
  [[nodiscard]] std::string suffix_of(int64_t index) const;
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
  bool warns = false;  // it has a WARN_ON, and so goes on in any case
};

// The models that the code itself asks for. All are files of configs/models.
inline constexpr const char* kSequentialModel = "sc";
inline constexpr const char* kCppModel = "cpp20";
inline constexpr const char* kSourceModel = "rc20";
inline constexpr const char* kKernelModel = "lkmm";

enum class Observation { kNever, kSometimes, kAlways };

std::string_view name_of(Observation observation);

struct Expectation {
  enum class Of { kCondition, kRaces, kHangs };

  // The last two are for races and hangs.
  enum class Answer { kNever, kSometimes, kAlways, kDeadlock, kUnknown, kFalse, kTrue };

  std::string model;
  Answer answer = Answer::kNever;
  Of of = Of::kCondition;
  Position where{};
};

// "expect", "racy" or "hangs"
std::string key_of(Expectation::Of of);
std::string name_of(Expectation::Answer answer);
Expectation::Answer answer_for(std::optional<Observation> observation);
// "never", "sometimes", "always" or "unknown"
inline std::string name_of(std::optional<Observation> seen) { return name_of(answer_for(seen)); }
inline Expectation::Answer answer_for(bool is_so) {
  return is_so ? Expectation::Answer::kTrue : Expectation::Answer::kFalse;
}

struct Test {
  // Its threads are statements, in their `body`, which can be lowered for any architecture.
  struct Portable {};
  // They are one architecture's instructions. Only a test that is rebuilt from a log has no `arch`.
  struct Assembly {
    std::optional<Arch> arch;
  };
  // They are C or C++, for the user's compiler, and each Thread has only registers.
  using Native = std::shared_ptr<const NativeCode>;

  std::string name;
  std::string doc;
  Strings tags;
  std::string source;  // the paper and section that it is from
  std::string file;
  std::shared_ptr<const std::string> text;  // of the whole file, which a family shares
  bool is_from_herd = false;                // it was read from a .litmus file
  std::variant<Portable, Assembly, Native> kind;
  bool uses_c11 = false;  // it is a C file that calls some of C11's atomics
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

  [[nodiscard]] bool is_portable() const { return std::holds_alternative<Portable>(kind); }
  [[nodiscard]] bool is_assembly() const { return std::holds_alternative<Assembly>(kind); }
  [[nodiscard]] std::optional<Arch> arch() const {
    return is_assembly() ? std::get<Assembly>(kind).arch : std::nullopt;
  }
  [[nodiscard]] const NativeCode* native() const {
    return std::holds_alternative<Native>(kind) ? std::get<Native>(kind).get() : nullptr;
  }
  [[nodiscard]] bool is_program() const { return native() != nullptr && native()->is_program; }
  [[nodiscard]] const Structure* structure() const {
    return native() != nullptr ? native()->structure.get() : nullptr;
  }
  // All but a C or C++ test's `after`.
  [[nodiscard]] int racing_threads() const {
    return static_cast<int>(threads.size()) - (native() && native()->has_after ? 1 : 0);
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
