#include "checker/lift/state_space.h"

namespace fenceline::model {

Datum StateSpace::initial(int64_t address, int bytes, bool is_zeroed) const {
  const Heap::Block* block = kBlocks.holds(address) ? first_->heap.block_at(address) : nullptr;
  // A run clears a state before it makes it.
  is_zeroed =
      is_zeroed || !kBlocks.holds(address) || (block != nullptr && block->fill == Fill::kZeros);
  const auto missing = [&](int64_t at, int size) {
    return is_zeroed ? Datum{} : unwritten(Ignorance::kUnwritten, at, size);
  };
  const auto store = first_->memory.find(region_of(address));
  if (store == first_->memory.end()) return missing(address, bytes);
  return store->second.read(address, bytes, missing);
}

bool StateSpace::is_in_bounds(int64_t address, int bytes) const {
  const int64_t offset = address - object_at(address);
  return kBlocks.holds(address) ||
         (offset >= 0 && offset + bytes <= test_.locations[kStateLocation].bytes());
}

std::string StateSpace::name_of(int64_t address) const {
  if (kBlocks.holds(address)) return name_in_heap(address);
  const Value value = value_of(address, {});
  const std::map<int64_t, std::string>& members = test_.locations[kStateLocation].members;
  auto member = members.upper_bound(value.number);
  if (!value.is_address() || member == members.begin()) return spell(value);
  --member;
  return spell({value.number - member->first, member->second});
}

}  // namespace fenceline::model
