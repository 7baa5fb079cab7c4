#include "ir/state.h"

#include <algorithm>
#include <array>

#include "base/text.h"

namespace fenceline {

int64_t Type::wrap(int64_t number) const {
  const int spare = 64 - 8 * bytes;
  const uint64_t top = static_cast<uint64_t>(number) << spare;
  return is_signed ? static_cast<int64_t>(top) >> spare : static_cast<int64_t>(top >> spare);
}

std::string Type::name() const { return (is_signed ? "int" : "uint") + std::to_string(8 * bytes); }

std::string Observable::whole_label() const {
  return is_register() ? std::to_string(thread) + ":" + name : name;
}

std::string Observable::label() const {
  if (!member.empty()) return name + member;
  return whole_label() + (index == kScalar ? "" : "[" + std::to_string(index) + "]");
}

std::string_view name_of(Formula::Comparison comparison) {
  constexpr std::array kNames = {"=", "<", "<=", ">", ">="};
  return kNames.at(static_cast<size_t>(comparison));
}

bool Question::holds(const Formula& formula, const Value& left, const Value& right) const {
  using enum Formula::Comparison;
  if (formula.comparison == kEqual) return left == right;
  // An address is above every number.
  const auto rank = [&](const Value& value, int index) {
    const bool is_unsigned = observed[index].type == Type{8, false} && !value.is_address();
    return std::pair(value.location, is_unsigned ? __int128_t{static_cast<uint64_t>(value.number)}
                                                 : __int128_t{value.number});
  };
  const auto a = rank(left, formula.observable);
  const auto b =
      rank(right, formula.kind == Formula::Kind::kWithOther ? formula.other : formula.observable);
  if (a == b) return formula.comparison == kAtMost || formula.comparison == kAtLeast;
  return (a < b) == (formula.comparison == kLess || formula.comparison == kAtMost);
}

bool Question::holds(const Formula& formula, const State& state) const {
  using Kind = Formula::Kind;
  const std::vector<Formula>& parts = formula.operands;
  const auto part_holds = [&](const Formula& part) { return holds(part, state); };
  switch (formula.kind) {
    case Kind::kTrue:
      return true;
    case Kind::kFalse:
      return false;
    case Kind::kWithValue:
      return holds(formula, state[formula.observable], formula.value);
    case Kind::kWithOther:
      return holds(formula, state[formula.observable], state[formula.other]);
    case Kind::kNot:
      return !part_holds(parts[0]);
    case Kind::kAnd:
      return std::ranges::all_of(parts, part_holds);
    case Kind::kOr:
      return std::ranges::any_of(parts, part_holds);
  }
  return false;
}

bool Question::fails_assertion(const State& state) const {
  return std::ranges::any_of(assertions, [&](int index) { return state[index] != Value{}; });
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
  if (!holds(filter, state)) return std::nullopt;
  state.resize(shown);
  return state;
}

std::vector<int> Question::observed_in(int thread) const {
  std::vector<int> indices;
  for (int index = 0; index < std::ssize(observed); ++index) {
    if (observed[index].thread == thread) indices.push_back(index);
  }
  return indices;
}

Strings Question::listed() const {
  std::vector<bool> is_listed(observed.size(), true);
  for (const int index : assertions) is_listed[index] = false;
  for_each_comparison(condition, [&](const Formula& formula) {
    is_listed[formula.observable] = false;
    if (formula.kind == Formula::Kind::kWithOther) is_listed[formula.other] = false;
  });
  Strings labels;
  for (int i = 0; i < shown; ++i) {
    const Observable& item = observed[i];
    const std::string label = item.is_of_whole ? item.whole_label() : item.label();
    if (is_listed[i] && !contains(labels, label)) labels.push_back(label);
  }
  return labels;
}

std::string Question::spell(const State& state) const {
  if (!legends.empty() && static_cast<uint64_t>(state[0].number) < legends.size()) {
    std::string text;
    size_t next = 1;
    for (const char c : legends[state[0].number])
      text += c != '%'              ? std::string(1, c)
              : next < state.size() ? fenceline::spell(state[next++])
                                    : "?";
    return text;
  }
  Strings parts;
  for (int i = 0; i < shown; ++i) {
    const Observable& item = observed[i];
    const std::string value = fenceline::spell(state[i], item.type);
    if (item.is_lane() && item.index > 0) {
      parts.back().insert(parts.back().size() - 2, "," + value);
    } else if (item.is_lane()) {
      parts.push_back(item.whole_label() + "={" + value + "};");
    } else {
      const bool bracketed = !item.is_register() && item.index == Observable::kScalar;
      parts.push_back((bracketed ? "[" + item.name + "]" : item.label()) + "=" + value + ";");
    }
  }
  return join(parts, " ");
}

// herd knows a vector register only whole, as in 0:V1.2D={1,2}. Empty for any other formula.
std::string Question::spell_vector(const Formula& formula) const {
  Strings values;
  if (formula.kind != Formula::Kind::kAnd) return "";
  const int first = formula.operands[0].observable;
  for (const Formula& part : formula.operands) {
    const int lane = static_cast<int>(values.size());
    if (part.kind != Formula::Kind::kWithValue || part.observable != first + lane ||
        part.comparison != Formula::Comparison::kEqual || !observed[first].is_lane() ||
        observed[part.observable].index != lane)
      return "";
    values.push_back(fenceline::spell(part.value, observed[first].type));
  }
  const size_t next = first + values.size();
  if (next < observed.size() && observed[next].index == std::ssize(values)) return "";
  return observed[first].whole_label() + "={" + join(values, ",") + "}";
}

std::string Question::spell(const Formula& formula) const {
  using Kind = Formula::Kind;
  if (std::string vector = spell_vector(formula); !vector.empty()) return vector;
  const std::string comparison(name_of(formula.comparison));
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
    case Kind::kWithValue:
      return observed[formula.observable].label() + comparison +
             fenceline::spell(formula.value, observed[formula.observable].type);
    case Kind::kWithOther: {
      const Observable& other = observed[formula.other];
      return observed[formula.observable].label() + comparison +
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
