#include "checker/hardware/heap_history.h"

namespace fenceline::hardware {

using Deed = emulate::HeapNote::Kind;

void HeapHistory::add(const Node& node, int thread) {
  for (const emulate::HeapNote& note : node.notes) {
    if (note.kind != Deed::kComparison) by_block_.emplace(note.block, moments_.size());
    moments_.push_back({note, thread, node.index});
  }
}

void HeapHistory::add(const Graph& graph) {
  for (int thread = 0; thread < graph.threads(); ++thread) {
    for (const int event : graph.events_of(thread)) add(*graph[event].node, thread);
    if (const Node* next = graph.next_of(thread)) add(*next, thread);
  }
}

const HeapHistory::Moment* HeapHistory::find(Deed kind, int64_t block) const {
  for (auto [each, end] = by_block_.equal_range(block); each != end; ++each) {
    if (moments_[each->second].note.kind == kind) return &moments_[each->second];
  }
  return nullptr;
}

std::optional<Finding> HeapHistory::find_misuse(const Graph& graph) const {
  for (int free = 0; free < graph.size(); ++free) {
    const Node& node = *graph[free].node;
    if (!node.is_free) continue;
    const int cell = node.cells[0];
    for (const std::vector<int>* accesses :
         {&graph.accesses(cell).reads, &graph.accesses(cell).writes}) {
      for (const int access : *accesses) {
        const Node& other = *graph[access].node;
        if (other.is_free || graph.rank(access, cell) < graph.rank(free, cell)) continue;
        if (model::kStacks.holds(node.address))
          return Finding{Finding::Cause::kUseAfterReturn, other.culprit};
        return Finding{Finding::Cause::kUseAfterFree, other.culprit,
                       process_.map.name_of(node.address), node.culprit.where};
      }
    }
  }
  for (const Moment& each : moments_) {
    const Moment* first =
        each.note.kind == Deed::kFree ? find(Deed::kFree, each.note.block) : &each;
    if (first != &each)
      return Finding{Finding::Cause::kDoubleFree, each.note.culprit,
                     process_.map.name_of(each.note.block), first->note.culprit.where};
  }
  return std::nullopt;
}

bool HeapHistory::may_reuse(const Graph& graph, int64_t freed, int64_t fresh) const {
  const Moment* made = find(Deed::kAllocation, fresh);
  const Moment* free = find(Deed::kFree, freed);
  if (made == nullptr) return false;
  if (free == nullptr) return earlier_ != nullptr && earlier_->find(Deed::kFree, freed) != nullptr;
  if (made->thread == free->thread) return free < made;
  if (made->thread < 0 || free->thread < 0) return made->thread < 0;
  // The allocation comes first if the thread that frees has heard from its thread since.
  return free->events == 0 ||
         graph[graph.events_of(free->thread)[free->events - 1]].prefix.counts[made->thread] <=
             made->events;
}

std::optional<Unknown> HeapHistory::find_reuse(const Graph& graph) const {
  for (const auto& [note, thread, events] : moments_) {
    if (note.kind == Deed::kComparison &&
        (may_reuse(graph, note.block, note.other) || may_reuse(graph, note.other, note.block)))
      return Unknown{Unknown::Reason::kAddressReuse, note.culprit};
  }
  return std::nullopt;
}

}  // namespace fenceline::hardware
