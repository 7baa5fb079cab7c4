#include "checker/search/cycle.h"

#include <algorithm>
#include <set>
#include <tuple>

#include "checker/cat/node_text.h"

namespace fenceline::model {
namespace {

// The events along a shortest path of one edge or more, both ends included; none if there is none.
std::vector<int> shortest_path(Relation relation, int from, int to) {
  std::vector<int> parent(relation.size, Event::kNone);
  std::vector<int> queue = {from};
  for (size_t i = 0; i < queue.size() && parent[to] == Event::kNone; ++i) {
    const int event = queue[i];
    relation.for_each(event, [&](int next) {
      if (parent[next] != Event::kNone) return;
      parent[next] = event;
      queue.push_back(next);
    });
  }
  if (parent[to] == Event::kNone) return {};
  std::vector<int> path = {to};
  do {
    path.insert(path.begin(), parent[path[0]]);
  } while (path[0] != from);
  return path;
}

class Tracer {
 public:
  Tracer(Evaluator& evaluator, const Execution& execution)
      : evaluator_(evaluator), execution_(execution) {}

  void path(int node, const std::vector<int>& events, const std::string& name) {
    for (size_t i = 0; i + 1 < events.size(); ++i) trace(node, events[i], events[i + 1], name);
  }

  // Takes an edge apart, down to communication between threads and named orders within one.
  // `rule` is the term of a union that the node is part of, if it is not itself one.
  void trace(int index, int from, int to, std::string name, int rule = -1) {
    if (rule < 0) rule = index;
    const Node& node = evaluator_.model().nodes[index];
    const bool is_variable = node.kind == Node::Kind::kVariable;
    if (node.is(Operator::kIdentity) || (node.kind == Node::Kind::kBase && node.base == Base::kId))
      return;
    const bool is_local =
        from < to && execution_.events[from].thread == execution_.events[to].thread;
    if (!node.name.empty() && (!is_variable || name.empty())) name = node.name;
    if (node.is(Operator::kUnion)) {
      trace(has(node.left, from, to) ? node.left : node.right, from, to, name);
    } else if (node.is(Operator::kClosure)) {
      path(node.left, shortest_path(evaluator_.value(node.left), from, to), name);
    } else if (node.is(Operator::kSequence) && name != "fr" && (!is_local || name.empty())) {
      int via = 0;
      while (!has(node.left, from, via) || !has(node.right, via, to)) ++via;
      trace(node.left, from, via, "");
      trace(node.right, via, to, "");
    } else if (const int step = is_local ? only_step(node, from, to) : -1; step >= 0) {
      trace(step, from, to, name, rule);
    } else if (!is_local && (node.is(Operator::kIntersection) || node.is(Operator::kDifference) ||
                             (is_variable && unfolded_.emplace(index, from, to).second))) {
      trace(node.left, from, to, name);
    } else {
      edges.push_back({from, to, name.empty() ? "related" : name,
                       is_local ? definition_of(evaluator_.model(), rule) : ""});
    }
  }

  std::vector<Edge> edges;

 private:
  bool has(int node, int from, int to) { return evaluator_.value(node).has(from, to); }

  // Of a sequence, the operand that spans the edge while the other stands still, or -1. A bare po
  // says less than the name of what it is part of.
  int only_step(const Node& node, int from, int to) {
    if (!node.is(Operator::kSequence)) return -1;
    int step = -1;
    if (has(node.left, from, from) && has(node.right, from, to)) step = node.right;
    if (has(node.left, from, to) && has(node.right, to, to)) step = node.left;
    return step >= 0 && evaluator_.model().nodes[step].kind == Node::Kind::kBase ? -1 : step;
  }

  std::set<std::tuple<int, int, int>> unfolded_;  // so that a recursion cannot go round for ever
  Evaluator& evaluator_;
  const Execution& execution_;
};

}  // namespace

std::vector<Edge> offending_edges(Evaluator& evaluator, const Execution& execution,
                                  const Axiom& axiom) {
  if (axiom.node == Axiom::kInRest || axiom.is_negated ||
      evaluator.model().nodes[axiom.node].is_set)
    return {};
  const Relation relation = evaluator.value(axiom.node);
  std::vector<Edge> best;
  for (int event = 0; event < execution.size(); ++event) {
    std::vector<int> path;
    if (axiom.property == Property::kAcyclic) path = shortest_path(relation, event, event);
    if (axiom.property == Property::kIrreflexive && relation.has(event, event))
      path = {event, event};
    if (axiom.property == Property::kEmpty && relation.first(event) >= 0)
      path = {event, relation.first(event)};
    Tracer tracer(evaluator, execution);
    tracer.path(axiom.node, path, "");
    if (!tracer.edges.empty() && (best.empty() || tracer.edges.size() < best.size()))
      best = tracer.edges;
  }
  return best;
}

std::vector<Edge> unordered_pairs(Evaluator& evaluator, const Execution& execution) {
  constexpr int kMostToExplain = 64;
  const Model& model = evaluator.model();
  if (model.dialect() == Model::Dialect::kCpp || model.rest || execution.size() > kMostToExplain)
    return {};
  std::vector<Edge> pairs;
  for (int from = 0; from < execution.size(); ++from) {
    for (int to = from + 1; to < execution.size(); ++to) {
      const auto orders = [&](const Axiom& axiom) {
        return axiom.property != Property::kEmpty && !model.nodes[axiom.node].is_set &&
               !shortest_path(evaluator.value(axiom.node), from, to).empty();
      };
      if (execution.events[from].thread == execution.events[to].thread &&
          std::ranges::none_of(model.axioms, orders))
        pairs.push_back({from, to, "po"});
    }
  }
  return pairs;
}

}  // namespace fenceline::model
