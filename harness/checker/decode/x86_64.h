// One x86-64 instruction. Each group of instructions has a file.
#pragma once

#include "checker/decode/flags.h"
#include "checker/decode/lanes.h"

namespace fenceline::model {

class X86Instruction {
 public:
  X86Instruction(Decoder& out, const Instruction& instruction)
      : out_(out),
        operands_(instruction.operands),
        name_(instruction.mnemonic),
        is_locked_(instruction.locked) {}

  bool decode();

 private:
  // decode_x86_64.cc
  static bool is_memory(const std::string& operand) {
    return operand.ends_with(')') || operand.starts_with("%fs:");
  }
  [[nodiscard]] const std::string& target() const { return operands_.back(); }
  bool take_size();
  Term address(const std::string& operand);
  Term read(const std::string& operand, int bytes);
  Term read(const std::string& operand) { return read(operand, bytes_); }
  Term merged(const std::string& reg, const Term& value);
  void write(const std::string& operand, const Term& value);
  // %al, %ax, %eax or %rax for "a", at the instruction's size.
  [[nodiscard]] std::string sized(const std::string& letter) const;
  Term locked(Operation operation, const std::string& memory, const Term& value,
              const Term& more = {});
  std::optional<Term> condition(std::string name);
  void push(const Term& value);
  Term pop();
  bool without_operands();
  bool control();
  bool move();
  bool exchange();
  bool exchange_pair();
  bool repeat();

  // x86_64_arithmetic.cc
  bool arithmetic();
  bool bit_test();
  bool shift();
  bool multiply();
  bool count_bits();
  bool double_shift();
  bool manipulate_bits();

  // x86_64_vectors.cc
  Vector read_vector(const std::string& operand, int bytes, bool is_atomic = false);
  void write_vector(const std::string& operand, Vector value, bool is_atomic = false);
  bool vector_move();
  // What is merged into or computed with: the target itself, or with v the operand before it.
  Vector own_vector() {
    return out_.vector(out_.operand(operands_.size() - (is_vex_ ? 2 : 1)), bytes_);
  }
  Term read_scalar(const std::string& operand, int bytes);
  bool vector_lane_move();
  bool vector_arithmetic();
  bool vector_shift();
  bool vector_summary();
  bool vector();

  // x86_64_shuffles.cc
  std::optional<Vector> spread();
  std::optional<Vector> shuffle();
  std::optional<Vector> blend();
  bool move_halves();

  // x86_64_floats.cc
  bool convert();
  bool real_arithmetic();
  std::optional<Term> real_lane(const std::string& name, const Term& own, const Term& given,
                                int size);
  bool multiply_add();

  Decoder& out_;
  const Strings& operands_;
  std::string name_;
  bool is_locked_;
  bool is_vex_ = false;
  int bytes_ = 0;
};

}  // namespace fenceline::model
