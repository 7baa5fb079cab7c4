// POWER's vector and floating-point instructions, which share their registers.
#pragma once

#include "checker/decode/lanes.h"

namespace fenceline::model {

class PowerVectorInstruction {
 public:
  // `field` is the one of the condition register that the instruction has named.
  PowerVectorInstruction(Decoder& out, const std::string& name, const Strings& operands,
                         const std::string& field)
      : out_(out), name_(name), operands_(operands), field_(field) {}

  bool decode() { return access() || move() || lanewise() || permute() || real(); }

 private:
  // ppc64le_vectors.cc. The ISA numbers lanes from the most significant, and these from the least.
  Vector source(size_t index);
  void set(const Vector& value) {
    out_.assign(out_.operand(0), {{value.words[1], value.words[0]}});
  }
  void set_all(const Term& value, int size);
  // A scalar is in the more significant half.
  Term scalar(size_t index) { return source(index).words[1]; }
  void set_scalar(const Term& value) { set({{out_.undefined(), value}}); }
  [[nodiscard]] int number(size_t index) const {
    return static_cast<int>(out_.constant(out_.operand(index)));
  }
  bool access();
  bool move();
  bool lanewise();
  bool permute();

  // ppc64le_floats.cc
  std::optional<Term> real_lane(const std::string& name, int bytes,
                                const std::function<Term(size_t)>& in);
  std::optional<Term> converted(const std::string& name, const Term& value);
  bool real();

  Decoder& out_;
  const std::string& name_;
  const Strings& operands_;
  const std::string& field_;
};

// Of a load or a store, from its second operand on: 8(r3), or r3,r4, or one that is counted from
// the instruction.
Term power_address(Decoder& out, const Strings& operands);

}  // namespace fenceline::model
