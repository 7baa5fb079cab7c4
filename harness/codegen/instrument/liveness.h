// Which registers and bytes of its frame a function may still read, at the head of each of its
// loops.
#pragma once

#include <array>
#include <bitset>
#include <map>
#include <optional>

#include "codegen/instrument/listing.h"

namespace fenceline::instrument {

// The general registers but %rsp and %rbp, with those that a call may change first.
inline constexpr std::array<std::string_view, 14> kRegisters = {
    "rax", "rcx", "rdx", "rsi", "rdi", "r8", "r9", "r10", "r11", "rbx", "r12", "r13", "r14", "r15"};
inline constexpr int kCallerSaved = 9;
inline constexpr int kVectorRegisters = 16;

// The part of a frame that is followed, from the frame pointer. The rest counts as live.
inline constexpr int kMostBelow = 2048;
inline constexpr int kMostAbove = 256;

struct Live {
  // Two bits for each of kRegisters, for its low byte and the rest; then one for each %xmm.
  uint64_t registers = 0;
  std::bitset<kMostBelow + kMostAbove> frame;  // from -kMostBelow

  static constexpr uint64_t low_byte(int reg) { return uint64_t{1} << (2 * reg); }
  static constexpr uint64_t whole(int reg) { return 3 * low_byte(reg); }
  static constexpr uint64_t vector(int number) { return uint64_t{1} << (32 + number); }
  bool operator==(const Live&) const = default;
};

struct LoopHead {
  size_t line = 0;  // of its first instruction
  Live certain;     // what the function itself, or code that is not instrumented, may read
  Live possible;    // also what instrumented code may read through a pointer
};

struct FrameFacts {
  std::optional<size_t> prologue;  // the line that sets the frame pointer
  int below = 0;                   // the bytes that it names, on each side of the frame pointer
  int above = 0;
  bool takes_addresses = false;
  uint64_t vectors = 0;             // that it uses, as in Live
  bool has_wide_registers = false;  // %ymm, %zmm or the x87's, which an added call would not keep
  std::vector<LoopHead> loops;
};

class LivenessAnalysis {
 public:
  // `defined` has the symbols of all the program's files.
  LivenessAnalysis(const Listing& listing, const std::set<std::string_view>& defined);

  [[nodiscard]] FrameFacts facts_of(const Function& function);

  // What a call of it does, for its caller's analysis.
  struct Summary {
    std::optional<uint64_t> arguments;  // the registers that it reads, if that is known
    bool is_opaque = false;             // it may read memory without the worker seeing that
    bool reads_locals = true;           // through a pointer
    bool has_wide_result = true;        // %rdx may hold part of it
  };
  Summary summary_of(std::string_view symbol);

 private:
  const Listing& listing_;
  const std::set<std::string_view>& defined_;
  std::map<std::string_view, const Function*> functions_;
  std::map<std::string_view, Summary> summaries_;
};

}  // namespace fenceline::instrument
