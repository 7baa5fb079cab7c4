// The blocks that one execution has allocated and freed, and the rules for using pointers.
//
// Each allocation gets an address of its own. A real allocator may give a freed address again,
// which correct code can notice only by comparing a stale pointer with a new one. So those
// comparisons are recorded, and one that could have come out differently leaves the verdict open.
#pragma once

#include <optional>
#include <vector>

#include "checker/cat/execution.h"
#include "checker/values/datum.h"
#include "checker/values/regions.h"

namespace fenceline::model {

using Reason = Unknown::Reason;

class Heap {
 public:
  // When something happened: `events` is how many the execution had.
  struct Moment {
    Culprit culprit{};
    int events = 0;
  };
  struct Block {
    int64_t start = 0;
    int64_t bytes = 0;
    Fill fill = Fill::kUnwritten;
    Moment made{};
  };
  struct Free {
    int64_t start = 0;
    size_t blocks = 0;  // that had been allocated
    Moment made{};
  };
  struct Comparison {
    int64_t one = 0;
    int64_t other = 0;
    Culprit culprit{};
  };
  struct Mark {
    size_t blocks, frees, comparisons;
  };

  // The `serial`th block of an owner (see regions.h); number 0 is for a stack. A request that no
  // allocator could meet gives null.
  std::variant<Datum, Halt> allocate(const Datum& bytes, const Datum& alignment, Fill fill,
                                     int owner, int serial, int address_bits, const Moment& now);
  void free(int64_t start, const Moment& now) { frees_.push_back({start, blocks_.size(), now}); }
  // To be told of every test for equality. It halts one between two threads' identities that may
  // or may not be the same.
  std::optional<Halt> compare(const Datum& one, const Datum& other, const Culprit& culprit);

  [[nodiscard]] bool is_empty() const { return blocks_.empty(); }
  [[nodiscard]] const Block* block_at(int64_t address) const;
  [[nodiscard]] const Free* free_of(int64_t address) const;
  [[nodiscard]] const std::vector<Block>& blocks() const { return blocks_; }
  [[nodiscard]] const std::vector<Free>& frees() const { return frees_; }

  // What is wrong with those bytes being outside their block, or being used after `freed`.
  [[nodiscard]] std::optional<Finding> check_bounds(int64_t address, int bytes,
                                                    const Culprit& culprit) const;
  [[nodiscard]] static Finding use_after(const Free& freed, int64_t address,
                                         const Culprit& culprit);
  [[nodiscard]] std::optional<Finding> find_double_free() const;
  // The first misuse of a block by the execution's events.
  [[nodiscard]] std::optional<Finding> find_misuse(const Execution& execution) const;
  // Without an execution, blocks of different threads are taken to be in any order.
  [[nodiscard]] std::optional<Unknown> find_reuse(const Execution* execution) const;
  void forget_comparisons() { comparisons_.clear(); }

  [[nodiscard]] Mark mark() const { return {blocks_.size(), frees_.size(), comparisons_.size()}; }
  void undo_to(const Mark& mark);

 private:
  [[nodiscard]] bool may_reuse(int64_t freed, int64_t fresh, const Execution* execution) const;

  std::vector<Block> blocks_;
  std::vector<Free> frees_;
  std::vector<Comparison> comparisons_;
};

// "block2+8" for the constructor's second block, "T1.block2+8" for thread 1's, or "T1.stack+96".
std::string name_in_heap(int64_t address);

// Why a thread cannot act on a value whose bits are not all known.
Halt halt_for(const Datum& datum);
// Why a value cannot be used as an address, if it cannot.
std::optional<Halt> check_pointer(const Datum& address);
// The same for freeing it. It must not be null.
std::optional<Halt> check_free(const Datum& address);

}  // namespace fenceline::model
