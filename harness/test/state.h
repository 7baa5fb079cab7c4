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
  int index = kScalar;  // of an array's element
  Type type{};
  Position where{};

  [[nodiscard]] bool is_register() const { return thread != kMemory; }
  // "0:r1", "x" or "a[1]"
  [[nodiscard]] std::string label() const;
};

// One value for each observable of a question.
using State = std::vector<Value>;

struct Formula {
  enum class Kind { kTrue, kFalse, kEquals, kSame, kNot, kAnd, kOr };

  Kind kind = Kind::kTrue;
  int observable = 0;  // kEquals, kSame
  int other = 0;       // kSame
  Value value{};       // kEquals
  std::vector<Formula> operands{};
  Position where{};

  [[nodiscard]] bool holds(const State& state) const;
};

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

  // The part of a full state that is reported, or nothing if the filter drops it.
  [[nodiscard]] std::optional<State> project(State state) const;
  // The observables that are in a state only because they were listed.
  [[nodiscard]] std::vector<int> shown_outside_condition() const;
  // As herd spells it: "0:r0=1; [x]=2;"
  [[nodiscard]] std::string spell(const State& state) const;
  [[nodiscard]] std::string spell(const Formula& formula) const;
};

std::string spell(const Value& value, Type type = {});

}  // namespace fenceline
