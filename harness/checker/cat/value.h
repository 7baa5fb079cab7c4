// The values of the cat language.
#pragma once

#include <compare>
#include <memory>
#include <string>
#include <vector>

#include "checker/cat/phrase.h"
#include "checker/cat/relation.h"

namespace fenceline::model {

struct Binding;
// A chain, so that a function sees the names that it was defined among.
using Scope = std::shared_ptr<const Binding>;

struct CatValue {
  enum class Kind {
    kSet,    // of `items`, sorted. With none, it also serves as no events and as no pairs
    kNode,   // events or pairs of them, as the model's node `number` computes them
    kBits,   // the same in one execution
    kEvent,  // `number`
    kTag,    // `text`
    kTuple,
    kPrimitive,  // the function `text`
    kClosure,    // a function or a procedure
  };

  Kind kind = Kind::kSet;
  int number = 0;
  bool is_set = false;  // rather than a relation
  std::vector<Bits> bits{};
  std::string text{};
  std::vector<CatValue> items{};
  const Phrase* code = nullptr;
  const Phrase* group = nullptr;  // the `let rec` that defined it
  Scope scope{};

  [[nodiscard]] bool is_nothing() const { return kind == Kind::kSet && items.empty(); }
  [[nodiscard]] bool is_of_events() const { return kind == Kind::kNode || kind == Kind::kBits; }
  // "a relation"
  [[nodiscard]] std::string describe() const;
};

struct Binding {
  std::string name;
  CatValue value;
  Scope outer;

  Binding(std::string bound, CatValue bound_to, Scope rest);
  Binding(const Binding&) = delete;
  Binding& operator=(const Binding&) = delete;
  ~Binding();
};

// Any total order.
std::strong_ordering compare(const CatValue& a, const CatValue& b);

CatValue set_of(std::vector<CatValue> items);

// Null if the name is not bound.
const CatValue* look_up(const Scope& scope, const std::string& name);
Scope bind(Scope scope, std::string name, CatValue value);
// Several names take a tuple apart.
Scope bind_pattern(Scope scope, const Strings& names, CatValue value, Position where);

}  // namespace fenceline::model
