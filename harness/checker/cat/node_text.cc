#include "checker/cat/node_text.h"

namespace fenceline::model {
namespace {

// Higher binds tighter.
int tightness_of(const Node& node) {
  if (node.is(Operator::kUnion)) return 0;
  if (node.is(Operator::kSequence) || node.is(Operator::kEndingIn)) return 1;
  if (node.is(Operator::kDifference)) return 2;
  if (node.is(Operator::kIntersection)) return 3;
  return node.is(Operator::kProduct) ? 4 : 5;
}

std::string operand_text(const Model& model, int index, int least_tightness) {
  const Node& node = model.nodes[index];
  if (!node.name.empty()) return node.name;
  const std::string text = definition_of(model, index);
  return tightness_of(node) < least_tightness ? "(" + text + ")" : text;
}

}  // namespace

std::string definition_of(const Model& model, int node) {
  const Node& own = model.nodes[node];
  if (own.kind != Node::Kind::kOperation) return own.name.empty() ? "0" : own.name;
  const int tightness = tightness_of(own);
  const auto left = [&](int least) { return operand_text(model, own.left, least); };
  const auto right = [&](int least) { return operand_text(model, own.right, least); };
  switch (own.op) {
    case Operator::kUnion:
      return left(tightness) + " | " + right(tightness);
    case Operator::kIntersection:
      return left(tightness) + " & " + right(tightness);
    case Operator::kDifference:
      return left(tightness) + " \\ " + right(tightness + 1);
    case Operator::kSequence:
      return left(tightness) + "; " + right(tightness);
    case Operator::kProduct:
      return left(tightness) + " * " + right(tightness + 1);
    case Operator::kEndingIn:
      return left(tightness) + "; [" + right(0) + "]";
    case Operator::kComplement:
      return "~" + left(tightness);
    case Operator::kInverse:
      return left(tightness) + "^-1";
    case Operator::kClosure:
      return left(tightness) + "+";
    case Operator::kIdentity:
      return "[" + left(0) + "]";
    case Operator::kDomain:
      return "domain(" + left(0) + ")";
    case Operator::kRange:
      return "range(" + left(0) + ")";
  }
  return "";
}

}  // namespace fenceline::model
