// One x86-64 instruction. Each group of instructions has a file.
#pragma once

#include "checker/decode/flags.h"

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
  static bool is_memory(const std::string& operand) { return operand.ends_with(')'); }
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

  // x86_64_vectors.cc
  Vector read_vector(const std::string& operand, int bytes, bool is_atomic = false);
  void write_vector(const std::string& operand, Vector value, bool is_atomic = false);
  bool vector_move();
  bool vector_arithmetic();
  bool vector();

  Decoder& out_;
  const Strings& operands_;
  std::string name_;
  bool is_locked_;
  bool is_vex_ = false;
  int bytes_ = 0;
};

}  // namespace fenceline::model
