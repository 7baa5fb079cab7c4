// How the explorer cuts accesses into pieces, so that any two pieces are the same bytes or share
// none.
#include <algorithm>

#include "search/explorer.h"

namespace fenceline::model {

constexpr Tags kIndivisible = tag::kExclusive | tag::kRmw | tag::kA | tag::kQ | tag::kL;

// The bounds of a block of the heap are checked when the execution is whole.
std::optional<Halt> Explorer::fault_of(int thread, int bytes) const {
  using enum Finding::Cause;
  const Word& pointer = cores_[thread].input(0);
  if (const std::optional<Halt> why = check_pointer(pointer)) return why;
  const int64_t address = pointer.value;
  const int location = space_.location_of(address);
  if (location < 0) return kWildPointer;
  const int64_t offset = address - object_at(address);
  const Tags tags = cores_[thread].step().tags[0] | cores_[thread].step().tags[1];
  if (!kBlocks.holds(address)) {
    // Where bytes cannot be reserved, a table updates the word that holds them, which is always
    // there.
    const bool is_widened = subject_.test->is_portable() && (tags & tag::kExclusive) != 0 &&
                            bytes == 4 && subject_.test->locations[location].type.bytes < bytes;
    if (offset < 0 || offset + (is_widened ? 1 : bytes) > space_.size_of(location))
      return kOutOfBounds;
    if (is_widened) return std::nullopt;
  }
  const int64_t skew = space_.misalignment(address);
  const std::optional<Tearing>& tearing = subject_.tearing;
  if (!tearing) {
    if (subject_.test->is_portable() && !subject_.test->native && offset % bytes != 0)
      return kOutOfBounds;
    if (subject_.is_code && skew % bytes != 0) return Unknown::Reason::kMisaligned;
  } else if (tearing->faults && (tags & kIndivisible) != 0 && skew % bytes != 0 &&
             skew % tearing->whole_within + bytes > tearing->whole_within) {
    return kMisaligned;
  }
  return std::nullopt;
}

bool Explorer::is_torn(int thread) const {
  const Step& step = cores_[thread].step();
  if (!subject_.tearing || step.operation == Operation::kFence) return false;
  const int64_t skew = space_.misalignment(cores_[thread].input(0).value);
  const int block = subject_.tearing->whole_within;
  return skew % step.type.bytes != 0 && skew % block + step.type.bytes > block &&
         ((step.tags[0] | step.tags[1]) & kIndivisible) == 0;
}

Bond Explorer::bond_at(int thread, int offset) const {
  const Step& step = cores_[thread].step();
  if (offset == 0 && step.bond != Bond::kAccess) return step.bond;
  const int64_t skew = space_.misalignment(cores_[thread].input(0).value) + offset;
  const bool is_whole = offset == 0 ? skew % (2L * step.type.bytes) == step.type.bytes
                                    : !is_torn(thread) || skew % subject_.tearing->torn_into != 0;
  return is_whole ? Bond::kAccess : Bond::kInstruction;
}

int Explorer::cell_at(int thread, int offset, int bytes) {
  const int64_t address = cores_[thread].input(0).value + offset;
  int64_t end = address + bytes - offset;
  if (const auto cut = known_->cuts.upper_bound(address); cut != known_->cuts.end())
    end = std::min(end, *cut);
  if (is_torn(thread)) {
    const int block = subject_.tearing->torn_into;
    end = std::min(end, address + block - space_.misalignment(address) % block);
  }
  const LocationBits location = location_bit(space_.location_of(address));
  if (end - address < bytes && (space_.divided & location) == 0) {
    learnt_.divided |= location;
    throw Abandoned{};
  }
  return cell_for(address, static_cast<int>(end - address));
}

// A cell, and its initial write, come into being at its first access.
int Explorer::cell_for(int64_t address, int bytes) {
  const int64_t end = address + bytes;
  const int location = space_.location_of(address);
  std::vector<Cell>& cells = execution_.cells;
  for (int index = 0; index < std::ssize(cells); ++index) {
    const Cell& cell = cells[index];
    if (cell.location != location) continue;
    if (cell.address == address && cell.address + cell.bytes == end) return index;
    const bool overlaps = cell.address < end && address < cell.address + cell.bytes;
    if (overlaps && !subject_.tearing)
      throw Unknown{Unknown::Reason::kMixedSizes, {}, space_.name_of(cell.address)};
    if (overlaps) learnt_.cuts.insert({address, end, cell.address, cell.address + cell.bytes});
    if (!overlaps && !space_.is_one_cell(location)) continue;
    learnt_.divided |= location_bit(location);
    throw Abandoned{};
  }
  const int index = static_cast<int>(cells.size());
  Event first{.tags = tag::kWrite | tag::kInitial, .cell = index};
  first.set(initial(address, bytes));
  cells.push_back({address, bytes, location, {push(first)}});
  return index;
}

void Explorer::forget_cell(size_t cells) {
  if (execution_.cells.size() == cells) return;
  pop();
  execution_.cells.pop_back();
}

}  // namespace fenceline::model
