// Final states, and the question that a test asks about them. The runtime uses this file too, so
// it needs only the standard library.
#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/error.h"

namespace fenceline {

struct Type {
  int bytes = 8;
  bool is_signed = true;

  // The value that a location of this type holds after `number` is stored in it.
  [[nodiscard]] int64_t wrap(int64_t number) const;
  // "int64", "uint8", ...
  [[nodiscard]] std::string name() const;
  bool operator==(const Type&) const = default;
};

// An integer, or the address `number` bytes into `location`.
struct Value {
  int64_t number = 0;
  std::string location{};

  [[nodiscard]] bool is_address() const { return !location.empty(); }
  auto operator<=>(const Value&) const = default;  // NOLINT(modernize-use-nullptr): no 0 here
};

// A register or a location whose final value is recorded.
struct Observable {
  static constexpr int kMemory = -1;
  static constexpr int kScalar = -1;

  int thread = kMemory;
  std::string name{};
  int index = kScalar;  // of an array's element, or a vector register's lane
  Type type{};
  Position where{};
  bool is_of_whole = false;  // its array was named, rather than just this element
  std::string member{};      // of a struct: what is written for the index, as in ".next"

  [[nodiscard]] bool is_register() const { return thread != kMemory; }
  [[nodiscard]] bool is_lane() const { return is_register() && index != kScalar; }
  // "0:r1", "x", "a[1]", "node.next" or "0:V1.4S[2]"
  [[nodiscard]] std::string label() const;
  // The same without the index.
  [[nodiscard]] std::string whole_label() const;
};

// One value for each observable of a question.
using State = std::vector<Value>;

struct Formula {
  // kWithValue compares `observable` with `value`, and kWithOther with `other`.
  enum class Kind { kTrue, kFalse, kWithValue, kWithOther, kNot, kAnd, kOr };
  enum class Comparison { kEqual, kLess, kAtMost, kGreater, kAtLeast };

  Kind kind = Kind::kTrue;
  int observable = 0;
  int other = 0;
  Value value{};
  std::vector<Formula> operands{};
  Position where{};
  Comparison comparison = Comparison::kEqual;

  [[nodiscard]] bool is_comparison() const {
    return kind == Kind::kWithValue || kind == Kind::kWithOther;
  }
};

// "=", "<", "<=", ">" or ">="
std::string_view name_of(Formula::Comparison comparison);

// Calls `visit` on each comparison of a formula.
template <typename F, typename Visit>
void for_each_comparison(F& formula, const Visit& visit) {
  if (formula.is_comparison()) visit(formula);
  for (F& part : formula.operands) for_each_comparison(part, visit);
}

enum class Quantifier { kNone, kExists, kForbidden, kForall };

// "none", "exists", "forbidden" or "forall"
std::string_view name_of(Quantifier quantifier);

struct Question {
  // The first `shown` make up a state; the rest are recorded for the filter alone.
  std::vector<Observable> observed;
  int shown = 0;
  Quantifier quantifier = Quantifier::kNone;
  Formula condition;
  Formula filter;
  std::vector<int> assertions;    // the observables that are not 0 once an `assert` has failed
  bool is_of_assertions = false;  // the test has no condition but that those are 0
  // If there are any, a state's first value picks one, and the rest take the place of its % signs.
  std::vector<std::string> legends;

  [[nodiscard]] bool holds(const Formula& formula, const State& state) const;
  // Of one comparison, given its two sides.
  [[nodiscard]] bool holds(const Formula& formula, const Value& left, const Value& right) const;
  [[nodiscard]] bool meets_condition(const State& state) const { return holds(condition, state); }
  // Whether the test looks for the state: it meets the condition or, of a forall, fails it.
  [[nodiscard]] bool is_sought(const State& state) const {
    return quantifier != Quantifier::kNone &&
           meets_condition(state) != (quantifier == Quantifier::kForall);
  }
  [[nodiscard]] bool fails_assertion(const State& state) const;

  // The part of a full state that is reported, or nothing if the filter drops it.
  [[nodiscard]] std::optional<State> project(State state) const;
  // The indices of a thread's observables.
  [[nodiscard]] std::vector<int> observed_in(int thread) const;
  // The labels of what is in a state only because it was listed.
  [[nodiscard]] std::vector<std::string> listed() const;
  // As herd spells it: "0:r0=1; [x]=2;"
  [[nodiscard]] std::string spell(const State& state) const;
  [[nodiscard]] std::string spell(const Formula& formula) const;
  [[nodiscard]] std::string spell_vector(const Formula& formula) const;
};

std::string spell(const Value& value, Type type = {});

}  // namespace fenceline
