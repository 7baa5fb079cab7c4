#include "checker/decode/address_space.h"

#include <algorithm>

namespace fenceline::model {

int AddressSpace::location_of(int64_t word) const {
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
  if (!test_.is_grouped(location.name)) return location.alignment();
  return !test_.is_assembly() && !contains(test_.escaping_locations(), location.name) ? 4 : 1;
}

Datum AddressSpace::datum_of(const Value& value) const {
  const int64_t number = value.number;
  if (value.is_address())
    return Datum::pointer(word_of(value), alignment_of(*test_.find_location(value.location)),
                          address_bits());
  if (code_ && kImage.holds(number)) return Datum::pointer(number, kPageAlignment, address_bits());
  const bool is_threads_own = code_ && (kStacks.holds(number) || kThreadLocals.holds(number));
  return is_threads_own ? Datum::pointer(number, kUsualAlignment, address_bits()) : Datum{number};
}

int AddressSpace::size_of(int location) const {
  const Location& found = test_.locations[location];
  return test_.is_assembly() && test_.has_own_word(found) ? 8 : found.bytes();
}

bool AddressSpace::is_one_cell(int location, LocationBits divided) const {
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
  return one.is_pointer() && other.is_pointer() && region_of(one.value) != region_of(other.value) &&
         (has_left(one) || has_left(other));
}

bool AddressSpace::starts_with_pointers() const { return !test_.escaping_locations().empty(); }

bool AddressSpace::is_widened(int64_t address, int bytes) const {
  return !test_.is_assembly() && bytes == 4 &&
         test_.locations[location_of(address)].type.bytes < bytes;
}

bool AddressSpace::is_in_bounds(int64_t address, int bytes) const {
  const int64_t offset = address - object_at(address);
  return offset >= 0 && offset + bytes <= size_of(location_of(address)) &&
         (offset % bytes == 0 || test_.is_assembly() || (code_ && code_->has_tearing));
}

// A portable test may also hold the address just past a location.
bool AddressSpace::is_observable(int64_t address) const {
  const int location = location_of(address);
  const int64_t offset = address - object_at(address);
  return location >= 0 && offset >= 0 &&
         offset < size_of(location) + (!test_.is_assembly() ? 1 : 0);
}

Datum AddressSpace::initial(int64_t address, int bytes) const {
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

Datum loaded_datum(const Library& library, int64_t address, int bytes, int address_bits) {
  const int64_t slot = address & -8;
  const auto offset = static_cast<int>(address - slot);
  const Library::Slot held = library.slot_at(slot);
  const std::optional<int64_t> number = library.initial(address, bytes);
  if (!number) return unwritten(Ignorance::kUndefined, address, bytes);
  if (held == Library::Slot::kNumber) return {*number};
  const int64_t target = library.initial(slot, 8).value_or(0);
  const Ignorance why =
      held == Library::Slot::kWeak ? Ignorance::kWeakSymbol : Ignorance::kUndefined;
  const Datum whole = held == Library::Slot::kAddress
                          ? Datum::pointer(target, kPageAlignment, address_bits)
                          : Datum::unknown(why, target);
  return offset + bytes <= 8 ? whole.part(offset, bytes) : Datum::unknown(Ignorance::kUndefined);
}

std::optional<Datum> AddressSpace::constant(int64_t address, int bytes) const {
  const Library* library = code_ ? code_->library.get() : nullptr;
  if (library == nullptr || !library->constant(address, bytes)) return std::nullopt;
  return loaded_datum(*library, address, bytes, address_bits());
}

Value AddressSpace::value_of(int64_t word, Type type) const {
  const int location = location_of(word);
  if (location < 0) return {type.wrap(word)};
  return {word - start_of(location), test_.locations[location].name};
}

std::string AddressSpace::name_of(int64_t address) const {
  const Value value = value_of(address, {});
  const Location* location = test_.find_location(value.location);
  if (location == nullptr || !location->is_array || value.number % location->type.bytes != 0)
    return spell(value);
  return location->name + location->suffix_of(value.number / location->type.bytes);
}

Failure AddressSpace::failure_of(const Halt& halt, const Culprit& culprit,
                                 const std::string& object, const Datum& operand) const {
  if (const auto* cause = std::get_if<Finding::Cause>(&halt))
    return Finding{*cause, culprit, object};
  const auto reason = std::get<Reason>(halt);
  if (!code_ || !code_->library) return Unknown{reason, culprit, object};
  if (reason == Reason::kGlobal)
    return Unknown{reason, culprit, code_->library->name_of(operand.value)};
  const std::string import = code_->library->import_at(operand.value);
  if (reason == Reason::kJumpTarget && !import.empty())
    return Unknown{Reason::kCall, culprit, demangled(import)};
  return Unknown{reason, culprit, object};
}

}  // namespace fenceline::model
