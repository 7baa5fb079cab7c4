// An architecture's table from asm/.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include "base/files.h"
#include "base/text.h"
#include "ir/arch.h"
#include "ir/steps.h"

namespace fenceline {

struct MachineRegister {
  enum class Kind { kGeneral, kSpecial, kReserved, kVector, kOther, kStack, kZero };

  Kind kind = Kind::kGeneral;
  Strings names;  // at 8, 4, 2 and 1 bytes, as far as they differ

  [[nodiscard]] const std::string& name() const { return names[0]; }
  [[nodiscard]] const std::string& view(int bytes) const;
};

struct RegisterFile {
  std::vector<MachineRegister> all;
  std::unordered_map<std::string, size_t> by_name;  // the index in `all`
  std::string prefix;
  bool by_number = false;
  std::string vector_constraint;  // empty where vector registers cannot hold a thread's values
  Strings always_clobbered;
  Strings implicit;
  Strings explicit_instructions;
  std::map<std::string, Strings> implied_by;

  // By any of its names, in any letter case.
  [[nodiscard]] const MachineRegister* find(const std::string& name) const;
  // As an instruction writes it, with the prefix.
  [[nodiscard]] const MachineRegister* find_operand(const std::string& word) const;
  // The registers that an instruction names, or may use without naming them.
  [[nodiscard]] std::vector<const MachineRegister*> used_by(const std::string& instruction) const;
  [[nodiscard]] std::vector<const MachineRegister*> of_kind(MachineRegister::Kind kind) const;
};

struct Toolchain {
  std::string triple;
  std::string packages;
  Strings emulator;
  Strings flags;
  std::string directive;
  Strings extensions;
};

// Of the C calling convention.
struct Convention {
  Strings arguments;
  std::string result;
  std::string stack;
  std::string entry;              // that holds a function's own address as it starts, if any
  std::string thread;             // the general register that holds the thread pointer, if one does
  std::string link;               // that a call leaves its return address in; else that is pushed
  int thread_local_bias = 0;      // by which a thread_local's offset in its library is too small
  std::string second_result{};    // for the upper half of 16 bytes
  std::string real{};             // the first argument that is a float, and such a result
  bool pairs_start_even = false;  // an argument of 16 bytes starts at an even one of the registers
};

// The least that gives an order, as the names of sets of the model's. A library is taken to use it.
struct LeastOrders {
  std::string acquire_read, acquire_fence;
  std::string release_write, release_fence;
  std::string full_fence;
};

using Features = std::set<std::string>;

// What becomes of an access that is not aligned to its size.
struct Tearing {
  int whole_within = 1;  // it is still single-copy atomic inside an aligned block of this size
  int torn_into = 1;     // and otherwise, only each part of it in a block of this size is
  bool faults = false;   // instead, if it is an atomic or ordered one; else that stays whole
};

struct Table {
  using Sequences = std::map<std::string, std::string>;
  using Section = std::map<std::string, Sequences>;

  Arch arch{};
  std::string model;  // that judges its code
  bool cas_may_forward = false;
  // What a store-conditional gives depends on its write, and with no reservation there it fails.
  bool has_plain_conditionals = false;
  bool needs_small_letters = false;
  bool is_in_capitals = false;  // its .litmus files, and the registers in its states
  Section operations;
  std::vector<std::pair<Strings, Section>> variants;
  Section macros, widths, signs, vectors;
  Sequences features, narrow, extend, basic, compute, branch, before, after, misaligned, spellings,
      stand_ins;
  std::string immediate_prefix;
  int64_t least_immediate = 0;
  int64_t most_immediate = -1;
  RegisterFile registers;
  Toolchain toolchain;
  Convention convention;
  LeastOrders least_orders;
  Strings privileged, returns, calls, traps;
  int address_bits = 47;  // that a user's address may have
  // By feature: the variable that compiled code reads to find out whether the CPU has it.
  Sequences runtime_features;
  Sequences system_calls;  // by number: the few that the checker knows

  // A register's name as states spell it.
  [[nodiscard]] std::string in_states(const std::string& name) const {
    return is_in_capitals ? upper_case(name) : name;
  }
  // Nothing where no published model covers accesses of mixed sizes.
  [[nodiscard]] std::optional<Tearing> tearing(const Features& enabled) const;
  // For an access, with its macros expanded.
  [[nodiscard]] std::string sequence(const step::Access& access, bool has_result,
                                     const Features& enabled) const;
};

}  // namespace fenceline
