// Floating point of 4 and 8 bytes, in one lane or several.
#include <bit>
#include <cstdlib>

#include "checker/decode/aarch64.h"

namespace fenceline::model {

Term ArmInstruction::real_operand(size_t index, int lane, int bytes) {
  const std::string& text = out_.operand(index);
  if (!text.starts_with('#')) return lane_of(index, lane);
  const double number = std::strtod(text.c_str() + 1, nullptr);
  return bytes == 8 ? std::bit_cast<int64_t>(number)
                    : std::bit_cast<uint32_t>(static_cast<float>(number));
}

std::optional<Term> ArmInstruction::real_lane(int lane, int bytes) {
  static const std::map<std::string, std::string> binary = {
      {"fadd", "fadd"}, {"fsub", "fsub"}, {"fmul", "fmul"}, {"fdiv", "fdiv"},
      {"fcmeq", "feq"}, {"fcmgt", "fgt"}, {"fcmge", "fge"}};
  static const std::map<char, Real> roundings = {
      {'n', Real::kNearest}, {'x', Real::kNearest}, {'i', Real::kNearest}, {'a', Real::kAway},
      {'m', Real::kDown},    {'p', Real::kUp},      {'z', Real::kTruncate}};
  const auto in = [&](size_t index) { return real_operand(index, lane, bytes); };
  const Term sign = sign_bit(bytes);
  if (binary.contains(name_)) return on_lanes(out_, binary.at(name_), in(1), in(2), bytes);
  if (name_ == "fcmlt" || name_ == "fcmle")
    return on_lanes(out_, name_ == "fcmlt" ? "fgt" : "fge", in(2), in(1), bytes);
  if (name_ == "fmov" && operands_[1].starts_with('#')) return in(1);
  if (name_ == "fneg") return in(1) ^ sign;
  if (name_ == "fabs") return magnitude(in(1), bytes);
  if (name_ == "fabd") return magnitude(out_.real(Real::kSub, bytes, in(1), in(2)), bytes);
  if (name_ == "fnmul") return out_.real(Real::kMul, bytes, in(1), in(2)) ^ sign;
  if (name_ == "fsqrt") return out_.real(Real::kSqrt, bytes, in(1));
  if (name_ == "fminnm" || name_ == "fmaxnm")
    return least_or_most(out_, in(1), in(2), bytes, name_ == "fmaxnm");
  if (name_ == "fmla" || name_ == "fmls")
    return out_.real(Real::kMulAdd, bytes, in(1) ^ (name_ == "fmls" ? sign : 0), in(2), in(0));
  if (contains({"fmadd", "fmsub", "fnmadd", "fnmsub"}, name_))
    return out_.real(Real::kMulAdd, bytes,
                     in(1) ^ (name_ == "fmsub" || name_ == "fnmadd" ? sign : 0), in(2),
                     in(3) ^ (name_[1] == 'n' ? sign : 0));
  if (name_ == "fcsel") {
    const std::optional<Term> holds = condition(operands_.back());
    return holds ? std::optional(holds->select(in(1), in(2))) : std::nullopt;
  }
  if (name_.size() == 6 && name_.starts_with("frint") && roundings.contains(name_[5]))
    return out_.real(roundings.at(name_[5]), bytes, in(1));
  const std::optional<Arranged> source = arranged(operands_[1]);
  if (operands_.size() != 2 || (source && source->bytes < 4)) return std::nullopt;
  if (name_ == "scvtf" || name_ == "ucvtf")
    return out_.real_of(source ? in(1) : value(1),
                        {source ? source->bytes : width(1), name_[0] == 's'}, bytes);
  if (!source || !name_.starts_with("fcvt")) return std::nullopt;
  if (name_.size() <= 5 && lane < source->lanes)
    return out_.real(Real::kResize, source->bytes, in(1));
  if (name_.size() != 6 || !roundings.contains(name_[4]) || name_[5] == '2') return std::nullopt;
  return out_.integer_of(out_.real(roundings.at(name_[4]), source->bytes, in(1)), source->bytes,
                         {bytes, name_[5] == 's'});
}

bool ArmInstruction::real_comparison() {
  const std::optional<Arranged> first = arranged(operands_[0]);
  if (!contains({"fcmp", "fcmpe", "fccmp", "fccmpe"}, name_) || !first || first->bytes < 4)
    return false;
  const Term a = real_operand(0, 0, first->bytes);
  const Term b = real_operand(1, 0, first->bytes);
  const Term less = out_.real(Real::kLess, first->bytes, a, b);
  const Flags yes{out_.real(Real::kEqual, first->bytes, a, b), less,
                  less | out_.real(Real::kUnordered, first->bytes, a, b), less ^ 1};
  const std::optional<Term> holds = operands_.size() == 2 ? Term(1) : condition(operands_.back());
  if (!holds) return false;
  const auto bit = [&](int number) -> Term {
    return operands_.size() == 2 ? 0 : constant(2) >> number & 1;
  };
  Flags{holds->select(yes.zero, bit(2)), holds->select(yes.negative, bit(3)),
        holds->select(yes.less, bit(3) ^ bit(0)), holds->select(yes.carry, bit(1))}
      .keep(out_);
  return true;
}

bool ArmInstruction::real_arithmetic() {
  if (operands_.size() < 2 || (name_[0] != 'f' && !name_.ends_with("cvtf"))) return false;
  if (real_comparison()) return true;
  const std::optional<Arranged> target = arranged(operands_[0]);
  const int bytes = target ? target->bytes : width();
  std::vector<Term> lanes;
  for (int lane = 0; lane < (target ? target->lanes : 1); ++lane) {
    const std::optional<Term> result = bytes < 4 ? std::nullopt : real_lane(lane, bytes);
    if (!result) return false;
    lanes.push_back(*result);
  }
  target ? write(*target, [&](int lane) { return lanes[lane]; }) : write(0, lanes[0]);
  return true;
}

}  // namespace fenceline::model
