#include "checker/cat/value.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <tuple>

namespace fenceline::model {

std::string CatValue::describe() const {
  constexpr std::array kNames = {"a set of values", "",        "",           "an event",
                                 "a tag",           "a tuple", "a function", "a function"};
  if (is_of_events()) return is_set ? "a set" : "a relation";
  return kNames.at(static_cast<size_t>(kind));
}

Binding::Binding(std::string bound, CatValue bound_to, Scope rest)
    : name(std::move(bound)), value(std::move(bound_to)), outer(std::move(rest)) {}

// In a loop, since a long chain would overflow the stack.
Binding::~Binding() {
  value = {};
  while (outer != nullptr && outer.use_count() == 1) outer = Scope(outer->outer);
}

std::strong_ordering compare(const CatValue& a, const CatValue& b) {
  const auto key = [](const CatValue& each) {
    return std::tie(each.kind, each.number, each.is_set, each.bits, each.text, each.code);
  };
  if (const auto order = key(a) <=> key(b); std::is_neq(order)) return order;
  return std::lexicographical_compare_three_way(a.items.begin(), a.items.end(), b.items.begin(),
                                                b.items.end(), compare);
}

CatValue set_of(std::vector<CatValue> items) {
  std::sort(items.begin(), items.end(),
            [](const CatValue& a, const CatValue& b) { return std::is_lt(compare(a, b)); });
  const auto is_same = [](const CatValue& a, const CatValue& b) {
    return std::is_eq(compare(a, b));
  };
  items.erase(std::unique(items.begin(), items.end(), is_same), items.end());
  return {.items = std::move(items)};
}

const CatValue* look_up(const Scope& scope, const std::string& name) {
  for (const Binding* each = scope.get(); each != nullptr; each = each->outer.get()) {
    if (each->name == name) return &each->value;
  }
  return nullptr;
}

Scope bind(Scope scope, std::string name, CatValue value) {
  if (name == "_") return scope;
  return std::make_shared<const Binding>(std::move(name), std::move(value), std::move(scope));
}

Scope bind_pattern(Scope scope, const Strings& names, CatValue value, Position where) {
  if (names.size() == 1) return model::bind(std::move(scope), names[0], std::move(value));
  if (value.kind != CatValue::Kind::kTuple || value.items.size() != names.size()) {
    throw Error(where,
                fmt::format("this needs {} values, as in ({})", names.size(), join(names, ", ")));
  }
  for (size_t i = 0; i < names.size(); ++i)
    scope = model::bind(std::move(scope), names[i], std::move(value.items[i]));
  return scope;
}

}  // namespace fenceline::model
