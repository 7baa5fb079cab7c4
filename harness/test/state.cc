#include "test/state.h"

#include <algorithm>
#include <array>
#include <numeric>

#include "base/text.h"

namespace fenceline {

int64_t Type::wrap(int64_t number) const {
  const int spare = 64 - 8 * bytes;
  const uint64_t top = static_cast<uint64_t>(number) << spare;
  return is_signed ? static_cast<int64_t>(top) >> spare : static_cast<int64_t>(top >> spare);
}

std::string Type::name() const { return (is_signed ? "int" : "uint") + std::to_string(8 * bytes); }

std::string Observable::label() const {
  if (is_register()) return std::to_string(thread) + ":" + name;
  return index == kScalar ? name : name + "[" + std::to_string(index) + "]";
}

bool Formula::holds(const State& state) const {
  const auto part_holds = [&](const Formula& part) { return part.holds(state); };
  switch (kind) {
    case Kind::kTrue:
      return true;
    case Kind::kFalse:
      return false;
    case Kind::kEquals:
      return state[observable] == value;
    case Kind::kSame:
      return state[observable] == state[other];
    case Kind::kNot:
      return !operands[0].holds(state);
    case Kind::kAnd:
      return std::all_of(operands.begin(), operands.end(), part_holds);
    case Kind::kOr:
      return std::any_of(operands.begin(), operands.end(), part_holds);
  }
  return false;
}

std::string_view name_of(Quantifier quantifier) {
  constexpr std::array kNames = {"none", "exists", "forbidden", "forall"};
  return kNames.at(static_cast<size_t>(quantifier));
}

std::string spell(const Value& value, Type type) {
  if (!value.is_address()) {
    return type.is_signed ? std::to_string(value.number)
                          : std::to_string(static_cast<uint64_t>(value.number));
  }
  if (value.number == 0) return value.location;
  return value.location + (value.number > 0 ? "+" : "") + std::to_string(value.number);
}

std::optional<State> Question::project(State state) const {
  if (!filter.holds(state)) return std::nullopt;
  state.resize(shown);
  return state;
}

std::vector<int> Question::shown_outside_condition() const {
  std::vector<int> others(shown);
  std::iota(others.begin(), others.end(), 0);
  for (std::vector<const Formula*> left = {&condition}; !left.empty();) {
    const Formula& formula = *left.back();
    left.pop_back();
    const bool is_same = formula.kind == Formula::Kind::kSame;
    if (is_same || formula.kind == Formula::Kind::kEquals) std::erase(others, formula.observable);
    if (is_same) std::erase(others, formula.other);
    for (const Formula& part : formula.operands) left.push_back(&part);
  }
  return others;
}

std::string Question::spell(const State& state) const {
  Strings parts;
  for (int i = 0; i < shown; ++i) {
    const Observable& item = observed[i];
    const bool bracketed = !item.is_register() && item.index == Observable::kScalar;
    parts.push_back((bracketed ? "[" + item.name + "]" : item.label()) + "=" +
                    fenceline::spell(state[i], item.type) + ";");
  }
  return join(parts, " ");
}

std::string Question::spell(const Formula& formula) const {
  using Kind = Formula::Kind;
  Strings parts;
  for (const Formula& part : formula.operands) {
    const bool bare =
        formula.kind != Kind::kNot && part.kind != Kind::kAnd && part.kind != Kind::kOr;
    parts.push_back(bare ? spell(part) : "(" + spell(part) + ")");
  }
  switch (formula.kind) {
    case Kind::kTrue:
      return "true";
    case Kind::kFalse:
      return "false";
    case Kind::kEquals:
      return observed[formula.observable].label() + "=" +
             fenceline::spell(formula.value, observed[formula.observable].type);
    case Kind::kSame: {
      const Observable& other = observed[formula.other];
      return observed[formula.observable].label() + "=" +
             (other.is_register() ? other.label() : "[" + other.label() + "]");
    }
    case Kind::kNot:
      return "~" + parts[0];
    case Kind::kAnd:
      return join(parts, " /\\ ");
    case Kind::kOr:
      return join(parts, " \\/ ");
  }
  return "";
}

}  // namespace fenceline
