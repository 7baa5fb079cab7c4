#include "checker/cat/node_builder.h"

#include <algorithm>
#include <utility>

namespace fenceline::model {
namespace {

using Change = Node::Change;

// An execution is built in program order, so whatever lies between two events of a thread is there
// as soon as they are: a chain of forward relations is as settled as its links.
void set_change(Node& node, const Node& left, const Node& right) {
  node.change = std::max(left.change, right.change);
  node.is_forward = left.is_forward && right.is_forward;
  switch (node.op) {
    case Operator::kIntersection:
      node.is_forward = left.is_forward || right.is_forward;
      break;
    case Operator::kDifference:
    case Operator::kComplement:
      if (right.change != Change::kOnlyForNewEvents) node.change = Change::kAnything;
      node.is_forward = node.op == Operator::kDifference && left.is_forward;
      break;
    case Operator::kSequence:
    case Operator::kClosure:
    case Operator::kRange:
      if (!node.is_forward) node.change = std::max(node.change, Change::kGrows);
      break;
    case Operator::kDomain:
      node.change = std::max(node.change, Change::kGrows);
      break;
    case Operator::kUnion:
      break;
    default:
      node.is_forward = node.op == Operator::kIdentity;
  }
}

}  // namespace

bool gives_set(Operator op, std::optional<bool> left, std::optional<bool> right, Position where) {
  const bool takes_either = op <= Operator::kComplement;
  const bool of_sets = takes_sets(op, left.value_or(right.value_or(false)));
  if (left == !of_sets || right == !of_sets) {
    throw Error(where, of_sets
                           ? "this needs a set, not a relation; use domain() or range()"
                           : "this needs a relation, not a set; write [S] for a set's identity");
  }
  return takes_either ? of_sets : op == Operator::kDomain || op == Operator::kRange;
}

std::optional<Node> built_in(const std::string& name) {
  Node node{.name = name};
  const auto base = std::find(base_names().begin(), base_names().end(), name);
  if (base != base_names().end()) {
    node.kind = Node::Kind::kBase;
    node.base = static_cast<Base>(base - base_names().begin());
    const bool is_chosen = node.base == Base::kRf || node.base == Base::kCo;
    if (is_chosen) node.change = Change::kGrows;
    node.is_forward = !is_chosen && node.base != Base::kLoc && node.base != Base::kInt &&
                      node.base != Base::kExt && node.base != Base::kOtherValue &&
                      node.base != Base::kPieces && node.base != Base::kPointsTo;
    return node;
  }
  node.tags = tag_named(name);
  if (node.tags == 0 && name != "_") return std::nullopt;
  node.kind = name == "_" ? Node::Kind::kEverything : Node::Kind::kTag;
  node.is_set = true;
  return node;
}

int add_leaf(Model& model, Node node, Position where) {
  constexpr size_t kMostNodes = 20'000;
  if (model.nodes.size() == kMostNodes) {
    throw Error(where, "the model has more than 20,000 operations, which is the limit");
  }
  if (node.kind == Node::Kind::kNothing) node.is_forward = true;
  model.nodes.push_back(std::move(node));
  return static_cast<int>(model.nodes.size()) - 1;
}

int add_operation(Model& model, Operator op, int left, int right, Position where) {
  constexpr int kDeepest = 1000;
  const Node& first = model.nodes[left];
  const Node& second = model.nodes[right < 0 ? left : right];
  Node node{Node::Kind::kOperation, op, left, right};
  node.is_set = gives_set(op, first.is_set, second.is_set, where);
  set_change(node, first, second);
  node.is_recursive = first.is_recursive || second.is_recursive;
  node.depth = 1 + std::max(first.depth, second.depth);
  if (node.depth > kDeepest)
    throw Error(where, "the definitions are more than 1000 deep, which is the limit");
  return add_leaf(model, std::move(node), where);
}

void finish_recursion(Model& model, int group) {
  Recursion& recursion = model.recursions[group];
  recursion.end = static_cast<int>(model.nodes.size());
  Change change = Change::kGrows;
  int depth = 0;
  for (int i = recursion.first; i < recursion.first + recursion.variables; ++i) {
    const Node& definition = model.nodes[model.nodes[i].left];
    change = std::max(change, definition.change);
    depth = std::max(depth, definition.depth);
  }
  for (int i = recursion.first; i < recursion.end; ++i) {
    Node& node = model.nodes[i];
    if (!std::exchange(node.is_recursive, false)) continue;
    node.change = std::max(node.change, change);
    node.depth += depth;
  }
}

}  // namespace fenceline::model
