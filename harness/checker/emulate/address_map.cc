#include "checker/emulate/address_map.h"

#include <fmt/format.h>

namespace fenceline::emulate {

using namespace model;

AddressMap::AddressMap(const LinkedCode& code, StateType state)
    : library_(code.library()), address_bits_(code.table().address_bits), state_(std::move(state)) {
  for (const char* name : {"4cout", "4cerr", "4clog", "3cin"}) {
    for (const std::string& symbol :
         {fmt::format("_ZSt{}", name), fmt::format("_ZNSt3__1{}E", name)}) {
      if (const std::optional<int64_t> address = library_.address_of(symbol))
        streams_.push_back(*address);
    }
  }
}

Datum AddressMap::pointer(int64_t address) const {
  int64_t alignment = kUsualAlignment;
  if (kImage.holds(address) || kThreadLocals.holds(address)) alignment = kPageAlignment;
  if (kLocations.holds(address)) alignment = state_.alignment;
  if (const Block* block = kBlocks.holds(address) ? block_at(address) : nullptr)
    alignment = block->alignment;
  return Datum::pointer(address, alignment, address_bits_);
}

std::optional<int64_t> AddressMap::allocate(const Block& block) {
  const std::array<int64_t, 6> key = {block.owner,     block.serial,    block.bytes,
                                      block.alignment, block.is_zeroed, block.where.line};
  if (const auto known = starts_.find(key); known != starts_.end()) return known->second;
  // The constructor goes on in the heaps that follow its own.
  const int number = block.owner * kBlocksPerOwner + ++counts_[block.owner];
  if (number >= (block.owner == kBeforeThreads ? kOwners : block.owner + 1) * kBlocksPerOwner)
    return std::nullopt;
  blocks_[kBlocks.start(number)] = block;
  return starts_[key] = kBlocks.start(number);
}

const AddressMap::Block* AddressMap::block_at(int64_t address) const {
  const auto found = blocks_.find(object_at(address));
  return found == blocks_.end() ? nullptr : &found->second;
}

int64_t AddressMap::stand_in_for(int64_t address) {
  const auto index = std::ranges::find(stood_for_, address) - stood_for_.begin();
  if (index == std::ssize(stood_for_)) stood_for_.push_back(address);
  return kStandIns.start(0) + 8 * index;
}

bool AddressMap::is_standard_stream(int64_t address) const {
  constexpr int64_t kLeastBytes = 160;
  return std::ranges::any_of(
      streams_, [&](int64_t start) { return address >= start && address < start + kLeastBytes; });
}

Datum AddressMap::initial(int64_t address, int bytes) const {
  return initial_.read(address, bytes, [&](int64_t at, int size) { return as_loaded(at, size); });
}

Datum AddressMap::as_loaded(int64_t address, int bytes) const {
  if (kImage.holds(address)) {
    if (library_.import_at(address) == "__stack_chk_guard") return {};
    return loaded_datum(library_, address, bytes, address_bits_);
  }
  if (kThreadLocals.holds(address)) return thread_local_as_loaded(address, bytes);
  const Block* block = kBlocks.holds(address) ? block_at(address) : nullptr;
  // A run clears a state before it makes it. Just before a block is the record of its free.
  if (!kStacks.holds(address) &&
      (block == nullptr || block->is_zeroed || address < object_at(address)))
    return {};
  const Datum datum = unwritten(Ignorance::kUnwritten, address, bytes);
  unwritten_.try_emplace(uint64_t{datum.doubt.symbol}, address);
  return datum;
}

// The stack protector's word is near the thread pointer on some architectures, and is 0 here.
Datum AddressMap::thread_local_as_loaded(int64_t address, int bytes) const {
  const int64_t offset = address - object_at(address);
  for (const Library::Image& image : library_.images()) {
    const int64_t inside = offset - image.locals;
    if (inside >= 0 && inside < image.first_local_bytes)
      return loaded_datum(
          library_, image.first_locals + inside,
          static_cast<int>(std::min<int64_t>(bytes, image.first_local_bytes - inside)),
          address_bits_);
  }
  return {};
}

std::optional<int64_t> AddressMap::source_of_unwritten(const Datum& datum) const {
  const auto found = unwritten_.find(datum.doubt.symbol);
  return found == unwritten_.end() ? std::nullopt : std::optional(found->second);
}

std::string AddressMap::name_of(int64_t address) const {
  int64_t offset = address - object_at(address);
  std::string name = "memory";
  if (address == 0) return "its own memory";
  if (kStandIns.holds(address)) {
    if (offset < 0) return "keys";
    const int64_t object = stood_for_.at(offset / 8);
    const int64_t part = object - object_at(object);
    if (!kThreadLocals.holds(object) || part > 8) return name_of(object) + ".waiters";
    return fmt::format("T{}.{}", kThreadLocals.number_at(object), part == 0 ? "started" : "ended");
  }
  if (kLocations.holds(address)) {
    auto member = state_.members.upper_bound(offset);
    name = member == state_.members.begin() ? "state"
                                            : (--member, offset -= member->first, member->second);
  } else if (const Block* block = kBlocks.holds(address) ? block_at(address) : nullptr) {
    name = fmt::format("block{}", block->serial);
    if (block->owner == kAfterThreads) name = "last." + name;
    if (block->owner < kAfterThreads) name = fmt::format("T{}.{}", block->owner, name);
  } else if (kImage.holds(address)) {
    offset = 0;
    name = library_.name_of(address, &offset);
    if (name.empty()) return fmt::format("global+{:#x}", address - kCodeStart);
  } else if (kStacks.holds(address)) {
    name = fmt::format("T{}.stack", kStacks.number_at(address));
  } else if (kThreadLocals.holds(address)) {
    name = fmt::format("T{}.locals", kThreadLocals.number_at(address));
    offset -= offset >= kFirstThreadLocal ? kFirstThreadLocal : 0;
  }
  return offset == 0 ? name : fmt::format("{}{:+}", name, offset);
}

std::string AddressMap::name_of_pointee(int64_t address) const {
  return kImage.holds(address) && library_.name_of(address).empty() ? "" : name_of(address);
}

}  // namespace fenceline::emulate
