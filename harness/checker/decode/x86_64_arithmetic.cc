#include "checker/decode/x86_64.h"

namespace fenceline::model {

bool X86Instruction::arithmetic() {
  struct Form {
    Op op;
    size_t operands = 2;
  };
  static const std::map<std::string, Form> forms = {
      {"add", {Op::kAdd}},  {"adc", {Op::kAdd}}, {"inc", {Op::kAdd, 1}}, {"sub", {Op::kSub}},
      {"sbb", {Op::kSub}},  {"cmp", {Op::kSub}}, {"dec", {Op::kSub, 1}}, {"and", {Op::kAnd}},
      {"test", {Op::kAnd}}, {"or", {Op::kOr}},   {"xor", {Op::kXor}},    {"not", {Op::kXor, 1}}};
  if (name_ == "neg" && !is_locked_) {
    const Term value = read(target());
    Flags::of_comparison(0, value, bytes_).keep(out_);
    write(target(), 0 - value);
    return true;
  }
  if (!forms.contains(name_) || operands_.size() != forms.at(name_).operands) return false;
  const Op op = forms.at(name_).op;
  const bool is_step = name_ == "inc" || name_ == "dec";
  const bool carries = name_ == "adc" || name_ == "sbb";
  const Term given = name_ == "not" ? -1 : is_step ? 1 : read(operands_[0]);
  const Term amount = given + (carries ? out_.flag("carry") : 0);
  const Operation operation = op == Op::kAnd   ? Operation::kFetchAnd
                              : op == Op::kOr  ? Operation::kFetchOr
                              : op == Op::kXor ? Operation::kFetchXor
                                               : Operation::kFetchAdd;
  const Term old = is_locked_ ? locked(operation, target(), op == Op::kSub ? 0 - amount : amount)
                              : read(target());
  // Clearing a register like this works even if it was undefined.
  const bool clears =
      (name_ == "xor" || name_ == "sub" || name_ == "sbb") && operands_[0] == target();
  const Term result =
      clears ? (old & 0) - (carries ? out_.flag("carry") : 0) : old.with(op, amount);
  const auto flags_of = [&] {
    if (op == Op::kAdd) return Flags::of_sum(old, given, result, bytes_);
    if (op != Op::kSub) return Flags::of_result(result, bytes_);
    return carries ? Flags::of_sum(old, ~given, result, bytes_).with_carry_inverted()
                   : Flags::of_comparison(old, given, bytes_);
  };
  Flags flags = flags_of();
  if (is_step) flags.carry = out_.flag("carry");
  if (name_ != "not") flags.keep(out_);
  if (!is_locked_ && name_ != "cmp" && name_ != "test") write(target(), result);
  return true;
}

// A bit's number in a register may reach past the operand, into the memory that follows.
bool X86Instruction::bit_test() {
  if (!name_.starts_with("bt") || operands_.size() != 2) return false;
  const Term number = read(operands_[0]).sign_extended(bytes_);
  const Term mask = Term(1) << (number & (8 * bytes_ - 1));
  const bool reaches = is_memory(target()) && !operands_[0].starts_with('$');
  const Term place = is_memory(target())
                         ? address(target()) + (reaches ? number.with(Op::kSar, 3) & -bytes_ : 0)
                         : 0;
  const Term operand = name_ == "btr" ? ~mask : mask;
  const auto [operation, op] = name_ == "bts"   ? std::pair(Operation::kFetchOr, Op::kOr)
                               : name_ == "btr" ? std::pair(Operation::kFetchAnd, Op::kAnd)
                                                : std::pair(Operation::kFetchXor, Op::kXor);
  Term old;
  if (is_locked_) {
    old =
        out_.update(operation, {bytes_, false}, {place, operand}, tag::kExclusive, tag::kExclusive);
  } else if (is_memory(target())) {
    old = out_.load(bytes_, place);
    if (name_ != "bt") out_.store(bytes_, place, old.with(op, operand));
  } else {
    old = read(target());
    if (name_ != "bt") write(target(), old.with(op, operand));
  }
  Flags{out_.flag("zero"), out_.undefined(), out_.undefined(), (old & mask).with(Op::kNe, 0)}.keep(
      out_);
  return true;
}

// A count of 0 changes no flag. Overflow is defined only for a count of 1, and is not followed.
bool X86Instruction::shift() {
  if (!contains({"shl", "sal", "shr", "sar", "rol", "ror"}, name_) || operands_.size() > 2)
    return false;
  Term count = 1;
  if (operands_.size() == 2) count = read(operands_[0], 1) & (bytes_ == 8 ? 63 : 31);
  const Term old = read(target()).as({bytes_, name_ == "sar"});
  const int top = 8 * bytes_ - 1;
  Term result;
  Flags flags = Flags::held_by(out_);
  if (name_[0] == 'r') {
    result = rotated_right(old, name_ == "ror" ? count : 0 - count, bytes_);
    flags.carry = result >> (name_ == "ror" ? top : 0) & 1;
  } else {
    const bool is_left = name_.back() == 'l';
    Op op = is_left ? Op::kShl : name_ == "sar" ? Op::kSar : Op::kShr;
    result = old.with(op, count);
    flags = Flags::of_result(result, bytes_);
    flags.carry = old.with(op, count - 1) >> (is_left ? top : 0) & 1;
  }
  flags.less = out_.undefined();
  flags.keep(out_, count);
  write(target(), result);
  return true;
}

bool X86Instruction::multiply() {
  if (!name_.ends_with("mul") && !name_.ends_with("div")) return false;
  const Type type{bytes_, name_[0] == 'i'};
  const Term given = read(operands_[0]).as(type);
  const Term low = (operands_.size() > 1 ? read(operands_[1]) : out_.reg("%rax")).as(type);
  const Term unknown = out_.undefined();
  if (name_.ends_with("mul")) {
    const Term product = low * given;
    const Term high = bytes_ == 8
                          ? low.with(type.is_signed ? Op::kHighMul : Op::kUnsignedHighMul, given)
                          : product.with(Op::kSar, 8L * bytes_);
    const Term overflows =
        high.with(Op::kNe, type.is_signed ? product.as(type).with(Op::kSar, 63) : 0);
    // Overflow is kept as a difference from the sign, which is undefined. No compiler reads that.
    const Term sign = out_.placed() != nullptr ? 0 : unknown;
    Flags{unknown, sign, sign ^ overflows, overflows}.keep(out_);
    if (operands_.size() > 1 || bytes_ == 1) {
      write(operands_.size() > 1 ? target() : "%ax", product);
      return name_ == "imul" || operands_.size() == 1;
    }
    write(sized("a"), product);
    write(sized("d"), high);
    return true;
  }
  Flags{unknown, unknown, unknown, unknown}.keep(out_);
  if (bytes_ == 1 || operands_.size() > 1) return false;
  // Only a dividend that fits the lower register is followed.
  const Term fits = out_.reg("%rdx").as(type).is(type.is_signed ? low.with(Op::kSar, 63) : 0);
  out_.halt_if(fits ^ 1, Unknown::Reason::kInstruction);
  const Term quotient = low.with(type.is_signed ? Op::kDiv : Op::kUnsignedDiv, given);
  if (type.is_signed && bytes_ < 8)
    out_.halt_if(quotient.with(Op::kNe, quotient.as(type)), Finding::Cause::kDivision);
  write(sized("a"), quotient);
  write(sized("d"), low - quotient * given);
  return true;
}

bool X86Instruction::count_bits() {
  if (!contains({"bsf", "bsr", "tzcnt", "lzcnt", "popcnt"}, name_)) return false;
  const Term value = read(operands_[0]).zero_extended(bytes_);
  const Term trailing = trailing_zeros(value, bytes_);
  const Term unknown = out_.undefined();
  if (name_[0] == 'b') {
    const Term found = name_ == "bsf" ? trailing : 63 - value.with(Op::kClz);
    write(out_.operand(1), value.is(0).select(unknown, found));
    Flags{value.is(0), unknown, unknown, unknown}.keep(out_);
    return true;
  }
  Term count = name_ == "tzcnt" ? trailing : value.with(Op::kClz) - (64 - 8 * bytes_);
  if (name_ == "popcnt") count = value.with(Op::kOnes);
  write(out_.operand(1), count);
  (name_ == "popcnt" ? Flags::of_result(count, 8)
                     : Flags{count.is(0), unknown, unknown, value.is(0)})
      .keep(out_);
  return true;
}

bool X86Instruction::double_shift() {
  if ((name_ != "shld" && name_ != "shrd") || operands_.size() != 3 || bytes_ < 4) return false;
  const int last = 8 * bytes_ - 1;
  const Term count = read(operands_[0], 1) & last;
  const Term other = read(operands_[1]).zero_extended(bytes_);
  const Term own = read(target()).zero_extended(bytes_);
  write(target(), name_ == "shld" ? own << count | other >> 1 >> (last - count)
                                  : own >> count | other << 1 << (last - count));
  const Term unknown = out_.undefined();
  Flags{unknown, unknown, unknown, unknown}.keep(out_, count);
  return true;
}

// BMI1 and BMI2.
bool X86Instruction::manipulate_bits() {
  static const Strings names = words("andn blsr blsi blsmsk bzhi bextr shlx shrx sarx rorx mulx");
  if (!contains(names, name_)) return false;
  const Term first = read(operands_[0]).zero_extended(bytes_);
  if (name_ == "mulx") {
    const Term other = out_.reg("%rdx").zero_extended(bytes_);
    write(operands_[1], first * other);
    write(target(), bytes_ == 8 ? first.with(Op::kUnsignedHighMul, other) : first * other >> 32);
    return true;
  }
  const Term second = operands_.size() > 2 ? read(operands_[1]).zero_extended(bytes_) : 0;
  if (name_.back() == 'x') {
    write(target(), name_ == "rorx" ? rotated_right(second, first, bytes_)
                                    : on_lanes(out_, name_.substr(0, 3), second, first, bytes_));
    return true;
  }
  const auto lowest = [](const Term& value, const Term& count) {
    return count.with(Op::kBelow, 64).select(value & ((Term(1) << count) - 1), value);
  };
  Term result;
  Term carry = first.is(0);
  if (name_ == "andn" || name_ == "bextr") {
    const Term start = first & 255;
    result = name_ == "andn"
                 ? ~second & first
                 : lowest(start.with(Op::kBelow, 64).select(second >> start, 0), first >> 8 & 255);
    carry = 0;
  } else if (name_ == "bzhi") {
    result = lowest(second, first & 255);
    carry = (first & 255).with(Op::kGe, 8L * bytes_);
  } else if (name_ == "blsi") {
    result = first & (0 - first);
    carry = carry ^ 1;
  } else {
    result = name_ == "blsr" ? first & (first - 1) : first ^ (first - 1);
  }
  Flags flags = Flags::of_result(result, bytes_);
  flags.carry = carry;
  flags.keep(out_);
  write(target(), result);
  return true;
}

}  // namespace fenceline::model
