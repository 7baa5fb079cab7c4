#include "frontend/common/question.h"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "base/limits.h"

namespace fenceline {
namespace {

using FormulaKind = Formula::Kind;

Formula negated(Formula formula) {
  Formula result{.kind = FormulaKind::kNot, .where = formula.where};
  result.operands.push_back(std::move(formula));
  return result;
}

bool has_assertion(const Thread& thread) {
  bool found = false;
  for_each_statement(
      thread.body, [&](const Statement& each) { found |= each.kind == Statement::Kind::kAssert; });
  return found;
}

Strings registers_set_by(const Thread& thread) {
  std::set<std::string> names;
  for (const auto& [name, declaration] : thread.registers) names.insert(name);
  walk(thread.body, [&](const Expr& expr) {
    if (sets_register(expr)) names.insert(expr.name());
  });
  if (has_assertion(thread)) names.insert(kAssertRegister);
  for (const auto& [name, declaration] : thread.registers) {
    if (declaration.is_temporary) names.erase(name);
  }
  return {names.begin(), names.end()};
}

std::optional<Formula::Comparison> take_ordering(Tokens& tokens) {
  using enum Formula::Comparison;
  for (const Formula::Comparison each : {kLess, kAtMost, kGreater, kAtLeast}) {
    if (tokens.accept(name_of(each))) return each;
  }
  return std::nullopt;
}

// herd's order: registers by thread, then locations.
bool comes_before(const Observable& a, const Observable& b) {
  if (a.thread != b.thread) return a.is_register() && (!b.is_register() || a.thread < b.thread);
  return a.name != b.name ? natural_less(a.name, b.name) : a.index < b.index;
}

void renumber(Formula& whole, const std::vector<int>& new_index) {
  for_each_comparison(whole, [&](Formula& formula) {
    formula.observable = new_index[formula.observable];
    if (formula.kind == FormulaKind::kWithOther) formula.other = new_index[formula.other];
  });
}

}  // namespace

void ask_for_outcome(const std::string& outcome, Test& test) {
  std::string text = trim(outcome);
  while (remove_suffix(text, ";")) continue;
  // As in YAML, a name that the test lacks is a mistake.
  QuestionParser parser(test, Syntax::kYaml,
                        test.is_from_herd && test.is_assembly() ? Type{4} : Type{});
  parser.resume();
  Tokens tokens(SourceText(replace_all(text, ";", " /\\ "), Position{}));
  parser.condition(tokens, Quantifier::kExists);
  tokens.expect_end("/\\, ; or the end");
  parser.finish();
  test.expectations.clear();
  test.stated.reset();
}

void QuestionParser::resume() {
  question_ = test_.question;
  question_.assertions.clear();
  question_.is_of_assertions = false;
  shown_.assign(question_.shown, true);
  shown_.resize(question_.observed.size());
}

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

int QuestionParser::length_of(const Observable& item) const {
  if (item.is_register()) return lanes_of(item.name).count;
  const Location* location = test_.find_location(item.name);
  return location != nullptr && location->is_array ? static_cast<int>(location->initial.size()) : 0;
}

// A state shows all of a vector register or none.
void QuestionParser::record_elements(Observable item) {
  const int length = length_of(item);
  if (length == 0 || (item.index != Observable::kScalar && !item.is_register())) {
    record(item);
    return;
  }
  item.is_of_whole = true;
  for (item.index = 0; item.index < length; ++item.index) record(item);
}

void QuestionParser::add_assertions() {
  Formula all{.kind = FormulaKind::kAnd};
  for (int thread = 0; thread < std::ssize(test_.threads); ++thread) {
    if (!has_assertion(test_.threads[thread])) continue;
    question_.assertions.push_back(record({thread, kAssertRegister}));
    all.operands.push_back(
        {.kind = FormulaKind::kWithValue, .observable = question_.assertions.back()});
  }
  if (all.operands.empty() || question_.quantifier != Quantifier::kNone) return;
  question_.is_of_assertions = true;
  question_.quantifier = Quantifier::kForall;
  question_.condition = all.operands.size() == 1 ? all.operands[0] : all;
}

void QuestionParser::observe_registers() {
  for (int thread = 0; thread < static_cast<int>(test_.threads.size()); ++thread) {
    if (test_.is_assembly()) continue;
    for (const std::string& name : registers_set_by(test_.threads[thread])) record({thread, name});
  }
}

void QuestionParser::observe_everything() {
  observe_registers();
  for (const std::string& name : test_.location_names()) record_elements({.name = name});
}

void QuestionParser::finish() {
  add_assertions();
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
  for (int& index : question_.assertions) index = new_index[index];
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
  if (left.is_lane()) record_elements(left);
  const std::optional<Formula::Comparison> ordering = take_ordering(tokens);
  const bool differs = !ordering && (tokens.accept("!=") || tokens.accept("<>"));
  if (!ordering && !differs && !tokens.accept("=") && !tokens.accept("=="))
    tokens.fail("=, !=, <, <=, > or >=");
  // After =, a location's name is its address; but addresses have no order worth asking about.
  const bool names_other = tokens.at(":", 1) || tokens.at("[") ||
                           (ordering && test_.find_location(tokens.peek().text) != nullptr);
  Formula formula;
  if (!ordering && tokens.accept("{")) {
    formula = array_comparison(tokens, left);
  } else if (names_other) {
    formula = {.kind = FormulaKind::kWithOther, .observable = record(left), .where = left.where};
    formula.other = record(parse_observable(tokens, test_));
  } else {
    formula = ordering ? bound(tokens, left) : equals(tokens, left);
  }
  if (ordering) formula.comparison = *ordering;
  return differs ? negated(std::move(formula)) : formula;
}

// a={1,2}
Formula QuestionParser::array_comparison(Tokens& tokens, Observable array) {
  Formula all{.kind = FormulaKind::kAnd, .where = array.where};
  array.index = 0;
  do {
    if (array.is_register() && array.index >= length_of(array))
      tokens.fail("a value for each lane, and no more");
    all.operands.push_back(equals(tokens, array));
    ++array.index;
  } while (tokens.accept(","));
  tokens.expect("}");
  const bool is_whole = array.index == length_of(array);
  array.index = Observable::kScalar;
  if (is_whole || array.is_register()) record_elements(array);
  return all;
}

// A bound need not fit the type: x < 256 is a fair question about a byte.
Formula QuestionParser::bound(Tokens& tokens, const Observable& item) {
  const int index = record(item);
  const Type type = question_.observed[index].type;
  const Position where = tokens.peek().where;
  const Value value = parse_value(tokens, type.bytes == 8 ? type : Type{}, test_, Syntax::kYaml);
  if (value.is_address())
    throw Error(where, "expected a number, a register such as 0:r1, or a location");
  return {
      .kind = FormulaKind::kWithValue, .observable = index, .value = value, .where = item.where};
}

Formula QuestionParser::equals(Tokens& tokens, const Observable& item) {
  const int index = record(item);
  const Position where = tokens.peek().where;
  Type& type = question_.observed[index].type;
  Value value = parse_value(tokens, syntax_ == Syntax::kHerd ? Type{} : type, test_, syntax_);
  if (syntax_ == Syntax::kHerd && value.is_address()) {
    // To herd, whatever is compared with an address is a pointer.
    type = {};
    if (!item.is_register() && test_.is_assembly()) test_.find_location(item.name)->type = type;
  } else if (syntax_ == Syntax::kHerd) {
    if (!fits_in(type.bytes, value.number)) {
      test_.warn(where,
                 fmt::format("{} is {}, so {} is cut to {}; declare its type, as in uint64_t {}",
                             item.label(), type.name(), value.number, type.wrap(value.number),
                             item.whole_label()));
    }
    value.number = type.wrap(value.number);
  }
  if (value.is_address() && test_.find_location(value.location) == nullptr) {
    if (syntax_ == Syntax::kYaml) {
      const bool is_register =
          item.is_register() &&
          contains(registers_set_by(test_.threads[item.thread]), value.location);
      throw Error(where, is_register ? fmt::format("say whose register {0} is, as in {1}:{0}",
                                                   value.location, item.thread)
                                     : "no location is called '" + value.location + "'; " +
                                           suggest(value.location, test_.location_names()));
    }
    test_.declare(value.location, where);
  }
  return {
      .kind = FormulaKind::kWithValue, .observable = index, .value = value, .where = item.where};
}

void QuestionParser::check_register(Observable& item) {
  Thread& thread = test_.threads[item.thread];
  if (const Lanes lanes = lanes_of(item.name); lanes.count > 0) {
    if (!item.is_lane()) {
      throw Error(
          item.where,
          fmt::format("give a value for each lane, as in {0}={{1,2}}, or name one, as in {0}[0]",
                      item.label()));
    }
    item.type = lanes.type;
    return;
  }
  if (item.name == kAssertRegister && has_assertion(thread)) return;
  if (syntax_ == Syntax::kHerd) thread.registers.insert({item.name, {.where = item.where}});
  const auto declared = thread.registers.find(item.name);
  const bool is_declared = declared != thread.registers.end();
  const Type usual = test_.arch() == Arch::kX86 && item.name[0] == 'E' ? Type{4} : register_type_;
  item.type = is_declared ? declared->second.type.value_or(usual) : usual;
  // Only the tables know an architecture's registers, so lowering checks those.
  if (is_declared || test_.is_assembly()) return;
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
    const auto& threads = test_.threads;
    const auto owner = std::ranges::find_if(threads, [&](const Thread& thread) {
      return contains(registers_set_by(thread), item.name);
    });
    if (owner != threads.end() || is_portable_register(item.name)) {
      throw Error(item.where, fmt::format("say whose register {0} is, as in {1}:{0}", item.name,
                                          owner == threads.end() ? 0 : owner - threads.begin()));
    }
    throw Error(item.where, fmt::format("no location is called '{}'; {}", item.name,
                                        suggest(item.name, test_.location_names())));
  }
  const int length = static_cast<int>(location->initial.size());
  if (item.index >= length || (location->is_array && item.index == Observable::kScalar)) {
    if (!location->is_array)
      throw Error(item.where, item.name + " is not an array; remove the index");
    if (!location->members.empty())
      throw Error(item.where, "name one member, such as " + item.name + location->suffix_of(0));
    throw Error(item.where,
                fmt::format("name one element, from {0}[0] to {0}[{1}]", item.name, length - 1));
  }
  if (!location->is_array) item.index = Observable::kScalar;
  if (!location->members.empty()) item.member = location->suffix_of(item.index);
  item.type = location->type;
}

int QuestionParser::record(Observable item) {
  if (item.is_register()) {
    check_register(item);
  } else {
    check_location(item);
  }
  std::vector<Observable>& observed = question_.observed;
  const auto index =
      std::ranges::find_if(observed,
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
  observed[index].is_of_whole |= item.is_of_whole && !in_filter_;
  return static_cast<int>(index);
}

}  // namespace fenceline
