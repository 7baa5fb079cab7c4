// The objects of a process, and what they hold before any thread has run.
#pragma once

#include <map>
#include <unordered_map>

#include "checker/decode/address_space.h"
#include "checker/decode/linked_code.h"
#include "checker/emulate/memory.h"

namespace fenceline::emulate {

// A test's one object of the type that its `state` describes.
struct StateType {
  int64_t bytes = 0;
  int64_t alignment = model::kUsualAlignment;
  std::map<int64_t, std::string> members{};  // by offset
};

// From a thread's pointer: its errno, what its function has returned, and its values of keys.
constexpr int64_t kErrno = 128;
constexpr int64_t kThreadResult = 136;
constexpr int64_t kKeyValues = 1024;
constexpr int kMostKeys = 128;

class AddressMap : public model::Names {
 public:
  // Each allocation has an address of its own, which is the same in every execution that makes it.
  struct Block {
    int owner = 0;
    int serial = 0;
    int64_t bytes = 0;
    int64_t alignment = 0;
    bool is_zeroed = false;
    Position where{};
  };

  AddressMap(const model::LinkedCode& code, StateType state);

  [[nodiscard]] Datum pointer(int64_t address) const;
  [[nodiscard]] Datum state() const { return pointer(model::kLocations.start(0)); }
  [[nodiscard]] int64_t state_bytes() const { return state_.bytes; }
  // Nothing if the owner has too many.
  std::optional<int64_t> allocate(const Block& block);
  [[nodiscard]] const Block* block_at(int64_t address) const;
  // A word of the checker's own for the object there.
  int64_t stand_in_for(int64_t address);
  // std::cout and its kin, which nothing has constructed here.
  [[nodiscard]] bool is_standard_stream(int64_t address) const;

  // With what the code that runs alone has left.
  [[nodiscard]] Datum initial(int64_t address, int bytes) const;
  void set_initial(Memory memory) { initial_ = std::move(memory); }
  // Where a value that nothing wrote was read, if that is known.
  [[nodiscard]] std::optional<int64_t> source_of_unwritten(const Datum& datum) const;

  // As in "queue.head", "block2+8" for the constructor's second block, or "T1.block2+8".
  [[nodiscard]] std::string name_of(int64_t address) const override;
  [[nodiscard]] std::string name_of_pointee(int64_t address) const override;

 private:
  [[nodiscard]] Datum as_loaded(int64_t address, int bytes) const;
  [[nodiscard]] Datum thread_local_as_loaded(int64_t address, int bytes) const;

  const Library& library_;
  int address_bits_;
  StateType state_;
  Memory initial_;
  std::unordered_map<int64_t, Block> blocks_;  // by start
  std::map<std::array<int64_t, 6>, int64_t> starts_;
  std::map<int, int> counts_;  // of blocks, by owner
  std::vector<int64_t> stood_for_;
  std::vector<int64_t> streams_;
  mutable std::unordered_map<uint64_t, int64_t> unwritten_;  // addresses, by symbol
};

}  // namespace fenceline::emulate
