// Floating point in vector registers. x87 is not known.
#include "checker/decode/x86_64.h"

namespace fenceline::model {

bool X86Instruction::convert() {
  const size_t to_at = name_.find('2');
  if (!name_.starts_with("cvt") || to_at == std::string::npos || name_.size() < to_at + 3)
    return false;
  const std::string from = name_.substr(to_at - 2, 2);
  const std::string to = name_.substr(to_at + 1, 2);
  const auto size_of = [&](const std::string& kind, const std::string& operand) {
    if (kind != "si") return kind[1] == 'd' ? 8 : 4;
    return is_memory(operand) ? (name_.back() == 'q' ? 8 : 4) : out_.bytes_of(operand);
  };
  const int old_size = size_of(from, operands_[0]);
  const int size = size_of(to, target());
  const auto converted = [&](Term value) {
    if (from == "si" || from == "dq") return out_.real_of(value, {old_size}, size);
    if (to != "si" && to != "dq") return out_.real(Real::kResize, old_size, value);
    if (name_[3] != 't') value = out_.real(Real::kNearest, old_size, value);
    // What does not fit gives the least integer.
    const Term limit = out_.real_of(sign_bit(size), {8, false}, old_size);
    return out_.real(Real::kLess, old_size, value, limit)
        .select(out_.integer_of(value, old_size, {size}), sign_bit(size));
  };
  static const Strings kinds = words("si dq ss sd ps pd");
  if (!contains(kinds, from) || !contains(kinds, to)) return false;
  if (to == "si") {
    write(target(), converted(read_scalar(operands_[0], old_size)));
  } else if (to[0] == 's') {
    Vector result = own_vector();
    result.set_lane(0, size, converted(read_scalar(operands_[0], old_size)));
    write_vector(target(), result);
  } else {
    const int lanes = (name_.back() == 'y' ? 32 : bytes_) / std::max(old_size, size);
    const Vector given = read_vector(operands_[0], lanes * old_size);
    write_vector(target(), from_lanes(std::max(16, lanes * size), size, [&](int i) {
                   return i < lanes ? converted(given.lane(i, old_size)) : 0;
                 }));
  }
  return true;
}

std::optional<Term> X86Instruction::real_lane(const std::string& name, const Term& own,
                                              const Term& given, int size) {
  if (contains({"add", "sub", "mul", "div"}, name))
    return on_lanes(out_, "f" + name, own, given, size);
  if (name == "sqrt") return out_.real(Real::kSqrt, size, given);
  if (name == "min") return out_.real(Real::kLess, size, own, given).select(own, given);
  if (name == "max") return out_.real(Real::kLess, size, given, own).select(own, given);
  if (name == "round") {
    constexpr std::array kModes = {Real::kNearest, Real::kDown, Real::kUp, Real::kTruncate};
    const int64_t mode = out_.constant(operands_[0]);
    return out_.real(kModes.at((mode & 4) != 0 ? 0 : mode & 3), size, given);
  }
  std::string test = name.substr(0, name.find('_'));
  if (!remove_prefix(test, "cmp") || name.ends_with("eq_uq") || name.ends_with("neq_oq"))
    return std::nullopt;
  const Term flip = remove_prefix(test, "n") || test == "ord" ? -1 : 0;
  if (test.ends_with("ord")) return (0 - out_.real(Real::kUnordered, size, own, given)) ^ flip;
  if (test == "lt" || test == "le")
    return on_lanes(out_, test == "lt" ? "fgt" : "fge", given, own, size) ^ flip;
  return on_lanes(out_, "f" + test, own, given, size) ^ flip;
}

bool X86Instruction::real_arithmetic() {
  static const Strings stems = words("add sub mul div sqrt min max round ucomi comi");
  if (name_.size() < 5) return false;
  const std::string stem = name_.substr(0, name_.size() - 2);
  if (!contains({"ss", "sd", "ps", "pd"}, name_.substr(stem.size())) ||
      (!contains(stems, stem) && !stem.starts_with("cmp")))
    return false;
  const int size = name_.back() == 's' ? 4 : 8;
  const bool is_scalar = name_[stem.size()] == 's';
  const std::string& source = out_.operand(stem == "round" ? 1 : 0);
  const Vector given =
      is_scalar ? Vector{{read_scalar(source, size)}} : read_vector(source, bytes_);
  if (stem.ends_with("comi")) {
    const Term own = read_scalar(target(), size);
    const auto holds = [&](Real test) { return out_.real(test, size, own, given.words[0]); };
    const Term unordered = holds(Real::kUnordered);
    Flags{holds(Real::kEqual) | unordered, 0, 0, holds(Real::kLess) | unordered}.keep(out_);
    out_.assign(out_.flag("parity"), unordered);
    return true;
  }
  const Vector own = is_scalar || (stem != "sqrt" && stem != "round") ? own_vector() : given;
  Vector result = own;
  for (int i = 0; i < (is_scalar ? 1 : bytes_ / size); ++i) {
    const std::optional<Term> value = real_lane(stem, own.lane(i, size), given.lane(i, size), size);
    if (!value) return false;
    result.set_lane(i, size, *value);
  }
  write_vector(target(), result);
  return true;
}

// The digits number the operands from the target on: the two factors, and what is added.
bool X86Instruction::multiply_add() {
  const size_t digits = name_.find_first_of("123");
  if (digits == std::string::npos ||
      !contains({"fmadd", "fmsub", "fnmadd", "fnmsub"}, name_.substr(0, digits)))
    return false;
  const int size = name_.back() == 's' ? 4 : 8;
  const bool is_scalar = name_.at(digits + 3) == 's';
  const std::array<Vector, 3> in = {
      out_.vector(out_.operand(2), bytes_), out_.vector(operands_[1], bytes_),
      is_scalar ? Vector{{read_scalar(operands_[0], size)}} : read_vector(operands_[0], bytes_)};
  Vector result = in[0];
  for (int i = 0; i < (is_scalar ? 1 : bytes_ / size); ++i) {
    const auto value = [&](size_t place, bool negates) {
      const Term lane = in.at(name_[digits + place] - '1').lane(i, size);
      return negates ? lane ^ sign_bit(size) : lane;
    };
    result.set_lane(i, size,
                    out_.real(Real::kMulAdd, size, value(0, name_[1] == 'n'), value(1, false),
                              value(2, name_[digits - 1] == 'b')));
  }
  write_vector(target(), result);
  return true;
}

}  // namespace fenceline::model
