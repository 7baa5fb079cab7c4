#include "checker/search/pieces.h"

#include <algorithm>

namespace fenceline::model {
namespace {

bool is_indivisible(const step::Access& access) {
  return ((access.tags.read | access.tags.write) &
          (tag::kExclusive | tag::kRmw | tag::kA | tag::kQ | tag::kL)) != 0;
}

}  // namespace

std::optional<Halt> Splitter::check(const Datum& pointer, const step::Access& access,
                                    int bytes) const {
  using enum Finding::Cause;
  if (const std::optional<Halt> why = check_pointer(pointer)) return why;
  const int64_t address = pointer.value;
  if (space_.location_of(address) < 0) return kWildPointer;
  const bool is_widened = ((access.tags.read | access.tags.write) & tag::kExclusive) != 0 &&
                          space_.is_widened(address, bytes);
  if (!space_.is_in_bounds(address, is_widened ? 1 : bytes)) return kOutOfBounds;
  const int64_t skew = space_.misalignment(address);
  if (is_widened || skew % bytes == 0) return std::nullopt;
  const std::optional<Tearing>& tearing = subject_.tearing;
  if (!tearing && subject_.is_code) return Reason::kMisaligned;
  if (tearing && tearing->faults && is_indivisible(access) &&
      skew % tearing->whole_within + bytes > tearing->whole_within)
    return kMisaligned;
  return std::nullopt;
}

bool Splitter::is_torn(int64_t address, const step::Access& access) const {
  if (!subject_.tearing || access.is_fence()) return false;
  const int64_t skew = space_.misalignment(address);
  const int block = subject_.tearing->whole_within;
  return skew % access.type.bytes != 0 && skew % block + access.type.bytes > block &&
         !is_indivisible(access);
}

Grouping Splitter::grouping_of_piece(int64_t address, const step::Access& access,
                                     int offset) const {
  if (offset == 0 && access.grouping != Grouping::kSameAccess) return access.grouping;
  const int64_t skew = space_.misalignment(address) + offset;
  const bool is_whole = offset == 0
                            ? skew % (2L * access.type.bytes) == access.type.bytes
                            : !is_torn(address, access) || skew % subject_.tearing->torn_into != 0;
  return is_whole ? Grouping::kSameAccess : Grouping::kSameInstruction;
}

int Splitter::size_of_piece(int64_t address, const step::Access& access, int offset, int bytes) {
  const int64_t start = address + offset;
  int64_t end = address + bytes;
  if (const auto cut = known_.addresses.upper_bound(start); cut != known_.addresses.end())
    end = std::min(end, *cut);
  if (is_torn(address, access)) {
    const int block = subject_.tearing->torn_into;
    end = std::min(end, start + block - space_.misalignment(start) % block);
  }
  const LocationBits location = location_bit(space_.location_of(start));
  if (end - start < bytes && (known_.divided & location) == 0) {
    found_.divided |= location;
    throw Restart{};
  }
  return static_cast<int>(end - start);
}

std::optional<int> Splitter::find_cell(const Execution& execution, int64_t address, int bytes) {
  const int64_t end = address + bytes;
  const int location = space_.location_of(address);
  for (int index = 0; index < std::ssize(execution.cells); ++index) {
    const Cell& cell = execution.cells[index];
    if (cell.location != location) continue;
    if (cell.address == address && cell.bytes == bytes) return index;
    const bool overlaps = cell.address < end && address < cell.address + cell.bytes;
    if (overlaps && !subject_.tearing)
      throw Unknown{Reason::kMixedSizes, {}, space_.name_of(cell.address)};
    if (overlaps) found_.addresses.insert({address, end, cell.address, cell.address + cell.bytes});
    if (!overlaps && !space_.is_one_cell(location, known_.divided)) continue;
    found_.divided |= location_bit(location);
    throw Restart{};
  }
  return std::nullopt;
}

}  // namespace fenceline::model
