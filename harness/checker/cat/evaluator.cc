#include "checker/cat/evaluator.h"

#include <algorithm>
#include <utility>

#include "checker/cat/rest.h"

namespace fenceline::model {

void fill_leaf(const Node& node, const Execution& execution, Relation out) {
  if (node.kind == Node::Kind::kBase) return fill_relation(node.base, execution, out);
  std::fill_n(out.bits, out.length(node.is_set), 0);
  for (int i = 0; i < execution.size(); ++i) {
    if (node.kind == Node::Kind::kEverything || execution.events[i].is(node.tags)) out.add(0, i);
  }
}

void Evaluator::start(const Execution& execution) {
  execution_ = &execution;
  size_ = execution.size();
  stride_ = Relation{nullptr, size_}.length(false);
  if (stride_ > room_) {
    room_ = 2 * stride_;
    bits_.reset(new Bits[room_ * slots_.size()]);  // NOLINT(modernize-make-unique): it would clear
  }
  ++stamp_;
}

Relation Evaluator::value(int node) {
  Slot& slot = slots_[node];
  if (evaluate(node) && slot.bits == nullptr) {
    slot.bits = rows_of(node).bits;
    std::fill_n(slot.bits, rows_of(node).length(model_.nodes[node].is_set), 0);
  }
  return {slot.bits, size_};
}

void Evaluator::refresh(int index) {
  Slot& slot = slots_[index];
  const Node& node = model_.nodes[index];
  const bool may_be_left = node.is(Operator::kUnion) || node.is(Operator::kDifference);
  if (node.kind == Node::Kind::kVariable) {
    solve(model_.recursions[node.group]);
  } else if (is_plainly_empty(node)) {
    slot = {stamp_, true, nullptr};
  } else if (may_be_left && evaluate(node.right)) {
    slot = {stamp_, false, value(node.left).bits};
  } else if (node.is(Operator::kUnion) && evaluate(node.left)) {
    slot = {stamp_, false, value(node.right).bits};
  } else {
    const Relation rows = rows_of(index);
    compute(node, rows);
    const Bits* begin = rows.bits;
    slot = {
        stamp_,
        std::all_of(begin, begin + rows.length(node.is_set), [](Bits word) { return word == 0; }),
        rows.bits};
  }
}

// Most kinds of fence and dependency are absent from most tests, which settles much at once.
bool Evaluator::is_plainly_empty(const Node& node) {
  if (node.kind != Node::Kind::kOperation) return node.kind == Node::Kind::kNothing;
  switch (node.op) {
    case Operator::kComplement:
      return false;
    case Operator::kUnion:
      return evaluate(node.left) && evaluate(node.right);
    case Operator::kSequence:
      if (const Node& right = model_.nodes[node.right]; right.is(Operator::kIdentity))
        return evaluate(right.left) || evaluate(node.left);
      [[fallthrough]];
    case Operator::kIntersection:
    case Operator::kProduct:
      return evaluate(node.left) || evaluate(node.right < 0 ? node.left : node.right);
    default:
      return evaluate(node.left);
  }
}

void Evaluator::compute(const Node& node, Relation out) {
  if (node.kind != Node::Kind::kOperation) return fill_leaf(node, *execution_, out);
  const Relation left = value(node.left);
  if (node.right < 0) return apply(node.op, node.is_set, left, left, out);
  const Node& right = model_.nodes[node.right];
  if (node.op == Operator::kSequence && right.is(Operator::kIdentity))
    return apply(Operator::kEndingIn, false, left, value(right.left), out);
  apply(node.op, node.is_set, left, value(node.right), out);
}

// From empty values, each definition in turn gives its variable a new one, until none gains
// anything. That is the least fixed point, if there is one; the kernel's models rely on the order.
void Evaluator::solve(const Recursion& recursion) {
  const int body = recursion.first + recursion.variables;
  for (int i = recursion.first; i < body; ++i) slots_[i] = {stamp_, true, nullptr};
  long rounds_left = long{size_} * size_ * recursion.variables + 2;
  for (bool grew = true; grew;) {
    if (rounds_left-- == 0)
      throw Unknown{Unknown::Reason::kFaultyModel,
                    {},
                    "has a relation " + model_.nodes[recursion.first].name +
                        " that never settles on a value"};
    grew = false;
    for (int i = body; i < recursion.end; ++i) slots_[i].stamp = 0;
    for (int i = recursion.first; i < body; ++i) {
      const Node& node = model_.nodes[i];
      const Relation next = value(node.left);
      const Relation variable = value(i);
      for (int word = 0; word < next.length(node.is_set); ++word) {
        grew = grew || (next.bits[word] & ~variable.bits[word]) != 0;
        variable.bits[word] = next.bits[word];
      }
      slots_[i] = {stamp_, evaluate(node.left), variable.bits};
    }
  }
}

bool Evaluator::holds(const Axiom& axiom) {
  if (axiom.node == Axiom::kInRest) {
    if (std::exchange(rest_stamp_, stamp_) != stamp_) rest_ = run_rest(*model_.rest, *this);
    return rest_ && (&axiom == &model_.axioms.back() || rest_->contains(axiom.name));
  }
  const bool result =
      evaluate(axiom.node) || (axiom.property != Property::kEmpty &&
                               has_property(axiom.property, false, value(axiom.node)));
  return result != axiom.is_negated;
}

const Axiom* Evaluator::broken_axiom(bool is_complete) {
  for (const Axiom& axiom : model_.axioms) {
    const bool is_final = axiom.node != Axiom::kInRest && !axiom.is_negated &&
                          model_.nodes[axiom.node].change != Node::Change::kAnything;
    if ((is_complete || is_final) && !holds(axiom)) return &axiom;
  }
  return nullptr;
}

}  // namespace fenceline::model
