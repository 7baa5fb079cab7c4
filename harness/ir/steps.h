// A thread as a flat list of simple steps. Lowering turns steps into instructions, and
// the model's decoders turn instructions back into steps.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "ir/finding.h"
#include "ir/test.h"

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
enum class Grouping {
  kNone,
  kSameInstruction,  // and so in no order
  kSameAccess,       // they are also single-copy atomic together
};

// Sets of events that a model can name, a bit for each.
using Tags = __uint128_t;

constexpr int kNoRegister = -1;

// The kinds of step. Each has its inputs and its result in the Step.
namespace step {

struct Move {};  // result = in[0]
// result = in[0], as a location of that type would hold it.
struct Narrow {
  Type type{};
  bool operator==(const Narrow&) const = default;
};
struct Label {
  int number = 0;
  bool operator==(const Label&) const = default;
};
struct Jump {
  int label = 0;
  bool operator==(const Jump&) const = default;
};
// Jumps if the comparison holds of in[0] and in[1].
struct Branch {
  Op comparison = Op::kNe;
  int label = 0;
  bool is_within_instruction = false;  // it then makes no dependency
  bool operator==(const Branch&) const = default;
};
// result = `operation` at the address in[0], with the values in[1] and in[2].
struct Access {
  // The model's sets for each event that it may make.
  struct EventTags {
    Tags read = 0;
    Tags write = 0;
    Tags failed_read = 0;  // of a cas that fails, or of a lock that is found free
    Tags fence = 0;        // itself, or those around an update that succeeds
    bool operator==(const EventTags&) const = default;
  };

  Operation operation = Operation::kLoad;  // never one on a lock: those become cas and store
  Order order = Order::kRaw;
  Order failure_order = Order::kRaw;
  Type type{};
  Grouping grouping = Grouping::kNone;  // of a pair's second half, which is atomic only if aligned
  bool freezes = false;                 // a fence that does so to the field at in[0]
  bool is_on_lock = false;
  bool is_try_lock = false;
  bool is_of_bit = false;   // it updates one known bit, and need give no other
  int wrote = kNoRegister;  // only a weak cas has this second result: 1 or 0
  EventTags tags{};

  [[nodiscard]] bool is_fence() const { return operation == Operation::kFence; }
  [[nodiscard]] bool reads() const { return operation != Operation::kStore && !is_fence(); }
  [[nodiscard]] bool writes() const { return operation != Operation::kLoad && !is_fence(); }
  bool operator==(const Access&) const = default;
};

// The rest come only from machine code.
struct Select {};     // result = in[0] ? in[1] : in[2]
struct Undefined {};  // result = a value that nothing may depend on
struct Either {};     // result = 0 in some executions, and 1 in others
// result = an operation of IEEE 754 on the bits of floats of 4 or 8 bytes, rounding to nearest.
struct Float {
  enum class Kind {
    kAdd,
    kSub,
    kMul,
    kDiv,
    kSqrt,
    kMulAdd,  // in[0] * in[1] + in[2], rounded once
    kResize,  // to the other size
    kFromInteger,
    kToInteger,  // towards zero. It saturates, and gives 0 for a NaN
    kNearest,    // these five give whole numbers, as floats
    kAway,
    kDown,
    kUp,
    kTruncate,
    kLess,  // these three give 1 or 0
    kEqual,
    kUnordered,
  };

  Kind kind = Kind::kAdd;
  int bytes = 8;
  Type integer{};
  bool operator==(const Float&) const = default;
};
// The thread cannot go on.
struct Stop {
  Halt why;
  std::string object{};  // the instruction or the call
  bool operator==(const Stop&) const = default;
};

// Kinds with no fields are all alike.
template <typename Kind>
requires std::is_empty_v<Kind>
constexpr bool operator==(Kind /*one*/, Kind /*other*/) { return true; }

}  // namespace step

// An Op computes result = in[0] op in[1].
struct Step
    : OneOf<step::Move, Op, step::Narrow, step::Label, step::Jump, step::Branch, step::Access,
            step::Select, step::Undefined, step::Either, step::Float, step::Stop> {
  std::array<Operand, 3> in{};
  int result = kNoRegister;
  Position where{};

  [[nodiscard]] const step::Access* access() const { return as<step::Access>(); }
  using OneOf::is;
  [[nodiscard]] bool is(Order order) const { return access() && access()->order == order; }
  [[nodiscard]] bool is_branch() const { return is<step::Branch>(); }
  [[nodiscard]] bool reads() const { return access() && access()->reads(); }
  [[nodiscard]] bool writes() const { return access() && access()->writes(); }
  // The label that it may jump to.
  [[nodiscard]] std::optional<int> target() const;
  // The label that it has or jumps to, for renumbering; null if there is none.
  int* label();
  // Either may be kNoRegister.
  [[nodiscard]] std::array<int, 2> results() const {
    return {result, access() ? access()->wrote : kNoRegister};
  }
  // It does nothing but give a result.
  [[nodiscard]] bool is_pure() const;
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
  // Drops the steps that neither an access, a branch nor any write to one of `kept` needs: mostly
  // flags.
  void drop_dead_steps(const std::vector<int>& kept);
};

// The bits that a fetch_and, fetch_or or fetch_xor with that operand can change.
uint64_t changed_bits(const step::Access& update, int64_t operand);

// Nothing is optimised away, so every dependency in the source is one between the steps.
Routine flatten(const Thread& thread);

}  // namespace fenceline
