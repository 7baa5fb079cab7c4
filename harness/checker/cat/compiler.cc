#include "checker/cat/compiler.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "checker/cat/interpreter.h"
#include "checker/cat/node_builder.h"
#include "checker/cat/rest.h"

namespace fenceline::model {
namespace {

struct NeedsExecution {};

Axiom flag_for(const Phrase& check, Axiom axiom) {
  const std::string& role = check.names[0];
  axiom.is_race = role == "undefined_unless" ||
                  (role == "flag" && contains({"data-race", "dr"}, lower_case(axiom.name)));
  if (role != "flag") axiom.is_negated = !axiom.is_negated;
  return axiom;
}

class GraphMaker : public Interpreter {
 public:
  Model make(Phrase program) {
    auto rest = std::make_shared<Rest>(Rest{std::move(program), 0, nullptr});
    const std::vector<Phrase>& statements = rest->program.parts;
    try {
      for (; rest->first < statements.size(); ++rest->first) {
        run(std::span(statements).subspan(rest->first, 1), rest->scope, [&](const Scope& after) {
          rest->scope = after;
          return true;
        });
      }
    } catch (const NeedsExecution&) {
      const Phrase& first = statements[rest->first];
      model_.axioms.push_back(
          {.node = Axiom::kInRest,
           .name = fmt::format("{} from line {}", Path(*first.file).filename().string(),
                               first.where.line)});
      note_rest(rest->program);
      model_.rest = rest;
    }
    std::vector<bool> is_used(model_.nodes.size());
    for (const auto* axioms : {&model_.axioms, &model_.flags}) {
      for (const Axiom& axiom : *axioms) note_tags(axiom.node, is_used);
    }
    return std::move(model_);
  }

 private:
  using Kind = CatValue::Kind;

  // Which of these the rest reaches is known only when it runs.
  void note_rest(const Phrase& phrase) {
    if (phrase.kind == Phrase::Kind::kName) model_.tags |= tag_named(phrase.text);
    const auto is_it = [&](const Axiom& flag) { return flag.name == phrase.names[1]; };
    if (phrase.kind == Phrase::Kind::kCheck && is_flag(phrase) &&
        std::ranges::none_of(model_.flags, is_it))
      model_.flags.push_back(flag_for(phrase, {.node = Axiom::kInRest, .name = phrase.names[1]}));
    for (const Phrase& part : phrase.parts) note_rest(part);
  }

  void note_tags(int index, std::vector<bool>& is_used) {
    for (std::vector<int> left = {index}; !left.empty();) {
      const int next = left.back();
      left.pop_back();
      if (next < 0 || is_used[next]) continue;
      is_used[next] = true;
      model_.tags |= model_.nodes[next].tags;
      left.insert(left.end(), {model_.nodes[next].left, model_.nodes[next].right});
    }
  }

  [[nodiscard]] CatValue value_of(int node) const {
    return {.kind = Kind::kNode, .number = node, .is_set = model_.nodes[node].is_set};
  }

  int node_of(const CatValue& value, bool is_set_if_empty, Position where) {
    if (value.kind == Kind::kNode) return value.number;
    if (!value.is_nothing())
      throw Error(where, "this needs events or pairs of them, not " + value.describe());
    return add_leaf(model_, {.is_set = is_set_if_empty}, where);
  }

  std::optional<CatValue> leaf(const std::string& name, Position where) override {
    if (const auto known = leaves_.find(name); known != leaves_.end())
      return value_of(known->second);
    const std::optional<Node> node = built_in(name);
    if (!node) return std::nullopt;
    return value_of(leaves_[name] = add_leaf(model_, *node, where));
  }

  CatValue operate(Operator op, const CatValue& a, const CatValue& b, Position where) override {
    const bool of_sets = takes_sets(op, a.is_set || b.is_set);
    const int left = node_of(a, of_sets, where);
    const int right = &a == &b && op > Operator::kDifference ? -1 : node_of(b, of_sets, where);
    return value_of(add_operation(model_, op, left, right, where));
  }

  std::vector<CatValue> members(const CatValue& /*value*/) override { throw NeedsExecution{}; }

  CatValue enumerate(const std::string& /*primitive*/, const CatValue& /*argument*/,
                     Position /*where*/) override {
    throw NeedsExecution{};
  }

  bool choose(const std::vector<CatValue>& /*choices*/,
              const std::function<bool(const CatValue&)>& /*attempt*/) override {
    throw NeedsExecution{};
  }

  void note_name(const std::string& name, const CatValue& value) override {
    if (value.kind == Kind::kNode && model_.nodes[value.number].name.empty())
      model_.nodes[value.number].name = name;
  }

  bool check(const Phrase& check, const std::string& name, const CatValue& value) override {
    if (value.kind == Kind::kSet && !value.is_nothing()) throw NeedsExecution{};
    const Axiom axiom{property_of(check), node_of(value, false, check.where), check.is_negated,
                      name};
    if (axiom.property != Property::kEmpty && value.is_set)
      throw Error(check.where, check.text + " needs a relation, not a set");
    if (is_flag(check)) {
      model_.flags.push_back(flag_for(check, axiom));
    } else {
      model_.axioms.push_back(axiom);
    }
    return true;
  }

  // Nearly all define relations. Otherwise, unrolling the definitions shows which are sets.
  Scope solve(const Phrase& /*let*/, std::span<const Phrase> definitions,
              const Scope& scope) override {
    if (in_recursion_) throw NeedsExecution{};
    std::vector<bool> are_sets(definitions.size());
    try {
      return add_recursion(definitions, are_sets, scope);
    } catch (const Error&) {
      in_recursion_ = false;
    }
    Scope unrolled = scope;
    for (const Phrase& definition : definitions)
      unrolled = model::bind(unrolled, definition.names[0], {});
    for (size_t i = 0; i < 3 * definitions.size(); ++i) {
      const Phrase& definition = definitions[i % definitions.size()];
      CatValue value = evaluate(definition.parts[0], unrolled);
      if (!value.is_of_events() && !value.is_nothing()) throw NeedsExecution{};
      are_sets[i % definitions.size()] = value.is_set;
      unrolled = model::bind(unrolled, definition.names[0], std::move(value));
    }
    return add_recursion(definitions, are_sets, scope);
  }

  Scope add_recursion(std::span<const Phrase> definitions, const std::vector<bool>& are_sets,
                      Scope scope) {
    const int group = static_cast<int>(model_.recursions.size());
    const int first = static_cast<int>(model_.nodes.size());
    model_.recursions.push_back({first, static_cast<int>(definitions.size()), 0});
    for (size_t i = 0; i < definitions.size(); ++i) {
      const Node variable{.kind = Node::Kind::kVariable,
                          .is_set = are_sets[i],
                          .group = group,
                          .change = Node::Change::kGrows,
                          .is_recursive = true,
                          .name = definitions[i].names[0]};
      scope = model::bind(scope, variable.name,
                          value_of(add_leaf(model_, variable, definitions[i].where)));
    }
    in_recursion_ = true;
    for (size_t i = 0; i < definitions.size(); ++i) {
      const Position where = definitions[i].where;
      const int node = node_of(evaluate(definitions[i].parts[0], scope), are_sets[i], where);
      gives_set(Operator::kUnion, are_sets[i], model_.nodes[node].is_set, where);
      model_.nodes[first + i].left = node;
    }
    in_recursion_ = false;
    finish_recursion(model_, group);
    return scope;
  }

  Model model_;
  std::map<std::string, int> leaves_;
  bool in_recursion_ = false;
};

}  // namespace

Model compile(Phrase program) { return GraphMaker().make(std::move(program)); }

}  // namespace fenceline::model
