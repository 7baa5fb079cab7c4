#include "checker/lift/unfold.h"

#include <algorithm>
#include <queue>
#include <utility>

namespace fenceline::model {
namespace {

// The checker takes a jump backwards for a round of a loop. So calls are copied in, and the
// instructions are put in an order in which only loops jump backwards.
class Unfolder {
 public:
  Unfolder(LinkedCode& code, const JumpTargets& targets) : code_(code), targets_(targets) {}

  Unfolded run(int64_t function) {
    nodes_.emplace_back();
    const int first = node_at(0, function);
    while (!open_.empty()) {
      const int node = open_.top().second;
      open_.pop();
      expand(node);
    }
    const std::vector<int> order = in_order(first);
    std::vector<bool> is_target(nodes_.size());
    for (size_t i = 0; i + 1 < order.size(); ++i) {
      Node& node = nodes_[order[i]];
      if (node.next != kNone) node.steps.push_back({step::Jump{node.next}});
      if (node.steps.back().is<step::Jump>() && node.steps.back().target() == order[i + 1])
        node.steps.pop_back();
      for (const int target : jumps_of(node)) is_target[target] = true;
    }
    Routine& routine = result_.routine;
    routine.labels = static_cast<int>(nodes_.size());
    for (const int index : order) {
      if (is_target[index]) routine.steps.push_back({step::Label{index}});
      const int own_labels = routine.labels;
      for (Step& step : nodes_[index].steps) {
        if (is_inner(step))
          routine.labels = std::max(routine.labels, (*step.label() += own_labels) + 1);
        step.where = nodes_[index].where;
        routine.steps.push_back(std::move(step));
      }
    }
    routine.registers = code_.registers();
    return std::move(result_);
  }

 private:
  static constexpr int kNone = -1;
  static constexpr int kEnd = 0;  // a node

  struct Call {
    int caller = kNone;
    int64_t site = 0;
    int64_t back = 0;
    int depth = 0;
    Position where{};
  };
  struct Node {
    int call = 0;
    int64_t address = 0;
    std::vector<Step> steps{};  // whose labels are nodes, unless they are inner ones
    int next = kNone;
    Position where{};
  };

  static bool is_inner(const Step& step) {
    return step.is<step::Label>() ||
           (step.is<step::Branch>() && step.get<step::Branch>().is_within_instruction);
  }

  static std::vector<int> jumps_of(const Node& node) {
    std::vector<int> found;
    for (const Step& step : node.steps) {
      if (step.target() && !is_inner(step)) found.push_back(*step.target());
    }
    return found;
  }

  int node_at(int call, int64_t address) {
    const auto [found, is_new] = numbers_.try_emplace({call, address}, nodes_.size());
    if (is_new) {
      nodes_.push_back({call, address});
      open_.emplace(-calls_[call].depth, found->second);
    }
    return found->second;
  }

  // The shallowest calls come first, so that those are the ones to fit.
  [[nodiscard]] bool is_too_much(int call) const {
    constexpr int kMostInstructions = 5000;
    constexpr int kMostRecursion = 4;
    int same = 0;
    for (int outer = call; outer > 0; outer = calls_[outer].caller)
      same += calls_[outer].site == calls_[call].site ? 1 : 0;
    return same > kMostRecursion || result_.instructions > kMostInstructions;
  }

  void expand(int index) {
    const int call = nodes_[index].call;
    const LinkedCode::Piece& piece = code_.at(nodes_[index].address);
    Node node{call, piece.address};
    node.where = piece.where.line != 0 ? piece.where : calls_[call].where;
    if (is_too_much(call)) {
      node.steps = {{step::Stop{Reason::kCodeSize}}};
      nodes_[index] = std::move(node);
      return;
    }
    ++result_.instructions;
    if (piece.uses_vector_state) {
      node.steps = {
          {step::Stop{Reason::kInstruction, code_.instructions().at(piece.address).shown}}};
      nodes_[index] = std::move(node);
      return;
    }
    std::map<int, int> inner;
    for (Step step : piece.steps) {
      if (is_inner(step))
        *step.label() = inner.try_emplace(*step.label(), inner.size()).first->second;
      if (step.target() == Decoder::kToAddress) {
        add_jump(std::move(step), piece, node);
      } else {
        node.steps.push_back(std::move(step));
      }
    }
    if (piece.goes_on()) node.next = node_at(call, piece.next);
    nodes_[index] = std::move(node);
  }

  void add_jump(Step step, const LinkedCode::Piece& piece, Node& node) {
    const Operand target = std::exchange(step.in[2], {});
    int call = node.call;
    if (piece.is_call) {
      calls_.push_back({call, piece.address, piece.next, calls_[call].depth + 1, node.where});
      call = static_cast<int>(calls_.size()) - 1;
    }
    if (piece.is_return && step.is<step::Jump>()) {
      *step.label() = call == 0 ? kEnd : node_at(calls_[call].caller, calls_[call].back);
    } else if (piece.passes_to || !target.is_register()) {
      *step.label() =
          node_at(call, target.is_register() ? *piece.passes_to : target.constant.number);
    } else {
      const auto known = targets_.find(piece.address);
      for (const int64_t address : known == targets_.end() ? std::set<int64_t>{} : known->second) {
        node.steps.push_back(
            {step::Branch{Op::kEq, node_at(call, address)}, {target, {.constant = {address}}}});
      }
      step = {step::Stop{Reason::kJumpTarget}, {target, {.constant = {piece.address}}}};
    }
    node.steps.push_back(std::move(step));
  }

  // Reverse postorder, with the end last.
  [[nodiscard]] std::vector<int> in_order(int first) const {
    std::vector<int> order = {kEnd};
    std::vector<bool> is_seen(nodes_.size());
    is_seen[kEnd] = true;
    const std::function<void(int)> visit = [&](int node) {
      if (node == kNone || is_seen[node]) return;
      is_seen[node] = true;
      for (const int target : jumps_of(nodes_[node])) visit(target);
      visit(nodes_[node].next);
      order.push_back(node);
    };
    visit(first);
    std::ranges::reverse(order);
    return order;
  }

  LinkedCode& code_;
  const JumpTargets& targets_;
  std::vector<Call> calls_{1};
  std::vector<Node> nodes_;
  std::map<std::pair<int, int64_t>, int> numbers_;
  std::priority_queue<std::pair<int, int>> open_;
  Unfolded result_;
};

}  // namespace

Unfolded unfold(LinkedCode& code, int64_t function, const JumpTargets& targets) {
  return Unfolder(code, targets).run(function);
}

}  // namespace fenceline::model
