// One RISC-V instruction. Each group of instructions has a file.
#pragma once

#include "checker/decode/lanes.h"

namespace fenceline::model {

class RiscvInstruction {
 public:
  RiscvInstruction(Decoder& out, const Instruction& instruction)
      : out_(out), name_(instruction.mnemonic), operands_(instruction.operands) {}

  bool decode();

 private:
  // decode_riscv64.cc
  static bool is_zero(const std::string& name) { return name == "x0" || name == "zero"; }
  Term value(const std::string& text);
  Term value(size_t index) { return value(out_.operand(index)); }
  void write(size_t index, const Term& result);
  Term address(const std::string& text);
  bool fence();
  bool jump();
  bool branch();
  bool access();
  bool atomic(const std::string& name, int bytes, const Term& place, Tags tags);
  std::optional<Term> unary();
  std::optional<Term> binary();
  std::optional<Term> manipulate_bits();

  // riscv64_floats.cc
  Term real(size_t index) { return out_.vector(out_.operand(index), 8).words[0]; }
  void write_real(const Term& result, int bytes);
  bool convert(const Strings& parts);
  bool real_arithmetic();

  // riscv64_vectors.cc
  Vector group(const std::string& name, int bytes);
  void write_lanes(int first, int end, int size, const std::function<Term(int)>& lane);
  bool configure_vectors();
  bool vector_access(int lanes);
  bool vector_arithmetic(int lanes, int size);
  bool vector();

  Decoder& out_;
  const std::string& name_;
  const Strings& operands_;
};

}  // namespace fenceline::model
