#include "parse/question.h"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "parse/statements.h"
#include "test/limits.h"

namespace fenceline {
namespace {

using FormulaKind = Formula::Kind;

Formula negated(Formula formula) {
  Formula result{.kind = FormulaKind::kNot, .where = formula.where};
  result.operands.push_back(std::move(formula));
  return result;
}

Strings registers_set_by(const Thread& thread) {
  std::set<std::string> names;
  for (const auto& [name, declaration] : thread.registers) names.insert(name);
  walk(thread.body, [&](const Expr& expr) {
    if (expr.kind == Expr::Kind::kAssign) names.insert(expr.name);
  });
  return {names.begin(), names.end()};
}

// herd's order: registers by thread, then locations.
bool comes_before(const Observable& a, const Observable& b) {
  if (a.thread != b.thread) return a.is_register() && (!b.is_register() || a.thread < b.thread);
  return a.name != b.name ? natural_less(a.name, b.name) : a.index < b.index;
}

void renumber(Formula& formula, const std::vector<int>& new_index) {
  if (formula.kind == FormulaKind::kEquals || formula.kind == FormulaKind::kSame) {
    formula.observable = new_index[formula.observable];
  }
  if (formula.kind == FormulaKind::kSame) formula.other = new_index[formula.other];
  for (Formula& part : formula.operands) renumber(part, new_index);
}

}  // namespace

void QuestionParser::condition(Tokens& tokens, Quantifier quantifier) {
  question_.quantifier = quantifier;
  question_.condition = implication(tokens);
}

void QuestionParser::filter(Tokens& tokens) {
  in_filter_ = true;
  question_.filter = implication(tokens);
  in_filter_ = false;
}

void QuestionParser::observe(Tokens& tokens) { record_elements(parse_observable(tokens, test_)); }

void QuestionParser::record_elements(Observable item) {
  const Location* location = item.is_register() ? nullptr : test_.find_location(item.name);
  if (location == nullptr || !location->is_array || item.index != Observable::kScalar) {
    record(item);
    return;
  }
  const int length = static_cast<int>(location->initial.size());
  for (item.index = 0; item.index < length; ++item.index) record(item);
}

void QuestionParser::observe_registers() {
  for (int thread = 0; thread < static_cast<int>(test_.threads.size()); ++thread) {
    if (!test_.is_portable()) continue;
    for (const std::string& name : registers_set_by(test_.threads[thread])) record({thread, name});
  }
}

void QuestionParser::observe_everything() {
  observe_registers();
  for (const std::string& name : test_.location_names()) record_elements({.name = name});
}

void QuestionParser::finish() {
  std::vector<int> order(shown_.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](int a, int b) {
    if (shown_[a] != shown_[b]) return static_cast<bool>(shown_[a]);
    return comes_before(question_.observed[a], question_.observed[b]);
  });
  std::vector<int> new_index(order.size());
  std::vector<Observable> sorted;
  for (const int old_index : order) {
    new_index[old_index] = static_cast<int>(sorted.size());
    sorted.push_back(question_.observed[old_index]);
  }
  question_.observed = std::move(sorted);
  question_.shown = static_cast<int>(std::count(shown_.begin(), shown_.end(), true));
  renumber(question_.condition, new_index);
  renumber(question_.filter, new_index);
  test_.question = std::move(question_);
}

Formula QuestionParser::implication(Tokens& tokens) {
  const Tokens::Nested nested(tokens);
  Formula premise = chain(tokens, FormulaKind::kOr);
  if (!tokens.accept("=>")) return premise;
  return {.kind = FormulaKind::kOr, .operands = {negated(std::move(premise)), implication(tokens)}};
}

Formula QuestionParser::chain(Tokens& tokens, FormulaKind kind) {
  const bool is_or = kind == FormulaKind::kOr;
  Formula formula{.kind = kind, .where = tokens.peek().where};
  do {
    formula.operands.push_back(is_or ? chain(tokens, FormulaKind::kAnd) : negation(tokens));
  } while (is_or ? tokens.accept("\\/") || tokens.accept("||") || tokens.accept("or")
                 : tokens.accept("/\\") || tokens.accept("&&") || tokens.accept("and"));
  return formula.operands.size() == 1 ? std::move(formula.operands[0]) : std::move(formula);
}

Formula QuestionParser::negation(Tokens& tokens) {
  if (tokens.accept("~") || tokens.accept("!") || tokens.accept("not")) {
    const Tokens::Nested nested(tokens);
    return negated(negation(tokens));
  }
  if (tokens.accept("true")) return {.kind = FormulaKind::kTrue};
  if (tokens.accept("false")) return {.kind = FormulaKind::kFalse};
  if (!tokens.accept("(")) return comparison(tokens);
  Formula inner = implication(tokens);
  tokens.expect(")");
  return inner;
}

Formula QuestionParser::comparison(Tokens& tokens) {
  const Observable left = parse_observable(tokens, test_);
  const bool differs = tokens.accept("!=") || tokens.accept("<>");
  if (!differs && !tokens.accept("=") && !tokens.accept("==")) tokens.fail("= or !=");
  Formula formula;
  if (tokens.accept("{")) {
    formula = array_comparison(tokens, left);
  } else if (tokens.at(":", 1) || tokens.at("[")) {
    formula = {.kind = FormulaKind::kSame, .observable = record(left), .where = left.where};
    formula.other = record(parse_observable(tokens, test_));
  } else {
    formula = equals(tokens, left);
  }
  return differs ? negated(std::move(formula)) : formula;
}

// a={1,2}
Formula QuestionParser::array_comparison(Tokens& tokens, Observable array) {
  Formula all{.kind = FormulaKind::kAnd, .where = array.where};
  array.index = 0;
  do {
    all.operands.push_back(equals(tokens, array));
    ++array.index;
  } while (tokens.accept(","));
  tokens.expect("}");
  return all;
}

Formula QuestionParser::equals(Tokens& tokens, const Observable& item) {
  const int index = record(item);
  const Position where = tokens.peek().where;
  Type& type = question_.observed[index].type;
  // To herd, whatever is compared with an address is a pointer.
  const bool is_address = tokens.peek().is_name() || tokens.at("&");
  if (syntax_ == Syntax::kHerd && is_address) {
    type = {};
    if (!item.is_register() && !test_.is_portable()) test_.find_location(item.name)->type = type;
  }
  const Value value = parse_value(tokens, type, test_, syntax_);
  if (value.is_address() && test_.find_location(value.location) == nullptr) {
    if (syntax_ == Syntax::kYaml) {
      throw Error(where, "no location is called '" + value.location + "'; " +
                             suggest(value.location, test_.location_names()));
    }
    test_.declare(value.location, where);
  }
  return {.kind = FormulaKind::kEquals, .observable = index, .value = value, .where = item.where};
}

void QuestionParser::check_register(Observable& item) {
  Thread& thread = test_.threads[item.thread];
  if (syntax_ == Syntax::kHerd) thread.registers.insert({item.name, {.where = item.where}});
  const auto declared = thread.registers.find(item.name);
  const bool is_declared = declared != thread.registers.end();
  const Type usual = test_.arch == "x86_64" && item.name[0] == 'E' ? Type{4} : register_type_;
  item.type = is_declared ? declared->second.type.value_or(usual) : usual;
  // Only the tables know an architecture's registers, so lowering checks those.
  if (is_declared || !test_.is_portable()) return;
  const Strings names = registers_set_by(thread);
  if (contains(names, item.name)) return;
  std::string advice = names.empty() ? "it sets no register" : "it sets " + join(names, ", ");
  for (size_t other = 0; other < test_.threads.size(); ++other) {
    if (!contains(registers_set_by(test_.threads[other]), item.name)) continue;
    advice += fmt::format("; did you mean {}:{}?", other, item.name);
    break;
  }
  throw Error(item.where,
              fmt::format("thread {} never sets {}; {}", item.thread, item.name, advice));
}

void QuestionParser::check_location(Observable& item) {
  if (syntax_ == Syntax::kHerd) test_.declare(item.name, item.where);
  const Location* location = test_.find_location(item.name);
  if (location == nullptr) {
    throw Error(item.where, is_portable_register(item.name)
                                ? fmt::format("say whose register {0} is, as in 0:{0}", item.name)
                                : fmt::format("no location is called '{}'; {}", item.name,
                                              suggest(item.name, test_.location_names())));
  }
  const int length = static_cast<int>(location->initial.size());
  if (item.index >= length || (location->is_array && item.index == Observable::kScalar)) {
    throw Error(item.where,
                fmt::format("name one element, from {0}[0] to {0}[{1}]", item.name, length - 1));
  }
  if (!location->is_array) item.index = Observable::kScalar;
  item.type = location->type;
}

int QuestionParser::record(Observable item) {
  if (item.is_register()) {
    check_register(item);
  } else {
    check_location(item);
  }
  std::vector<Observable>& observed = question_.observed;
  const auto index = std::find_if(observed.begin(), observed.end(),
                                  [&](const Observable& each) {
                                    return !comes_before(each, item) && !comes_before(item, each);
                                  }) -
                     observed.begin();
  if (index == std::ssize(observed)) {
    if (observed.size() == limits::kObserved) {
      throw Error(item.where,
                  fmt::format("a state has at most {} values; observe fewer", limits::kObserved));
    }
    observed.push_back(item);
    shown_.push_back(false);
  }
  if (!in_filter_) shown_[index] = true;
  return static_cast<int>(index);
}

}  // namespace fenceline
