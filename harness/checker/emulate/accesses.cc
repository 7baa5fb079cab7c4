// A thread's accesses: those to shared bytes are events, and the rest happen in its own memory.
#include "checker/emulate/cpu.h"

namespace fenceline::emulate {
namespace {

using namespace model;
using Cause = Finding::Cause;

// Those bytes of the value.
Datum part_of(const Cpu::Value& value, int offset, int bytes) {
  const int first = std::min(bytes, 8 - offset % 8);
  const Datum low = value.at(offset / 8).part(offset % 8, first);
  return first == bytes ? low : low.with_part(first, value[1].part(0, bytes - first));
}

}  // namespace

std::optional<Position> Cpu::freed_at(int64_t block) {
  if (!process_->lessons.has_frees()) return std::nullopt;
  const int64_t site = read_own({{{block - 8}}})[0].value;
  return site == 0 ? std::nullopt : std::optional(process_->free_sites[site - 1]);
}

void Cpu::check(const Access& access, bool writes) {
  use(access.address);
  if (const std::optional<Halt> why = check_pointer(access.address)) halt(*why, "", access.address);
  const int64_t address = access.address.value;
  const int64_t offset = address - object_at(address);
  const AddressMap& map = process_->map;
  if (kStacks.holds(address)) {
    const int owner = kStacks.number_at(address);
    if (owner != thread_ && (phase_ == Phase::kLast || owner >= kAfterThreads))
      halt(Cause::kUseAfterReturn);
    if (offset < -kMostObjectBytes) halt(Reason::kCodeSize);
  } else if (kBlocks.holds(address)) {
    const AddressMap::Block* block = map.block_at(address);
    if (block == nullptr) halt(Cause::kWildPointer);
    if (offset < 0 || offset + access.bytes > block->bytes)
      fail(Finding{Cause::kOutOfBounds,
                   culprit,
                   map.name_of(object_at(address)),
                   block->where,
                   {},
                   block->bytes});
    if (const std::optional<Position> site = freed_at(object_at(address)))
      fail(Finding{Cause::kUseAfterFree, culprit, map.name_of(address), *site});
  } else if (kLocations.holds(address)) {
    if (offset < 0 || offset + access.bytes > map.state_bytes()) halt(Cause::kOutOfBounds);
  } else if (kImage.holds(address)) {
    const Library& library = process_->code.library();
    if (map.is_standard_stream(address)) halt(Reason::kCall, "a part of <iostream>");
    if (writes && library.constant(address, 1)) halt(Cause::kReadOnly);
    if (address < kImportsStart && library.image_at(address) == nullptr) halt(Cause::kWildPointer);
  } else if (!kThreadLocals.holds(address) && !kStandIns.holds(address)) {
    halt(Cause::kWildPointer);
  }
  const std::optional<Tearing>& tearing = process_->tearing;
  const Tags indivisible = tag::kExclusive | tag::kRmw | tag::kA | tag::kQ | tag::kL;
  if ((access.tags & indivisible) != 0 && address % access.bytes != 0) {
    if (!tearing) halt(Reason::kMisaligned);
    if (tearing->faults && address % tearing->whole_within + access.bytes > tearing->whole_within)
      halt(Cause::kMisaligned);
  }
  const bool is_global =
      kImage.holds(address) || (kThreadLocals.holds(address) && offset >= kFirstThreadLocal);
  if (writes && is_global) process_->changes_globals = true;
}

// What the threads have left there. Each lookup is a read of its own, and is made once.
Datum Cpu::read_final(int64_t address, int bytes) {
  if (phase_ != Phase::kLast || kStacks.holds(address) ||
      !process_->sharing.is_written(address, bytes))
    return process_->map.initial(address, bytes);
  stop_at({.kind = Node::Kind::kRead, .address = address, .bytes = bytes});
}

Cpu::Value Cpu::read_own(const Access& access) {
  const auto missing = [&](int64_t at, int bytes) { return read_final(at, bytes); };
  Value value;
  for (int at = 0; at < access.bytes; at += 8) {
    Word& word = value.at(at / 8);
    word = state_.memory.read(access.address.value + at, std::min(access.bytes - at, 8), missing,
                              &process_->origins);
    word.depend_on(access.address, process_->origins);
    if (word.doubt.reason == Ignorance::kUnwritten) last_unwritten_ = culprit.where;
  }
  return value;
}

std::optional<Node> Cpu::event_for(const Access& access, bool writes) {
  const int64_t address = access.address.value;
  if (phase_ != Phase::kRacing ||
      (kImage.holds(address) && process_->code.library().constant(address, 1)))
    return std::nullopt;
  const bool is_ordered = access.is_ordered || access.tags != 0;
  const std::optional<Tearing>& tearing = process_->tearing;
  int whole_within = access.whole_within;
  const int size = std::min(access.bytes, whole_within);
  if (address % size != 0 && !is_ordered && whole_within > 1 &&
      (!tearing || address % tearing->whole_within + size > tearing->whole_within))
    whole_within = tearing ? tearing->torn_into : 1;
  // One that is torn by its misalignment has a cell for each part that can be seen alone.
  const int step = whole_within < size ? whole_within : access.bytes;
  bool is_shared = false;
  for (int at = 0, bytes = 0; at < access.bytes; at += bytes) {
    bytes =
        step == access.bytes
            ? step
            : static_cast<int>(std::min<int64_t>(access.bytes - at, step - (address + at) % step));
    is_shared |= process_->sharing.note(address + at, bytes, {thread_, writes, is_ordered});
  }
  if (!is_shared) return std::nullopt;
  Node node{
      .kind = writes ? Node::Kind::kWrite : Node::Kind::kRead,
      .address = address,
      .bytes = access.bytes,
      .tags = access.tags,
      .address_from = access.address.from,
      .grouping = state_.events > events_before_instruction_ ? access.grouping : Grouping::kNone,
      .whole_within = address % size != 0 && whole_within >= size ? 0 : whole_within};
  process_->sharing.for_each_extent(address, access.bytes, [&](const Sharing::Extent& extent) {
    node.cells.push_back(process_->cell_for(extent));
  });
  return node.cells.empty() ? std::nullopt : std::optional(std::move(node));
}

Cpu::Value Cpu::load(const Access& access) {
  return logged([&] {
    check(access, false);
    std::optional<Node> event = event_for(access, false);
    if (!event) {
      note_use_as_address(access.address);
      return read_own(access);
    }
    asked_ = access;
    stop_at(std::move(*event));
  });
}

void Cpu::take_answer(const Branch& taken) {
  const Node& node = *taken.from;
  if (node.kind == Node::Kind::kChoice) return log_.push_back({Word{{taken.variant}, {}, 0, true}});
  if (phase_ == Phase::kLast)
    return state_.memory.write(node.address, node.bytes, {taken.values[0]});
  const Origin own = process_->origins.only(node.index);
  Value value = read_own(asked_);
  Memory whole;
  for (int at = 0; at < node.bytes; at += 8)
    whole.write(node.address + at, std::min(node.bytes - at, 8), value.at(at / 8));
  int shared_bytes = 0;
  bool is_contended = false;
  for (size_t i = 0; i < node.cells.size(); ++i) {
    const Cell& cell = process_->cells[node.cells[i]];
    whole.write(cell.address, cell.bytes, {taken.values[i]});
    shared_bytes += cell.bytes;
    is_contended = is_contended || cell.is_contended;
    // A round that reads freed memory must be seen, even if nothing comes of it.
    if (taken.values[i].doubt.reason == Ignorance::kFreed) ++state_.effects;
  }
  for (int at = 0; at < node.bytes; at += 8) {
    Word& word = value.at(at / 8);
    if (shared_bytes == node.bytes) word = {};
    static_cast<Datum&>(word) = whole.read(node.address + at, std::min(node.bytes - at, 8),
                                           [](int64_t, int) { return Datum{}; });
    word.depend_on({{}, {own, own}, 0, is_contended}, process_->origins);
    if (word.doubt.reason == Ignorance::kUnwritten) last_unwritten_ = culprit.where;
  }
  log_.push_back(value);
  loose_reads_.push_back(&taken);
}

void Cpu::store(const Access& access, const Value& value) {
  if (is_replaying()) return;
  check(access, true);
  const int64_t address = access.address.value;
  std::optional<Node> event = event_for(access, true);
  const auto write_own = [&](int from, int to) {
    for (int at = from, bytes = 0; at < to; at += bytes) {
      bytes = std::min(to - at, 8 - at % 8);
      Word word = value.at(at / 8);
      if (at % 8 != 0) static_cast<Datum&>(word) = word.part(at % 8, bytes);
      // What is read back depends on the address as well.
      word.depend_on(access.address, process_->origins);
      state_.memory.write(address + at, bytes, word);
    }
  };
  if (!event) {
    note_use_as_address(access.address);
    return write_own(0, access.bytes);
  }
  std::vector<Datum> values;
  int done = 0;
  for (const int number : event->cells) {
    const Cell& cell = process_->cells[number];
    const auto offset = static_cast<int>(cell.address - address);
    write_own(std::exchange(done, offset + cell.bytes), offset);
    values.push_back(part_of(value, offset, cell.bytes));
  }
  write_own(done, access.bytes);
  for (const Word& word : value) use(word);
  event->data_from = process_->origins.join(value[0].from, value[1].from);
  event->is_paired = access.is_paired && last_->from != nullptr && last_->from->is_read() &&
                     last_->from->cells == event->cells;
  add_write(std::move(*event), std::move(values));
}

// An allocator may write to a block as soon as it is freed, and need not fence. So a free is a
// plain write of "poison" to what other threads use, and the model says whether their accesses can
// follow.
void Cpu::free_cells(const Word& first, int64_t bytes) {
  if (is_replaying() || phase_ != Phase::kRacing) return;
  Grouping grouping = Grouping::kNone;
  process_->sharing.for_each_extent(first.value, bytes, [&](const Sharing::Extent& extent) {
    if (!extent.is_contended) return;
    add_write({.kind = Node::Kind::kWrite,
               .address = extent.address,
               .bytes = extent.bytes,
               .cells = {process_->cell_for(extent)},
               .address_from = first.from,
               .grouping = std::exchange(grouping, Grouping::kSameInstruction),
               .is_free = true},
              {Datum::unknown(Ignorance::kFreed).part(0, extent.bytes)});
  });
}

}  // namespace fenceline::emulate
