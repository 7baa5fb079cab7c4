#include "checker/decode/heap.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

namespace fenceline::model {
namespace {

using Cause = Finding::Cause;

bool is_stack_block(int64_t address) { return kBlocks.number_at(address) % kBlocksPerOwner == 0; }

// Whether program order and reads-from lead from one moment to the other.
bool leads_to(const Execution& execution, const Heap::Moment& from, const Heap::Moment& to) {
  // By thread: its events below this number come before `to`.
  std::vector<int> reached(kOwners);
  reached[to.culprit.thread] = to.events;
  for (bool has_grown = true; std::exchange(has_grown, false);) {
    for (int index = execution.size(); index-- > 0;) {
      const Event& read = execution.events[index];
      if (read.reads_from == Event::kNone || index >= reached[read.thread]) continue;
      const int writer = execution.events[read.reads_from].thread;
      if (writer == Event::kNone || reached[writer] > read.reads_from) continue;
      reached[writer] = read.reads_from + 1;
      has_grown = true;
    }
  }
  return reached[from.culprit.thread] > from.events;
}

// Whether the access is to what a free has left: see Explorer::fill().
bool follows_poison(const Execution& execution, int index) {
  const Event& access = execution.events[index];
  const int write = access.is(tag::kWrite) ? index : access.reads_from;
  for (const int earlier : execution.cells[access.cell].order) {
    if (execution.events[earlier].fill == Fill::kFreed) return true;
    if (earlier == write) break;
  }
  return false;
}

}  // namespace

std::variant<Datum, Halt> Heap::allocate(const Datum& bytes, const Datum& alignment, Fill fill,
                                         int owner, int serial, int address_bits,
                                         const Moment& now) {
  // No architecture here has addresses of more bits.
  constexpr uint64_t kImpossibleBytes = uint64_t{1} << 57U;
  if (!bytes.is_known()) return halt_for(bytes);
  if (!alignment.is_known()) return halt_for(alignment);
  if (static_cast<uint64_t>(bytes.value) >= kImpossibleBytes) return Datum{};
  if (bytes.value > kMostObjectBytes || alignment.value > kMostObjectBytes ||
      !std::has_single_bit(static_cast<uint64_t>(alignment.value)))
    return Halt(Reason::kAllocationSize);
  // The constructor goes on in the heaps that follow its own, leaving out the stacks' numbers.
  const int number = owner * kBlocksPerOwner + serial + (serial - 1) / (kBlocksPerOwner - 1);
  if (number >= (owner == kBeforeThreads ? kOwners : owner + 1) * kBlocksPerOwner)
    return Halt(Reason::kAllocationCount);
  blocks_.push_back({kBlocks.start(number), bytes.value, fill, now});
  return Datum::pointer(blocks_.back().start, std::max<int64_t>(alignment.value, kUsualAlignment),
                        address_bits);
}

std::optional<Halt> Heap::compare(const Datum& one, const Datum& other, const Culprit& culprit) {
  const std::optional<int64_t> a = one.anchor();
  const std::optional<int64_t> b = other.anchor();
  if (!a || !b || region_of(*a) == region_of(*b)) return std::nullopt;
  if (kBlocks.holds(*a) && kBlocks.holds(*b)) comparisons_.push_back({*a, *b, culprit});
  // A run makes and destroys its states on the threads that race.
  if (kThreadLocals.holds(*a) && kThreadLocals.holds(*b) &&
      kThreadLocals.number_at(std::max(*a, *b)) >= kAfterThreads)
    return Reason::kSameThread;
  return std::nullopt;
}

const Heap::Block* Heap::block_at(int64_t address) const {
  const int64_t start = object_at(address);
  // The constructor's blocks come first and in order, and may be many.
  const auto guess =
      static_cast<size_t>(kBlocks.number_at(start) - kBeforeThreads * kBlocksPerOwner - 1);
  if (guess < blocks_.size() && blocks_[guess].start == start) return &blocks_[guess];
  const auto found = std::find_if(blocks_.rbegin(), blocks_.rend(),
                                  [&](const Block& block) { return block.start == start; });
  return found == blocks_.rend() ? nullptr : &*found;
}

const Heap::Free* Heap::free_of(int64_t address) const {
  const auto found = std::ranges::find(frees_, object_at(address), &Free::start);
  return found == frees_.end() ? nullptr : &*found;
}

std::optional<Finding> Heap::check_bounds(int64_t address, int bytes,
                                          const Culprit& culprit) const {
  const Block* block = block_at(address);
  if (block == nullptr) return Finding{Cause::kWildPointer, culprit};
  if (address >= block->start && address + bytes <= block->start + block->bytes)
    return std::nullopt;
  return Finding{Cause::kOutOfBounds,       culprit, name_in_heap(block->start),
                 block->made.culprit.where, {},      block->bytes};
}

Finding Heap::use_after(const Free& freed, int64_t address, const Culprit& culprit) {
  if (is_stack_block(address)) return {Cause::kUseAfterReturn, culprit};
  return {Cause::kUseAfterFree, culprit, name_in_heap(address), freed.made.culprit.where};
}

std::optional<Finding> Heap::find_double_free() const {
  for (const Free& each : frees_) {
    const Free* first = free_of(each.start);
    if (first != &each)
      return Finding{Cause::kDoubleFree, each.made.culprit, name_in_heap(each.start),
                     first->made.culprit.where};
  }
  return std::nullopt;
}

std::optional<Finding> Heap::find_misuse(const Execution& execution) const {
  for (int index = 0; index < execution.size(); ++index) {
    const Event& event = execution.events[index];
    if (event.thread == Event::kNone || event.cell == Event::kNone || event.fill != Fill::kNone)
      continue;
    const Cell& cell = execution.cells[event.cell];
    if (!kBlocks.holds(cell.address)) continue;
    const Culprit culprit = Culprit::of_thread(event.thread, event.where);
    if (auto finding = check_bounds(cell.address, cell.bytes, culprit)) return finding;
    const Free* freed = free_of(cell.address);
    if (freed == nullptr) continue;
    const Moment& made = freed->made;
    if (made.culprit.role == Culprit::Role::kConstructor ||
        (made.culprit.thread == event.thread ? index >= made.events
                                             : follows_poison(execution, index)))
      return use_after(*freed, cell.address, culprit);
  }
  return find_double_free();
}

bool Heap::may_reuse(int64_t freed, int64_t fresh, const Execution* execution) const {
  const Free* free = free_of(freed);
  const Block* block = block_at(fresh);
  if (free == nullptr || block == nullptr || is_stack_block(freed) || is_stack_block(fresh))
    return false;
  if (static_cast<size_t>(block - blocks_.data()) >= free->blocks) return true;
  const auto races = [](int64_t owner) { return owner < kAfterThreads; };
  const Culprit& freer = free->made.culprit;
  if (!races(kBlocks.number_at(fresh) / kBlocksPerOwner) || free->made.events < 0 ||
      freer.thread == block->made.culprit.thread)
    return false;
  return execution == nullptr || !leads_to(*execution, block->made, free->made);
}

std::optional<Unknown> Heap::find_reuse(const Execution* execution) const {
  for (size_t i = 0; !frees_.empty() && i < comparisons_.size(); ++i) {
    const Comparison& each = comparisons_[i];
    if (may_reuse(each.one, each.other, execution) || may_reuse(each.other, each.one, execution))
      return Unknown{Reason::kAddressReuse, each.culprit};
  }
  return std::nullopt;
}

void Heap::undo_to(const Mark& mark) {
  blocks_.resize(mark.blocks);
  frees_.resize(mark.frees);
  comparisons_.resize(mark.comparisons);
}

std::string name_in_heap(int64_t address) {
  const int number = kBlocks.number_at(address);
  const int owner = std::min(number / kBlocksPerOwner, kBeforeThreads);
  const int serial = number - owner * kBlocksPerOwner;
  std::string name = serial == 0 ? "stack" : fmt::format("block{}", serial);
  if (owner == kAfterThreads) name = "last." + name;
  if (owner < kAfterThreads) name = fmt::format("T{}.{}", owner, name);
  const int64_t offset = address - object_at(address);
  return offset == 0 ? name : fmt::format("{}{:+}", name, offset);
}

Halt halt_for(const Datum& datum) {
  switch (datum.doubt.reason) {
    case Ignorance::kUnwritten:
      return Cause::kUnwritten;
    case Ignorance::kFreed:
      return Cause::kUseAfterFree;
    case Ignorance::kWeakSymbol:
      return Reason::kWeakSymbol;
    case Ignorance::kAddress:
      return Reason::kAddressBits;
    default:
      return Reason::kUndefinedValue;
  }
}

std::optional<Halt> check_pointer(const Datum& address) {
  if (address.is_pointer()) return std::nullopt;
  if (!address.is_known()) return halt_for(address);
  // A member of a null pointer, or the object that holds one.
  const bool is_null = address.value > -kLowestAddress && address.value < kLowestAddress;
  return is_null ? Cause::kNullPointer : Cause::kWildPointer;
}

std::optional<Halt> check_free(const Datum& address) {
  if (!address.is_known() && !address.is_pointer()) return halt_for(address);
  const bool is_block = address.is_pointer() && kBlocks.holds(address.value) &&
                        address.value == object_at(address.value);
  return is_block ? std::nullopt : std::optional<Halt>(Cause::kBadFree);
}

}  // namespace fenceline::model
