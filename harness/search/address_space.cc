#include "search/address_space.h"

#include <algorithm>

namespace fenceline::model {
int AddressSpace::location_of(int64_t word) const {
  if (test_.native && kBlocks.holds(word)) return kHeapLocation;
  const int location = kLocations.number_at(word);
  return location < std::ssize(test_.locations) ? location : -1;
}

int64_t AddressSpace::word_of(const Value& value) const {
  if (!value.is_address()) return value.number;
  return start_of(static_cast<int>(test_.find_location(value.location) - test_.locations.data())) +
         value.number;
}

// As a run lays them out. A member of a group may start anywhere. If a table updates the word that
// holds it, which leaves the other members as they are, it is judged as if it were alone there.
int64_t AddressSpace::alignment_of(const Location& location) const {
  if (test_.native) return subject_->state_alignment;
  if (!test_.is_grouped(location.name)) return location.alignment();
  return test_.is_portable() && !contains(test_.escaping_locations(), location.name) ? 4 : 1;
}

Datum AddressSpace::datum_of(const Value& value) const {
  const int bits = subject_ == nullptr ? 47 : subject_->address_bits;
  if (value.is_address())
    return Datum::pointer(word_of(value), alignment_of(*test_.find_location(value.location)), bits);
  return subject_ != nullptr && subject_->is_code ? datum_in_code(value.number, bits)
                                                  : Datum{value.number};
}

int AddressSpace::size_of(int location) const {
  const Location& found = test_.locations[location];
  return !test_.is_portable() && test_.has_own_word(found) ? 8 : found.bytes();
}

bool AddressSpace::is_one_cell(int location) const {
  const int count = static_cast<int>(test_.locations.size());
  return count <= 64 && location < count && !test_.locations[location].is_array &&
         (divided >> location & 1U) == 0;
}

int64_t AddressSpace::misalignment(int64_t address) const {
  const int location = location_of(address);
  int64_t offset = address - object_at(address);
  for (const Group& group : test_.groups) {
    const auto member =
        std::find(group.locations.begin(), group.locations.end(), test_.locations[location].name);
    if (member == group.locations.end()) continue;
    const std::vector<int> offsets = test_.offsets_in(group);
    offset += offsets[member - group.locations.begin()];
    if (group.kind == Group::Kind::kStraddle) offset -= offsets.back() / 2;
  }
  return offset & 15;
}

bool AddressSpace::may_coincide(const Datum& one, const Datum& other) const {
  const auto has_left = [&](const Datum& pointer) {
    const int location = kLocations.number_at(pointer.value);
    const int64_t offset = pointer.value - object_at(pointer.value);
    return location >= 0 && (offset < 0 || offset > size_of(location));
  };
  return !test_.native && one.is_pointer() && other.is_pointer() &&
         region_of(one.value) != region_of(other.value) && (has_left(one) || has_left(other));
}

Datum AddressSpace::initial(int64_t address, int bytes, bool is_zeroed) const {
  if (test_.native) {
    const FirstState& first = *subject_->first_state;
    const Heap::Block* block = kBlocks.holds(address) ? first.heap.block_at(address) : nullptr;
    // A run clears a state before it makes it.
    is_zeroed =
        is_zeroed || !kBlocks.holds(address) || (block != nullptr && block->fill == Fill::kZeros);
    const auto missing = [&](int64_t at, int size) {
      return is_zeroed ? Datum{} : unwritten(Ignorance::kUnwritten, at, size);
    };
    const auto store = first.memory.find(region_of(address));
    if (store == first.memory.end()) return missing(address, bytes);
    return store->second.read(address, bytes, missing);
  }
  const Location& location = test_.locations[location_of(address)];
  const int width = location.type.bytes;
  Datum whole;
  for (int done = 0, size = 0; done < bytes; done += size) {
    const auto at = static_cast<int>(address - object_at(address)) + done;
    size = std::min(bytes - done, width - at % width);
    if (at >= location.bytes()) break;
    whole = whole.with_part(done, datum_of(location.initial[at / width]).part(at % width, size));
  }
  return whole;
}

std::optional<Datum> AddressSpace::constant(int64_t address, int bytes) const {
  if (!subject_->library) return std::nullopt;
  return constant_in(*subject_->library, address, bytes, subject_->address_bits);
}

Value AddressSpace::value_of(int64_t word, Type type) const {
  const int location = location_of(word);
  if (location < 0 || kBlocks.holds(word)) return {type.wrap(word)};
  return {word - start_of(location), test_.locations[location].name};
}

std::string AddressSpace::name_of(int64_t address) const {
  if (kBlocks.holds(address)) return name_in_heap(address);
  const Value value = value_of(address, {});
  const Location* location = test_.find_location(value.location);
  if (location != nullptr && test_.native) {
    auto member = location->members.upper_bound(value.number);
    if (member == location->members.begin()) return fenceline::spell(value);
    --member;
    return fenceline::spell({value.number - member->first, member->second});
  }
  if (location == nullptr || !location->is_array || value.number % location->type.bytes != 0)
    return fenceline::spell(value);
  return location->name + "[" + std::to_string(value.number / location->type.bytes) + "]";
}

std::string AddressSpace::spell(const Datum& datum, Type type) const {
  if (datum.is_known()) return fenceline::spell({type.wrap(datum.value)});
  if (datum.doubt.reason == Ignorance::kUnwritten) return "(unwritten)";
  if (datum.doubt.reason == Ignorance::kFreed) return "(freed)";
  if (!datum.is_pointer()) return datum.anchor() ? "(tagged pointer)" : "?";
  if (kBlocks.holds(datum.value)) return name_in_heap(datum.value);
  return location_of(datum.value) < 0 ? "(pointer)" : fenceline::spell(value_of(datum.value, type));
}

}  // namespace fenceline::model
