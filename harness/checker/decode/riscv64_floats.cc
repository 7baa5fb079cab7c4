// The F and D extensions.
#include "checker/decode/riscv64.h"

namespace fenceline::model {

// The rest of a register that holds a single is all ones.
void RiscvInstruction::write_real(const Term& result, int bytes) {
  out_.assign(out_.operand(0),
              Vector{{bytes == 8 ? result : result.zero_extended(4) | ~low_bits(32)}});
}

// fcvt.TO.FROM
bool RiscvInstruction::convert(const Strings& parts) {
  static const std::map<std::string, Type> integers = {
      {"w", {4}}, {"wu", {4, false}}, {"l", {8}}, {"lu", {8, false}}};
  static const std::map<std::string, int> reals = {{"s", 4}, {"d", 8}};
  static const std::map<std::string, Real> roundings = {
      {"rne", Real::kNearest}, {"dyn", Real::kNearest}, {"rtz", Real::kTruncate},
      {"rdn", Real::kDown},    {"rup", Real::kUp},      {"rmm", Real::kAway}};
  const auto rounding = roundings.find(operands_.size() > 2 ? operands_[2] : "dyn");
  if (rounding == roundings.end()) return false;
  if (integers.contains(parts[1]) && reals.contains(parts[2])) {
    const Type type = integers.at(parts[1]);
    const int bytes = reals.at(parts[2]);
    const Term number = out_.integer_of(out_.real(rounding->second, bytes, real(1)), bytes, type);
    const Term most = low_bits(8L * type.bytes - (type.is_signed ? 1 : 0));
    write(0, out_.real(Real::kUnordered, bytes, real(1), real(1))
                 .select(most, number)
                 .sign_extended(type.bytes));
    return true;
  }
  if (!reals.contains(parts[1]) || rounding->second != Real::kNearest) return false;
  const int bytes = reals.at(parts[1]);
  if (integers.contains(parts[2]))
    write_real(out_.real_of(value(1), integers.at(parts[2]), bytes), bytes);
  if (reals.contains(parts[2])) write_real(out_.real(Real::kResize, 12 - bytes, real(1)), bytes);
  return integers.contains(parts[2]) || reals.contains(parts[2]);
}

bool RiscvInstruction::real_arithmetic() {
  if (name_[0] != 'f') return false;
  const Strings parts = split(name_, '.');
  const std::string& name = parts[0];
  const int bytes = name_.back() == 'd' || name_ == "fmv.d.x" ? 8 : 4;
  const Term sign = sign_bit(bytes);
  if (name == "fcvt") return parts.size() == 3 && convert(parts);
  // The flags of exceptions are only saved and put back.
  if (name == "frflags") write(0, out_.undefined());
  if (name == "frflags" || name == "fsflags") return operands_.size() == 1;
  if (name_.find(".h") != std::string::npos || name_.find(".q") != std::string::npos ||
      (!operands_.empty() && contains({"rtz", "rdn", "rup", "rmm"}, operands_.back())))
    return false;
  if (name == "fld" || name == "flw") {
    write_real(out_.load(bytes, address(out_.operand(1))), bytes);
  } else if (name == "fsd" || name == "fsw") {
    out_.store(bytes, address(out_.operand(1)), real(0));
  } else if (name == "fmv" && parts.size() == 3) {
    parts[1] == "x" ? write(0, real(1).sign_extended(bytes)) : write_real(value(1), bytes);
  } else if (contains({"feq", "flt", "fle", "fgt", "fge"}, name)) {
    const bool is_swapped = name[1] == 'l';
    write(0, 0 - on_lanes(out_, replace_all(name, "l", "g"), real(is_swapped ? 2 : 1),
                          real(is_swapped ? 1 : 2), bytes));
  } else if (contains({"fadd", "fsub", "fmul", "fdiv"}, name)) {
    write_real(on_lanes(out_, name, real(1), real(2), bytes), bytes);
  } else if (contains({"fmadd", "fmsub", "fnmadd", "fnmsub"}, name)) {
    write_real(out_.real(Real::kMulAdd, bytes, real(1) ^ (name[1] == 'n' ? sign : 0), real(2),
                         real(3) ^ (name == "fmsub" || name == "fnmadd" ? sign : 0)),
               bytes);
  } else if (name == "fmin" || name == "fmax") {
    write_real(least_or_most(out_, real(1), real(2), bytes, name == "fmax"), bytes);
  } else if (name == "fsqrt") {
    write_real(out_.real(Real::kSqrt, bytes, real(1)), bytes);
  } else if (name == "fmv" || name == "fneg" || name == "fabs") {
    write_real(name == "fabs" ? magnitude(real(1), bytes) : real(1) ^ (name == "fneg" ? sign : 0),
               bytes);
  } else if (name.starts_with("fsgnj")) {
    const Term other = name == "fsgnjx" ? real(1) ^ real(2) : name == "fsgnjn" ? ~real(2) : real(2);
    write_real(magnitude(real(1), bytes) | (other & sign), bytes);
  } else {
    return false;
  }
  return true;
}

}  // namespace fenceline::model
