#include "checker/decode/aarch64.h"

namespace fenceline::model {
namespace {

// sxtw, uxtb, ...
std::optional<Type> arm_extension(const std::string& name) {
  const size_t size = std::string_view("bhwx").find(name.back());
  if (name.size() != 4 || name.substr(1, 2) != "xt" || size == std::string_view::npos) return {};
  return Type{1 << size, name[0] == 's'};
}

}  // namespace

Term ArmInstruction::shifted(const std::string& how, const Term& operand, const Term& count,
                             int bytes) {
  if (const std::optional<Type> type = arm_extension(how)) return operand.as(*type) << count;
  const Term bits = count & (8 * bytes - 1);
  if (how == "lsl") return operand << bits;
  if (how == "lsr") return operand >> bits;
  if (how == "asr") return operand.sign_extended(bytes).with(Op::kSar, bits);
  if (how != "ror") out_.give_up();
  return rotated_right(operand, bits, bytes);
}

std::optional<Term> ArmInstruction::move() {
  const int bits = 8 * width();
  if (name_ == "mov" || name_ == "movz") return modified(operands_, 1);
  if (name_ == "mvn" || name_ == "movn") return ~modified(operands_, 1);
  if (name_ == "movk") {
    Strings mask = operands_;
    mask.at(operands_.size() > 1 ? 1 : 0) = "#0xffff";
    return (value(0) & ~modified(mask, 1)) | modified(operands_, 1);
  }
  if (name_ == "adr" || (name_ == "adrp" && out_.placed() != nullptr))
    return out_.address_of(out_.operand(1));
  if (const std::optional<Type> type = arm_extension(name_)) return value(1).as(*type);
  if (contains({"lsl", "lsr", "asr", "ror", "lslv", "lsrv", "asrv", "rorv"}, name_))
    return shifted(name_.substr(0, 3), value(1), value(2), width());
  if (name_ == "clz") return value(1).with(Op::kClz) - (64 - bits);
  if (name_ == "cls" || name_ == "abs") {
    const Term sign = value(1).sign_extended(width()).with(Op::kSar, 63);
    const Term flipped = value(1).sign_extended(width()) ^ sign;
    return name_ == "abs" ? flipped - sign : flipped.with(Op::kClz) - (65 - bits);
  }
  if (name_ == "rbit") return reversed(value(1), 1, bits);
  if (contains({"rev", "rev16", "rev32", "rev64"}, name_))
    return reversed(value(1), 8, name_ == "rev" ? bits : std::stoi(name_.substr(3)));
  return std::nullopt;
}

std::optional<Term> ArmInstruction::multiply() {
  const Type type{width(), name_[0] == 's'};
  if (name_ == "smulh" || name_ == "umulh")
    return value(1).with(type.is_signed ? Op::kHighMul : Op::kUnsignedHighMul, value(2));
  if (name_ == "sdiv" || name_ == "udiv")
    return quotient_of(value(1).as(type), value(2).as(type), type);
  std::string name = name_;
  const bool is_long = (name[0] == 's' || name[0] == 'u') && remove_suffix(name, "l");
  if (is_long) name.erase(0, 1);
  if (!contains({"mul", "madd", "msub", "mneg"}, name)) return std::nullopt;
  const Type factor{is_long ? 4 : 8, type.is_signed};
  const Term product = value(1).as(factor) * value(2).as(factor);
  const Term start = name == "madd" || name == "msub" ? value(3) : 0;
  return name == "msub" || name == "mneg" ? start - product : start + product;
}

// Each moves `length` bits, from `from` in one register to `to` in another.
std::optional<Term> ArmInstruction::bit_field() {
  const int64_t bits = 8L * width();
  if (name_ == "extr") return value(2) >> constant(3) | value(1) << 1 << (bits - 1 - constant(3));
  if (!contains({"ubfm", "sbfm", "bfm", "ubfx", "sbfx", "bfxil", "ubfiz", "sbfiz", "bfi", "bfc"},
                name_))
    return {};
  const size_t last = operands_.size() - 1;
  int64_t from = constant(last - 1);
  int64_t length = constant(last);
  int64_t to = 0;
  if (name_.ends_with('m')) {
    if (length < from) to = bits - std::exchange(from, 0);
    length -= from - 1;
  } else if (name_.find('x') == std::string::npos) {
    std::swap(from, to);
  }
  if (from < 0 || to < 0 || length < 1 || from + to + length > bits) return std::nullopt;
  const Term top = (name_ == "bfc" ? 0 : value(1)) << (64 - from - length);
  const Term field = top.with(name_[0] == 's' ? Op::kSar : Op::kShr, 64 - length) << to;
  return name_[0] == 'b' ? (value(0) & ~(Term(low_bits(length)) << to)) | field : field;
}

bool ArmInstruction::arithmetic() {
  struct Form {
    Op op;
    bool inverts = false;
    bool carries = false;
  };
  static const std::map<std::string, Form> forms = {{"add", {Op::kAdd}},
                                                    {"sub", {Op::kSub}},
                                                    {"and", {Op::kAnd}},
                                                    {"orr", {Op::kOr}},
                                                    {"eor", {Op::kXor}},
                                                    {"bic", {Op::kAnd, true}},
                                                    {"orn", {Op::kOr, true}},
                                                    {"eon", {Op::kXor, true}},
                                                    {"adc", {Op::kAdd, false, true}},
                                                    {"sbc", {Op::kAdd, true, true}}};
  static const std::map<std::string, std::string> comparisons = {
      {"cmp", "subs"}, {"cmn", "adds"}, {"tst", "ands"}};
  const bool only_flags = comparisons.contains(name_);
  std::string name = only_flags ? comparisons.at(name_) : name_;
  const bool sets_flags = remove_suffix(name, "s");
  const bool is_from_zero = name == "neg" || name == "ngc";
  if (is_from_zero) name = name == "neg" ? "sub" : "sbc";
  if (!forms.contains(name)) return false;
  const Form& form = forms.at(name);
  const Term left = is_from_zero ? 0 : value(only_flags ? 0 : 1);
  Term right = modified(operands_, only_flags || is_from_zero ? 1 : 2);
  if (form.inverts) right = ~right;
  const Term result = left.with(form.op, right) + (form.carries ? out_.flag("carry") : 0);
  if (sets_flags && form.op == Op::kSub)
    Flags::of_comparison(left, right, width()).with_carry_inverted().keep(out_);
  if (sets_flags && form.op == Op::kAdd) Flags::of_sum(left, right, result, width()).keep(out_);
  if (sets_flags && form.op == Op::kAnd) Flags::of_result(result, width()).keep(out_);
  if (!only_flags) write(0, result);
  return true;
}

}  // namespace fenceline::model
