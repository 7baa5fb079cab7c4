// A C or C++ test that lists a data structure's operations, in place of threads and a condition.
#pragma once

#include <optional>

#include "ir/native.h"
#include "ir/scenario.h"
#include "ir/state.h"

namespace fenceline {

// What stands for $value in an operation's code. It is as long, so that columns stay true.
inline constexpr std::string_view kValueExpression = "(+_fv)";
inline constexpr std::string_view kValueVariable = "_fv";

// Scenarios for `run` to take turns among, and how they may come out.
struct Repertoire {
  std::vector<Scenario> scenarios;
  std::vector<uint64_t> allowed;  // sorted: see hash_of_key()
  // By operation and register, whether that is a $value which counts as any other.
  std::vector<std::vector<bool>> is_anonymous{};
};

struct Structure {
  struct Operation {
    std::string name;
    Position where{};
    Passage code{};
    Strings registers{};
    bool takes_value = false;
    // Results that may always come, with no effect. Its observables are the registers.
    std::optional<Question> may_fail{};

    [[nodiscard]] bool is_excused(const int64_t* results) const;
  };
  struct Role {
    std::string name;
    std::vector<int> operations{};
  };
  struct Size {
    int threads = 0;
    int calls = 0;  // in each
  };

  std::vector<Operation> operations;
  std::vector<Role> roles{};  // a thread each; with none, any thread does anything
  bool has_any_order = false;
  std::optional<Size> size{};  // if the test asks for one

  // At most one of these is set, in a test that has been made from the structure's.
  ScenarioRun run{};
  std::shared_ptr<const Repertoire> repertoire{};

  [[nodiscard]] int most_registers() const;
  // The values that each call has in a history.
  [[nodiscard]] int history_stride() const { return 1 + most_registers(); }
  // Gives $value 1, 2, and so on.
  void number_values(Scenario& scenario) const;
  // A role for each thread that has all of its calls, or nothing if there is no such choice. Empty
  // if the structure has no roles.
  [[nodiscard]] std::optional<std::vector<int>> roles_of(
      const std::vector<Invocations>& threads) const;
  // The threads' roles, or an empty name for each.
  [[nodiscard]] Strings names_of(const Scenario& scenario) const;
  // "push(3)", or "pop"
  [[nodiscard]] std::string spell(const Invocation& call) const;
};

}  // namespace fenceline
