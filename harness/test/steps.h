// A thread as a flat list of simple steps. Lowering turns steps into instructions, and
// the model's decoders turn instructions back into steps.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "test/finding.h"
#include "test/test.h"

namespace fenceline {

struct Operand {
  static constexpr int kConstant = -1;

  int reg = kConstant;
  Value constant{};

  [[nodiscard]] bool is_register() const { return reg != kConstant; }
  [[nodiscard]] bool is_number() const { return !is_register() && !constant.is_address(); }
  bool operator==(const Operand&) const = default;
};

// How an access stands to the one before it in its thread.
enum class Bond {
  kNone,
  kInstruction,  // they are of one instruction, and in no order
  kAccess,       // they are also single-copy atomic together
};

// What a whole block of the heap holds.
enum class Fill { kNone, kUnwritten, kZeros, kStack, kFreed };

struct Step {
  static constexpr int kNoResult = -1;

  enum class Kind {
    kMove,     // result = in[0]
    kCompute,  // result = in[0] `op` in[1], for op in + - * / % & | ^ << >> == <
    kAccess,   // result = `operation` at address in[0], with values in[1] and in[2]
    kLabel,
    kJump,
    kBranch,  // to `label` if in[0] `op` in[1], for any of C's comparisons
    kNarrow,  // result = in[0], as a `type`
    // Only from a decoder:
    kSelect,  // result = in[0] ? in[1] : in[2]
    kSpoil,   // result = a value that nothing may depend on
    kHalt,    // the thread stops, for `halt`; `op` names the instruction or the call
    // Only in compiled code:
    kAllocate,  // result = a block of in[0] bytes, aligned to in[1]; or null
  };

  Kind kind = Kind::kMove;
  Position where{};
  int result = kNoResult;
  std::array<Operand, 3> in{};
  std::string op{};
  int label = 0;
  Operation operation = Operation::kLoad;  // never one on a lock: those become cas and store
  Order order = Order::kRaw;
  Order failure_order = Order::kRaw;
  Type type{};
  // Of the second half of a pair, which is atomic only if aligned. A branch that has one stays
  // within its instruction, and makes no dependency.
  Bond bond = Bond::kNone;
  bool freezes = false;  // a fence that does so to the field at in[0]
  bool is_on_lock = false;
  bool is_try_lock = false;
  int wrote = kNoResult;  // only a weak cas has this second result: 1 or 0
  // The model's sets for an access's read (or a fence), for its write, for the read of a cas that
  // fails or of a lock that is free, and for fences around an update that succeeds.
  std::array<__uint128_t, 4> tags{};
  Fill fill = Fill::kNone;  // of an allocation, or of a store to the whole block at in[0]
  Halt halt{};

  // It does nothing but give a result.
  [[nodiscard]] bool is_pure() const;
  [[nodiscard]] bool is_plain_access() const {
    return kind == Kind::kAccess && order == Order::kPlain;
  }
};

struct Routine {
  std::vector<Step> steps;
  Strings registers;  // by number; a temporary has no name
  int labels = 0;

  // The register's number, which is new if the name is.
  int register_named(const std::string& name);
  // For each label, the index of its step.
  [[nodiscard]] std::vector<size_t> label_steps() const;
  [[nodiscard]] bool has_loop() const;
  // For each step, and then for the end, the registers whose values may still be read.
  [[nodiscard]] std::vector<std::vector<bool>> liveness(const std::vector<int>& results) const;
};

// Nothing is optimised away, so every dependency in the source is one between the steps.
Routine flatten(const Thread& thread);

}  // namespace fenceline
