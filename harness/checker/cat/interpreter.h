// The meaning of the cat language, apart from what sets of events and relations are made of.
#pragma once

#include <functional>
#include <optional>
#include <span>

#include "checker/cat/value.h"

namespace fenceline::model {

// Compiling a model and running it on an execution are the same walk. One subclass makes nodes of
// a graph, and the other bits.
class Interpreter {
 public:
  // What comes after some statements. Like run(), it says whether all the checks pass.
  using Then = std::function<bool(const Scope&)>;

  Interpreter() = default;
  Interpreter(const Interpreter&) = delete;
  Interpreter& operator=(const Interpreter&) = delete;
  virtual ~Interpreter() = default;

  // A `with` runs all that follows it once for each choice, and passes if any does.
  bool run(std::span<const Phrase> statements, Scope scope, const Then& then);

 protected:
  CatValue evaluate(const Phrase& phrase, const Scope& scope);

  virtual std::optional<CatValue> leaf(const std::string& name, Position where) = 0;
  // The operands are of events, or are sets of values; but not both nothing.
  virtual CatValue operate(Operator op, const CatValue& a, const CatValue& b, Position where) = 0;
  // Events, or pairs of them, for a value that is of events.
  virtual std::vector<CatValue> members(const CatValue& value) = 0;
  virtual CatValue enumerate(const std::string& primitive, const CatValue& argument,
                             Position where) = 0;
  // Binds the names of a `let rec` that defines no function.
  virtual Scope solve(const Phrase& let, std::span<const Phrase> definitions,
                      const Scope& scope) = 0;
  // Whether to go on.
  virtual bool check(const Phrase& check, const std::string& name, const CatValue& value) = 0;
  virtual bool choose(const std::vector<CatValue>& choices,
                      const std::function<bool(const CatValue&)>& attempt) = 0;
  virtual void note_name(const std::string& /*name*/, const CatValue& /*value*/) {}

  static Property property_of(const Phrase& check);

 private:
  CatValue named(const std::string& name, const Scope& scope, Position where);
  CatValue evaluate_operator(const Phrase& phrase, const Scope& scope);
  CatValue combine(Operator op, const CatValue& a, const CatValue& b, Position where);
  CatValue call(const CatValue& function, CatValue argument, Position where);
  CatValue call_primitive(const std::string& name, const CatValue& argument, Position where);
  CatValue events_tagged(const std::string& tag, Position where);
  bool holds(const Phrase& condition, const Scope& scope);
  std::vector<CatValue> items_of(const CatValue& value, Position where);
  // The body of the case that fits, and the scope for it.
  std::pair<const Phrase*, Scope> match(const Phrase& phrase, const Scope& scope);
  Scope define(const Phrase& let, std::span<const Phrase> definitions, const Scope& scope);
  static Scope with_functions(const Phrase& let, const Scope& scope);
  // Of a statement that neither checks nor branches.
  Scope declare(const Phrase& statement, Scope scope);
  bool run_compound(const Phrase& statement, const Scope& scope, const Then& then);

  int depth_ = 0;
  long steps_ = 0;
  std::string call_name_;  // what `call … as` calls the checks within
};

// A function that every model has.
bool is_primitive(const std::string& name);

}  // namespace fenceline::model
