// One AArch64 instruction. Each group of instructions has a file.
#pragma once

#include "checker/decode/flags.h"
#include "checker/decode/lanes.h"

namespace fenceline::model {

class ArmInstruction {
 public:
  ArmInstruction(Decoder& out, const Instruction& instruction)
      : out_(out), name_(instruction.mnemonic), operands_(instruction.operands) {}

  bool decode();

 private:
  // v1.4s is four lanes, v1.s[2] is one of those, and s1 is the first with the rest cleared.
  struct Arranged {
    std::string reg;
    int bytes = 0;
    int lanes = 1;
    std::optional<int> index{};
  };
  using Lanes = std::function<Term(int)>;

  // decode_aarch64.cc
  static bool is_zero(const std::string& name) { return name == "wzr" || name == "xzr"; }
  [[nodiscard]] int width(size_t index = 0) const { return out_.operand(index)[0] == 'w' ? 4 : 8; }
  [[nodiscard]] int64_t constant(size_t index) const { return out_.constant(out_.operand(index)); }
  Term value(const std::string& text);
  Term value(size_t index) { return value(out_.operand(index)); }
  void write(size_t index, const Term& result);
  // An operand with what may follow it: lsl #3, sxtw, sxtw #2.
  Term modified(const Strings& parts, size_t index);
  std::optional<Term> condition(const std::string& name);
  bool system();
  bool control();
  bool conditional();

  // aarch64_arithmetic.cc
  Term shifted(const std::string& how, const Term& operand, const Term& count, int bytes);
  std::optional<Term> move();
  std::optional<Term> multiply();
  std::optional<Term> bit_field();
  bool arithmetic();

  // aarch64_memory.cc
  Term address(size_t index);
  int take_size(std::string& name, size_t data) const;
  bool load_or_store();
  bool pair();
  bool atomic();
  bool atomic_pair();

  // aarch64_vectors.cc
  [[nodiscard]] std::optional<Arranged> arranged(const std::string& text) const;
  void write(const Arranged& target, const std::function<Term(int)>& lane);
  Term element(const std::string& text);
  bool vector_access();
  bool structures();
  Term lane_of(size_t index, int lane);
  bool vector_move();

  // aarch64_lanes.cc
  std::optional<Lanes> lanewise(const Arranged& target);
  std::optional<Lanes> resized(const Arranged& target, const Arranged& source);
  std::optional<Lanes> across_lanes(const Arranged& target, const Arranged& source);
  std::optional<Lanes> permuted(const Arranged& target);
  bool vector_arithmetic();

  // aarch64_floats.cc
  Term real_operand(size_t index, int lane, int bytes);
  std::optional<Term> real_lane(int lane, int bytes);
  bool real_comparison();
  bool real_arithmetic();

  // aarch64_scalable.cc
  Term is_active(size_t predicate, int lane, int bytes);
  Term scalable_lane(const std::string& text, int lane);
  void write_scalable(const std::string& text, const std::function<Term(int)>& lane);
  [[nodiscard]] int64_t pattern(int lanes) const;
  bool scalable_control();
  bool scalable_access();
  bool scalable();

  Decoder& out_;
  const std::string& name_;
  const Strings& operands_;
};

}  // namespace fenceline::model
