#include "checker/cat/rest.h"

#include <algorithm>

#include "checker/cat/evaluator.h"
#include "checker/cat/interpreter.h"
#include "checker/cat/node_builder.h"

namespace fenceline::model {
namespace {

class ExecutionRunner : public Interpreter {
 public:
  explicit ExecutionRunner(Evaluator& evaluator)
      : evaluator_(evaluator), size_(evaluator.execution().size()) {}

  std::optional<std::set<std::string>> flags_raised_by(const Rest& rest) {
    std::set<std::string> raised;
    const bool passes =
        run(std::span(rest.program.parts).subspan(rest.first), rest.scope, [&](const Scope&) {
          raised.insert(flags_.begin(), flags_.end());
          return true;
        });
    return passes ? std::optional(raised) : std::nullopt;
  }

 private:
  using Kind = CatValue::Kind;

  [[nodiscard]] Relation view(CatValue& value) const { return {value.bits.data(), size_}; }

  [[nodiscard]] CatValue blank(bool is_set) const {
    return {.kind = Kind::kBits,
            .is_set = is_set,
            .bits = std::vector<Bits>(Relation{nullptr, size_}.length(is_set))};
  }

  static CatValue event(int number) { return {.kind = Kind::kEvent, .number = number}; }

  static std::optional<bool> type_of(const CatValue& value) {
    if (value.is_of_events()) return value.is_set;
    return value.is_nothing() ? std::nullopt
                              : std::optional(value.items.at(0).kind == Kind::kEvent);
  }

  CatValue as_bits(const CatValue& value, bool is_set_if_empty, Position where) {
    if (value.kind == Kind::kBits) return value;
    if (value.kind != Kind::kSet && value.kind != Kind::kNode)
      throw Error(where, "this needs a set or a relation, not " + value.describe());
    CatValue result = blank(type_of(value).value_or(is_set_if_empty));
    if (value.kind == Kind::kNode)
      std::copy_n(evaluator_.value(value.number).bits, result.bits.size(), result.bits.begin());
    for (const CatValue& item : value.items) {
      const bool is_pair = item.kind == Kind::kTuple && item.items.size() == 2 &&
                           item.items[0].kind == Kind::kEvent && item.items[1].kind == Kind::kEvent;
      if (result.is_set ? item.kind != Kind::kEvent : !is_pair)
        throw Error(where,
                    "this needs events or pairs of them, but one member is " + item.describe());
      view(result).add(is_pair ? item.items[0].number : 0,
                       is_pair ? item.items[1].number : item.number);
    }
    return result;
  }

  std::optional<CatValue> leaf(const std::string& name, Position /*where*/) override {
    const std::optional<Node> node = built_in(name);
    if (!node) return std::nullopt;
    CatValue value = blank(node->is_set);
    fill_leaf(*node, evaluator_.execution(), view(value));
    return value;
  }

  CatValue operate(Operator op, const CatValue& a, const CatValue& b, Position where) override {
    CatValue result = blank(gives_set(op, type_of(a), type_of(b), where));
    const bool of_sets = takes_sets(op, result.is_set);
    CatValue left = as_bits(a, of_sets, where);
    CatValue right = as_bits(b, of_sets, where);
    apply(op, result.is_set, view(left), view(right), view(result));
    return result;
  }

  std::vector<CatValue> members(const CatValue& value) override {
    CatValue bits = as_bits(value, false, {});
    std::vector<CatValue> items;
    for (int from = 0; from < (bits.is_set ? 1 : size_); ++from) {
      view(bits).for_each(from, [&](int to) {
        items.push_back(bits.is_set
                            ? event(to)
                            : CatValue{.kind = Kind::kTuple, .items = {event(from), event(to)}});
      });
    }
    return items;
  }

  CatValue enumerate(const std::string& primitive, const CatValue& argument,
                     Position where) override {
    if (primitive == "classes") return classes(as_bits(argument, false, where), where);
    if (primitive == "classes-loc") {
      const CatValue among = operate(Operator::kProduct, argument, argument, where);
      return classes(operate(Operator::kIntersection, among, *leaf("loc", where), where), where);
    }
    if (argument.kind != Kind::kTuple || argument.items.size() != 2)
      throw Error(where, "linearisations takes a set and a relation");
    CatValue left = as_bits(argument.items[0], true, where);
    CatValue before = as_bits(argument.items[1], false, where);
    gives_set(Operator::kProduct, left.is_set, !before.is_set, where);
    CatValue start = blank(false);
    std::vector<CatValue> orders;
    add_orders(left, before, start, orders, where);
    return set_of(std::move(orders));
  }

  CatValue classes(CatValue equivalence, Position where) {
    gives_set(Operator::kClosure, equivalence.is_set, std::nullopt, where);
    std::vector<CatValue> all;
    for (int from = 0; from < size_; ++from) {
      if (view(equivalence).first(from) < 0) continue;
      CatValue& members = all.emplace_back(blank(true));
      std::copy_n(view(equivalence).row(from), members.bits.size(), members.bits.begin());
    }
    return set_of(std::move(all));
  }

  // Every total order of `left` that keeps `before`, after those that `order` has placed.
  void add_orders(CatValue& left, CatValue& before, CatValue& order, std::vector<CatValue>& orders,
                  Position where) {
    constexpr size_t kMostOrders = 100'000;
    if (orders.size() > kMostOrders)
      throw Error(where, "there are more than 100,000 linearisations");
    if (view(left).first(0) < 0) orders.push_back(order);
    view(left).for_each(0, [&](int next) {
      bool is_free = true;
      CatValue others = blank(true);
      CatValue longer = order;
      view(left).for_each(0, [&](int other) {
        is_free = is_free && !view(before).has(other, next);
        if (other == next) return;
        view(others).add(0, other);
        view(longer).add(next, other);
      });
      if (is_free) add_orders(others, before, longer, orders, where);
    });
  }

  // As Evaluator::solve() does.
  Scope solve(const Phrase& let, std::span<const Phrase> definitions, const Scope& scope) override {
    std::vector<CatValue> values(definitions.size());
    const auto bound = [&] {
      Scope inner = scope;
      for (size_t i = 0; i < values.size(); ++i)
        inner = model::bind(inner, definitions[i].names[0], values[i]);
      return inner;
    };
    for (bool grew = true; grew;) {
      grew = false;
      for (size_t i = 0; i < values.size(); ++i) {
        CatValue next = evaluate(definitions[i].parts[0], bound());
        if (!next.is_of_events() && !values[i].is_of_events()) {
          grew = grew || next.items.size() > values[i].items.size();
        } else {
          grew =
              grew || !members(operate(Operator::kDifference, next, values[i], let.where)).empty();
        }
        values[i] = std::move(next);
      }
    }
    return bound();
  }

  bool check(const Phrase& check, const std::string& name, const CatValue& value) override {
    bool holds = value.items.empty();
    if (property_of(check) != Property::kEmpty || value.kind != Kind::kSet) {
      CatValue bits = as_bits(value, false, check.where);
      if (bits.is_set && property_of(check) != Property::kEmpty)
        throw Error(check.where, check.text + " needs a relation, not a set");
      holds = has_property(property_of(check), bits.is_set, view(bits));
    }
    holds = holds != check.is_negated;
    if (is_flag(check) && holds == (check.names[0] == "flag")) flags_.push_back(name);
    return holds || is_flag(check);
  }

  // All are tried, since any that passes may raise a flag.
  bool choose(const std::vector<CatValue>& choices,
              const std::function<bool(const CatValue&)>& attempt) override {
    const size_t raised = flags_.size();
    bool passes = false;
    for (const CatValue& choice : choices) {
      passes = attempt(choice) || passes;
      flags_.resize(raised);
    }
    return passes;
  }

  Evaluator& evaluator_;
  int size_;
  Strings flags_;  // by the choices that are being tried
};

}  // namespace

bool is_flag(const Phrase& check) { return !check.names[0].empty() && check.names[0] != "when"; }

std::optional<std::set<std::string>> run_rest(const Rest& rest, Evaluator& evaluator) {
  try {
    return ExecutionRunner(evaluator).flags_raised_by(rest);
  } catch (const Error& error) {
    throw Unknown{Unknown::Reason::kFaultyModel, {}, std::string("fails at ") + error.what()};
  }
}

}  // namespace fenceline::model
