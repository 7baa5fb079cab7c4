#include "checker/cat/interpreter.h"

#include <algorithm>
#include <map>
#include <utility>

#include "checker/cat/execution.h"

namespace fenceline::model {
namespace {

using PhraseKind = Phrase::Kind;
using ValueKind = CatValue::Kind;

// No `try` may take it for an undefined name.
struct TooMuch : Error {
  using Error::Error;
};

class Deeper {
 public:
  Deeper(int& depth, long& steps, Position where) : depth_(depth) {
    constexpr int kDeepest = 600;
    constexpr long kMostSteps = 20'000'000;
    if (depth == kDeepest || ++steps > kMostSteps)
      throw TooMuch(where, "the model's functions expand too far");
    ++depth_;
  }
  Deeper(const Deeper&) = delete;
  Deeper& operator=(const Deeper&) = delete;
  ~Deeper() { --depth_; }

 private:
  int& depth_;
};

std::span<const Phrase> definitions_in(const Phrase& let) {
  const bool has_value = let.parts.back().kind != PhraseKind::kDefinition;
  return std::span(let.parts).first(let.parts.size() - (has_value ? 1 : 0));
}

std::string capitalised(const std::string& tag) {
  return upper_case(tag.substr(0, 1)) + tag.substr(1);
}

}  // namespace

bool is_primitive(const std::string& name) {
  return contains({"domain", "range", "tag2events", "classes", "classes-loc", "linearisations"},
                  name);
}

Property Interpreter::property_of(const Phrase& check) {
  if (check.text == "empty") return Property::kEmpty;
  return check.text == "acyclic" ? Property::kAcyclic : Property::kIrreflexive;
}

CatValue Interpreter::named(const std::string& name, const Scope& scope, Position where) {
  if (const CatValue* bound = look_up(scope, name)) return *bound;
  if (is_primitive(name)) return {.kind = ValueKind::kPrimitive, .text = name};
  if (std::optional<CatValue> value = leaf(name, where)) return *value;
  if (contains({"iico_data", "iico_ctrl", "iico_order", "rf-reg", "Rreg", "Wreg", "same-instance"},
               name))
    throw Error(
        where,
        "'" + name + "' is about herd7's events within one instruction, which do not exist here");
  Strings known = base_names();
  for (const Binding* each = scope.get(); each != nullptr; each = each->outer.get())
    known.insert(known.begin() + std::ssize(base_names()), each->name);
  for (std::string& tag : tag_names()) known.push_back(std::move(tag));
  throw Error(where, "'" + name + "' is not defined; " + suggest(name, known));
}

CatValue Interpreter::evaluate(const Phrase& phrase, const Scope& scope) {
  const Deeper deeper(depth_, steps_, phrase.where);
  const std::vector<Phrase>& parts = phrase.parts;
  switch (phrase.kind) {
    case PhraseKind::kName:
      return named(phrase.text, scope, phrase.where);
    case PhraseKind::kTag:
      return {.kind = ValueKind::kTag, .text = phrase.text};
    case PhraseKind::kOperator:
      return evaluate_operator(phrase, scope);
    case PhraseKind::kApply:
      return call(evaluate(parts[0], scope), evaluate(parts[1], scope), phrase.where);
    case PhraseKind::kFunction:
      return {.kind = ValueKind::kClosure, .code = &phrase, .scope = scope};
    case PhraseKind::kIf:
      return evaluate(parts[holds(parts[0], scope) ? 1 : 2], scope);
    case PhraseKind::kLet:
      return evaluate(parts.back(), define(phrase, definitions_in(phrase), scope));
    case PhraseKind::kMatch: {
      const auto [body, inner] = match(phrase, scope);
      return evaluate(*body, inner);
    }
    case PhraseKind::kTry:
      try {
        return evaluate(parts[0], scope);
      } catch (const TooMuch&) {
        throw;
      } catch (const Error&) {
        return evaluate(parts[1], scope);
      }
    default: {
      std::vector<CatValue> items;
      for (const Phrase& part : parts) items.push_back(evaluate(part, scope));
      if (phrase.kind == PhraseKind::kSet) return set_of(std::move(items));
      return {.kind = ValueKind::kTuple, .items = std::move(items)};
    }
  }
}

CatValue Interpreter::evaluate_operator(const Phrase& phrase, const Scope& scope) {
  static const std::map<std::string, Operator> operators = {
      {"|", Operator::kUnion},    {"&", Operator::kIntersection}, {"\\", Operator::kDifference},
      {";", Operator::kSequence}, {"*", Operator::kProduct},      {"~", Operator::kComplement},
      {"[", Operator::kIdentity}, {"^-1", Operator::kInverse},    {"+", Operator::kClosure},
      {"^*", Operator::kClosure}};
  const std::vector<Phrase>& parts = phrase.parts;
  if (phrase.text == "++") {
    std::vector<CatValue> items = items_of(evaluate(parts.back(), scope), phrase.where);
    for (size_t i = 0; i + 1 < parts.size(); ++i) items.push_back(evaluate(parts[i], scope));
    return set_of(std::move(items));
  }
  CatValue value = evaluate(parts[0], scope);
  if (parts.size() == 1 && phrase.text != "?")
    value = combine(operators.at(phrase.text), value, value, phrase.where);
  for (size_t i = 1; i < parts.size(); ++i)
    value = combine(operators.at(phrase.text), value, evaluate(parts[i], scope),
                    i == 1 ? phrase.where : parts[i].where);
  if (phrase.text != "?" && phrase.text != "^*") return value;
  return combine(Operator::kUnion, value, *leaf("id", phrase.where), phrase.where);
}

CatValue Interpreter::combine(Operator op, const CatValue& a, const CatValue& b, Position where) {
  for (const CatValue* operand : {&a, &b}) {
    if (operand->kind != ValueKind::kSet && !operand->is_of_events())
      throw Error(where, "this needs a set or a relation, not " + operand->describe());
  }
  const bool are_values = a.kind == ValueKind::kSet && b.kind == ValueKind::kSet;
  if (!are_values || op > Operator::kDifference) {
    const bool stays_nothing = a.is_nothing() && b.is_nothing() && op != Operator::kComplement;
    return stays_nothing ? CatValue{} : operate(op, a, b, where);
  }
  std::vector<CatValue> items = op == Operator::kUnion ? b.items : std::vector<CatValue>{};
  for (const CatValue& item : a.items) {
    const auto is_it = [&](const CatValue& each) { return std::is_eq(compare(each, item)); };
    if (op == Operator::kUnion ||
        std::ranges::any_of(b.items, is_it) == (op == Operator::kIntersection))
      items.push_back(item);
  }
  return set_of(std::move(items));
}

CatValue Interpreter::call(const CatValue& function, CatValue argument, Position where) {
  if (function.kind == ValueKind::kPrimitive) return call_primitive(function.text, argument, where);
  if (function.kind != ValueKind::kClosure || function.code->kind != PhraseKind::kFunction)
    throw Error(where, "this is " + function.describe() +
                           ", not a function; is an operator missing after it?");
  const Scope outer =
      function.group != nullptr ? with_functions(*function.group, function.scope) : function.scope;
  const Scope inner = bind_pattern(outer, function.code->names, std::move(argument), where);
  try {
    return evaluate(function.code->parts[0], inner);
  } catch (const TooMuch& error) {
    throw TooMuch(where, error.what());
  } catch (const Error& error) {
    // The function may be in another file, so the place to name is the call's.
    const std::string within = "in " + function.code->text + ": ";
    throw Error(where, std::string_view(error.what()).starts_with(within) ? error.what()
                                                                          : within + error.what());
  }
}

// A .bell file's tags are the sets here that differ only in letter case. No event has any other.
CatValue Interpreter::events_tagged(const std::string& tag, Position where) {
  for (const std::string& name : tag_names()) {
    if (lower_case(name) == lower_case(tag)) return *leaf(name, where);
  }
  const CatValue all = *leaf("_", where);
  return operate(Operator::kDifference, all, all, where);
}

CatValue Interpreter::call_primitive(const std::string& name, const CatValue& argument,
                                     Position where) {
  if (name == "domain" || name == "range")
    return combine(name == "domain" ? Operator::kDomain : Operator::kRange, argument, argument,
                   where);
  if (name != "tag2events") return enumerate(name, argument, where);
  if (argument.kind != ValueKind::kTag)
    throw Error(where, "tag2events needs a tag, not " + argument.describe());
  return events_tagged(argument.text, where);
}

std::vector<CatValue> Interpreter::items_of(const CatValue& value, Position where) {
  if (value.is_of_events()) return members(value);
  if (value.kind != ValueKind::kSet)
    throw Error(where, "this needs a set, not " + value.describe());
  return value.items;
}

bool Interpreter::holds(const Phrase& condition, const Scope& scope) {
  const Position where = condition.where;
  CatValue a = evaluate(condition.parts[0], scope);
  const CatValue b = evaluate(condition.parts[1], scope);
  if (condition.text == "in") a = set_of({a});
  const auto is_within = [&](const CatValue& part, const CatValue& whole) {
    return items_of(combine(Operator::kDifference, part, whole, where), where).empty();
  };
  if (condition.text != "=") return is_within(a, b);
  if (!a.is_of_events() && !b.is_of_events()) return std::is_eq(compare(a, b));
  return is_within(a, b) && is_within(b, a);
}

std::pair<const Phrase*, Scope> Interpreter::match(const Phrase& phrase, const Scope& scope) {
  const CatValue value = evaluate(phrase.parts[0], scope);
  const bool is_tag = value.kind == ValueKind::kTag;
  std::vector<CatValue> items = is_tag ? std::vector<CatValue>{} : items_of(value, phrase.where);
  for (const Phrase& clause : std::span(phrase.parts).subspan(1)) {
    if (clause.text == "_" ||
        clause.text == (is_tag ? "'" + value.text : (items.empty() ? "{}" : "")))
      return {clause.parts.data(), scope};
    if (clause.text != "++" || items.empty()) continue;
    const Scope inner = model::bind(scope, clause.names[0], std::move(items[0]));
    items.erase(items.begin());
    return {clause.parts.data(), model::bind(inner, clause.names[1], {.items = std::move(items)})};
  }
  throw Error(phrase.where,
              "no case of this match fits " + (is_tag ? "'" + value.text : value.describe()));
}

// They are bound afresh at each call, since a closure that held itself would never be freed.
Scope Interpreter::with_functions(const Phrase& let, const Scope& scope) {
  Scope inner = scope;
  for (const Phrase& definition : definitions_in(let)) {
    inner = model::bind(inner, definition.names[0],
                        {.kind = ValueKind::kClosure,
                         .code = definition.parts.data(),
                         .group = &let,
                         .scope = scope});
  }
  return inner;
}

Scope Interpreter::define(const Phrase& let, std::span<const Phrase> definitions,
                          const Scope& scope) {
  if (!let.is_recursive) {
    Scope inner = scope;
    for (const Phrase& definition : definitions) {
      CatValue value = evaluate(definition.parts[0], scope);
      if (definition.names.size() == 1) note_name(definition.names[0], value);
      inner = bind_pattern(inner, definition.names, std::move(value), definition.where);
    }
    return inner;
  }
  const auto is_function = [](const Phrase& each) {
    return each.parts[0].kind == PhraseKind::kFunction;
  };
  for (const Phrase& definition : definitions) {
    if (definition.names.size() != 1 || is_function(definition) != is_function(definitions[0]))
      throw Error(definition.where, "a let rec defines only functions, or only sets and relations");
  }
  return is_function(definitions[0]) ? with_functions(let, scope) : solve(let, definitions, scope);
}

Scope Interpreter::declare(const Phrase& statement, Scope scope) {
  if (statement.kind == PhraseKind::kLet) return define(statement, statement.parts, scope);
  if (statement.kind == PhraseKind::kProcedure)
    return model::bind(scope, statement.text,
                       {.kind = ValueKind::kClosure, .code = &statement, .scope = scope});
  std::vector<CatValue> tags;
  for (const std::string& tag : statement.names) {
    tags.push_back({.kind = ValueKind::kTag, .text = tag});
    scope = model::bind(scope, capitalised(tag), events_tagged(tag, statement.where));
  }
  return model::bind(scope, statement.text, set_of(std::move(tags)));
}

bool Interpreter::run_compound(const Phrase& statement, const Scope& scope, const Then& then) {
  const Deeper deeper(depth_, steps_, statement.where);
  if (statement.kind == PhraseKind::kMatch) {
    const auto [body, inner] = match(statement, scope);
    return run(body->parts, inner, then);
  }
  const CatValue value = evaluate(statement.parts[0], scope);
  if (statement.kind == PhraseKind::kWith) {
    return choose(items_of(value, statement.where), [&](const CatValue& choice) {
      return then(model::bind(scope, statement.text, choice));
    });
  }
  // What a loop or a procedure binds is its own, so what follows does not depend on its choices.
  const Then done = [](const Scope&) { return true; };
  if (statement.kind == PhraseKind::kForall) {
    for (CatValue& item : items_of(value, statement.where)) {
      if (!run(statement.parts[1].parts, model::bind(scope, statement.text, std::move(item)), done))
        return false;
    }
    return then(scope);
  }
  const CatValue procedure = named(statement.text, scope, statement.where);
  if (procedure.code == nullptr || procedure.code->kind != PhraseKind::kProcedure)
    throw Error(statement.where,
                statement.text + " is " + procedure.describe() + ", not a procedure");
  const Scope outer = procedure.code->is_recursive
                          ? model::bind(procedure.scope, statement.text, procedure)
                          : procedure.scope;
  const std::string before =
      std::exchange(call_name_, statement.names.empty() ? call_name_ : statement.names[0]);
  const bool passes = run(procedure.code->parts[0].parts,
                          bind_pattern(outer, procedure.code->names, value, statement.where), done);
  call_name_ = before;
  return passes && then(scope);
}

bool Interpreter::run(std::span<const Phrase> statements, Scope scope, const Then& then) {
  for (size_t i = 0; i < statements.size(); ++i) {
    const Phrase& statement = statements[i];
    try {
      if (statement.kind == PhraseKind::kCheck) {
        const bool is_renamed = !call_name_.empty() && statement.names[0].empty();
        if (!check(statement, is_renamed ? call_name_ : statement.names[1],
                   evaluate(statement.parts[0], scope)))
          return false;
      } else if (statement.kind == PhraseKind::kLet || statement.kind == PhraseKind::kProcedure ||
                 statement.kind == PhraseKind::kEnum) {
        scope = declare(statement, scope);
      } else {
        return run_compound(statement, scope, [&](const Scope& after) {
          return run(statements.subspan(i + 1), after, then);
        });
      }
    } catch (const Error& error) {
      // One from a later statement has been given its own file's name already.
      throw error.where().line == 0 ? error : Error(error.in(*statement.file));
    }
  }
  return then(scope);
}

}  // namespace fenceline::model
