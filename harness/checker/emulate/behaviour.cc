#include "checker/emulate/behaviour.h"

#include "checker/emulate/cpu.h"

namespace fenceline::emulate {

const Node* futile_end_of(const Branch& branch) {
  const Node* next = branch.next;
  if (!next->notes.empty()) return nullptr;
  if (next->is_write() && next->is_idle_update()) next = next->branches[0]->next;
  const bool is_futile = next->kind == Node::Kind::kSpin && next->spin.watches.empty() &&
                         next->notes.empty() && next->spin.first_event <= branch.from->index;
  return is_futile ? next : nullptr;
}

Node& Behaviours::new_node(Node node) {
  constexpr size_t kMostNodes = 3'000'000;
  if (nodes_.size() == kMostNodes) throw Unknown{Unknown::Reason::kStates};
  return nodes_.emplace_back(std::move(node));
}

Branch& Behaviours::start(Cpu cpu) {
  Branch& root = new_branch({});
  cpu.run(root);
  return root;
}

Cpu Behaviours::cpu_at(const Node& node) {
  if (node.cpu) return *node.cpu;
  Branch* taken = node.before;
  while (taken->from->is_write()) taken = taken->from->before;
  Cpu cpu = cpu_at(*taken->from);
  cpu.run(*taken);
  return cpu;
}

Branch& Behaviours::branch_of(Node& node, const std::vector<Datum>& values, int variant) {
  for (Branch* each : node.branches) {
    if (each->variant == variant && each->values == values) return *each;
  }
  Branch& branch = new_branch({&node, nullptr, values, node.tags, variant});
  cpu_at(node).run(branch);
  return *node.branches.emplace_back(&branch);
}

}  // namespace fenceline::emulate
