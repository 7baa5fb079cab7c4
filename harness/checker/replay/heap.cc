#include "checker/replay/heap.h"

#include <cstring>
#include <deque>

#include "checker/replay/accesses.h"
#include "checker/replay/board.h"
#include "checker/replay/shadow.h"
#include "checker/replay/tracing.h"

namespace fenceline::replay {
namespace {

constexpr size_t kGapBytes = 32;
constexpr size_t kImpossibleBytes = size_t{1} << 47U;

struct Heap {
  std::deque<Block> blocks;  // in the order of their births; only `count` are in use
  size_t count = 0;
  size_t used = 0;
};

std::array<Heap, trust::kMostThreads> heaps;
size_t blocks_at_checkpoint = 0;
size_t used_at_checkpoint = 0;
std::vector<std::pair<Block*, Block>> changed_blocks;  // and what they were

Block::Moment this_moment() {
  return {running->id, is_solo ? -1 : running->done, is_solo || is_tracing ? capture_stack() : 0};
}

bool is_reusable(const Block& block) {
  return !lessons.empty() && has_learnt({Lesson::Kind::kReusable, block.start, block.bytes});
}

// Freeing a block synchronises with the allocation that gets it next.
Block* reuse_block(size_t bytes, size_t alignment) {
  for (const Lesson& lesson : lessons) {
    if (lesson.kind != Lesson::Kind::kReusable || lesson.bytes != bytes || is_solo ||
        lesson.address % alignment != 0)
      continue;
    const InCall call("reuse of a freed block");
    if (choose(2) == 0) continue;
    const Access take{.expected = 1,
                      .order = Order::kAcquire,
                      .action = trust::Action::kCompareExchange,
                      .bytes = 8,
                      .awaits = true};
    running->last_spurious = trust::kMostEvents;  // an allocator would not wait for it
    atomic_access(stand_in_for(lesson.address), take);
    running->last_spurious = running->done - 1;
    Block* block = block_at(lesson.address);
    changed_blocks.emplace_back(block, *block);
    forget_accesses(*block);
    block->is_freed = false;
    return block;
  }
  return nullptr;
}

Block* new_block(size_t bytes, size_t alignment) {
  Heap& heap = heaps[running->id];
  const Range range = heap_of(running->id);
  if (std::max(bytes, alignment) >= (range.size() - heap.used) / 4)
    give_up(Unknown::Reason::kAllocationSize);
  uintptr_t start = 0;
  if (request.moves_memory) {
    start = (range.end - heap.used - bytes - 7 * kGapBytes / 2) & -alignment;
    heap.used = range.end - start;
  } else {
    start = (range.start + heap.used + kGapBytes + alignment - 1) & -alignment;
    heap.used = start + bytes - range.start;
  }
  if (heap.count == heap.blocks.size()) heap.blocks.emplace_back();
  return &(heap.blocks[heap.count++] = {start, bytes});
}

// The block that a value points into, whatever tag its top bits hold, if that has been freed.
const Block* freed_target(Word value, int half) {
  const uintptr_t address =
      static_cast<uintptr_t>(value >> (64 * half)) & (kImpossibleBytes * 2 - 1);
  const Block* block = is_in_heap(address) ? block_at(address) : nullptr;
  return block != nullptr && block->is_freed && address - block->start < block->bytes ? block
                                                                                      : nullptr;
}

}  // namespace

void* allocate(size_t bytes, size_t alignment) {
  settle();
  if (bytes >= kImpossibleBytes) return nullptr;
  alignment = std::max<size_t>(alignment, 16);
  Block* block = reuse_block(bytes, alignment);
  if (block == nullptr) block = new_block(bytes, alignment);
  block->made = this_moment();
  ++running->effects;
  running->observe(block->start);
  return std::memset(pointer_to(block->start), static_cast<uint8_t>(fenceline_context.fill), bytes);
}

void deallocate(void* pointer) {
  settle();
  const uintptr_t address = address_of(pointer);
  Block* block = is_in_heap(address) ? block_at(address) : nullptr;
  if (block == nullptr || block->start != address) fail(Finding::Cause::kBadFree);
  check_free(*block);
  changed_blocks.emplace_back(block, *block);
  block->is_freed = true;
  block->freed = this_moment();
  ++running->effects;
  running->is_exposed = true;
  running->last_exposure = running->done;
  if (is_reusable(*block)) {
    const InCall call("free");
    leave_solo();
    atomic_access(
        stand_in_for(address),
        {.operand = 1, .order = Order::kRelease, .action = trust::Action::kStore, .bytes = 8});
  }
}

size_t own_blocks() { return heaps[running->id].count; }

Block* block_at(uintptr_t address) {
  Heap& heap = heaps[owner_of(address)];
  const auto first = heap.blocks.begin();
  const auto end = first + static_cast<ptrdiff_t>(heap.count);
  const auto found = std::partition_point(first, end, [&](const Block& block) {
    return (block.start <= address) != request.moves_memory;
  });
  if (request.moves_memory) return found == end ? nullptr : &*found;
  return found == first ? nullptr : &*(found - 1);
}

Spot spot_of(const Block& block) {
  const int owner = owner_of(block.start);
  int number = 1;
  while (&heaps[owner].blocks[number - 1] != &block) ++number;
  return {block.is_state ? Spot::Area::kState : Spot::Area::kHeap,
          shown_number(block.made.thread),
          owner,
          number,
          0,
          static_cast<int64_t>(block.bytes),
          stack_numbered(block.made.stack)};
}

Range checkpoint_heap() {
  changed_blocks.clear();
  blocks_at_checkpoint = heaps[0].count;
  used_at_checkpoint = heaps[0].used;
  const Range range = heap_of(0);
  return request.moves_memory ? Range{range.end - used_at_checkpoint, range.end}
                              : Range{range.start, range.start + used_at_checkpoint};
}

void reset_heap() {
  for (; !changed_blocks.empty(); changed_blocks.pop_back())
    *changed_blocks.back().first = changed_blocks.back().second;
  for (int t = 1; t < thread_count; ++t) heaps[t].count = heaps[t].used = 0;
  heaps[0].count = blocks_at_checkpoint;
  heaps[0].used = used_at_checkpoint;
}

void look_for_reusable_blocks() {
  if (changed_blocks.empty()) return;
  bool has_news = false;
  const auto consider = [&](const Block* block, const Event& comparison) {
    if (block == nullptr || is_reusable(*block)) return;
    const Block::Moment& freed = block->freed;
    if (freed.done >= 0 && comparison.is_in(graph().view_before(freed.thread, freed.done))) return;
    if (!learn({Lesson::Kind::kReusable, block->start, block->bytes}))
      return note_gap(Unknown::Reason::kAddressReuse);
    has_news = true;
  };
  for (const Event* event : graph().added()) {
    if (!event->is_read() || event->access.bytes < 8) continue;
    // A pointer is compared by a compare-exchange, or by reading its location again.
    const Event* later = nullptr;
    for (const Event* read : event->location->reads) {
      if (read->thread == event->thread && read->index > (later ? later : event)->index)
        later = read;
    }
    for (int half = 0; half < event->access.bytes / 8; ++half) {
      consider(freed_target(event->access.expected, half), *event);
      if (later != nullptr) consider(freed_target(event->value, half), *later);
    }
  }
  if (has_news) restart();
}

}  // namespace fenceline::replay
