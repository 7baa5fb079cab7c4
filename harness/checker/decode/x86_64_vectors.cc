#include "checker/decode/x86_64.h"

namespace fenceline::model {

// Memory is accessed eight bytes at a time, in no order, unless `is_atomic`.
Vector X86Instruction::read_vector(const std::string& operand, int bytes, bool is_atomic) {
  if (!is_memory(operand)) return out_.vector(operand, bytes);
  const Term start = address(operand);
  Vector value{{out_.load(8, start)}};
  for (int at = 8; at < bytes; at += 8)
    value.words.push_back(out_.load(
        8, start + at, 0, is_atomic ? Grouping::kSameAccess : Grouping::kSameInstruction));
  return value;
}

// The forms that start with v clear the rest of the register.
void X86Instruction::write_vector(const std::string& operand, Vector value, bool is_atomic) {
  if (!is_memory(operand)) {
    if (is_vex_) value.words.resize(8);
    out_.assign(operand, value);
    return;
  }
  const Term start = address(operand);
  const Tags tags = name_.starts_with("movnt") ? tag_named("NT") : 0;
  Grouping grouping = Grouping::kNone;
  for (size_t word = 0; word < value.words.size(); ++word) {
    out_.store(8, start + 8 * static_cast<int64_t>(word), value.words[word], tags, grouping);
    grouping = is_atomic ? Grouping::kSameAccess : Grouping::kSameInstruction;
  }
}

bool X86Instruction::vector_move() {
  static const Strings aligned = words("movaps movapd movdqa movdqa32 movdqa64");
  static const Strings others = words(
      "movups movupd movdqu movdqu8 movdqu16 movdqu32 movdqu64 lddqu movntdq movntps movntpd");
  static const std::map<std::string, int> scalars = {
      {"movq", 8}, {"movd", 4}, {"movsd", 8}, {"movss", 4}};
  if (operands_.size() != 2 && !scalars.contains(name_)) return false;
  const std::string& source = operands_[0];
  if (contains(aligned, name_) || contains(others, name_)) {
    // AMD promises this of every aligned access of 16 bytes, but Intel only of these.
    const bool is_atomic = bytes_ == 16 && out_.has("avx") && contains(aligned, name_);
    write_vector(target(), read_vector(source, bytes_, is_atomic), is_atomic);
    return true;
  }
  if (!scalars.contains(name_)) return false;
  bytes_ = scalars.at(name_);
  const bool is_from_vector = out_.is_vector(source);
  const Term value =
      (is_from_vector ? out_.vector(source, 8).words[0] : read(source)).zero_extended(bytes_);
  if (!out_.is_vector(target())) {
    if (!is_memory(target()) && out_.bytes_of(target()) != bytes_) return false;
    write(target(), value);
    return true;
  }
  Vector result =
      is_from_vector && name_[3] == 's' ? out_.vector(operands_[1], 16) : Vector{{0, 0}};
  result.set_lane(0, bytes_, value);
  write_vector(target(), result);
  return true;
}

Term X86Instruction::read_scalar(const std::string& operand, int bytes) {
  if (out_.is_vector(operand)) return out_.vector(operand, 8).lane(0, bytes);
  return read(operand, is_memory(operand) ? bytes : std::max(bytes, 4));
}

bool X86Instruction::vector_lane_move() {
  const size_t lane_bits = name_ == "extractps" ? 2 : std::string_view("bwdq").find(name_.back());
  if ((name_.starts_with("pextr") || name_ == "extractps") && lane_bits < 4) {
    bytes_ = 1 << lane_bits;
    const auto lane = static_cast<int>(out_.constant(operands_[0]) & (16 / bytes_ - 1));
    write(out_.operand(2), out_.vector(operands_[1], 16).lane(lane, bytes_));
    return true;
  }
  const bool is_half = name_.starts_with("movhp") || name_.starts_with("movlp");
  const int half = name_.starts_with("movh") ? 1 : 0;
  if (is_half && is_memory(target())) {
    out_.store(8, address(target()), out_.vector(operands_[0], 16).lane(half, 8));
    return true;
  }
  const bool inserts = name_.starts_with("pinsr") && lane_bits < 4;
  if (!is_half && !inserts && !contains({"movlhps", "movhlps", "insertps"}, name_)) return false;
  Vector result = own_vector();
  if (inserts) {
    const int size = 1 << lane_bits;
    const auto lane = static_cast<int>(out_.constant(operands_[0]) & (16 / size - 1));
    result.set_lane(lane, size, read_scalar(operands_[1], size));
  } else if (name_ == "insertps") {
    const auto how = static_cast<int>(out_.constant(operands_[0]));
    result.set_lane(how >> 4 & 3, 4,
                    is_memory(operands_[1]) ? read(operands_[1], 4)
                                            : out_.vector(operands_[1], 16).lane(how >> 6 & 3, 4));
    result = from_lanes(16, 4, [&](int i) { return (how >> i & 1) != 0 ? 0 : result.lane(i, 4); });
  } else if (is_half) {
    result.words[half] = read(operands_[0], 8);
  } else {
    result.words[1 - half] = out_.vector(operands_[0], 16).words[half];
  }
  write_vector(target(), result);
  return true;
}

bool X86Instruction::vector_arithmetic() {
  static const std::map<std::string, std::string> bitwise = {
      {"pxor", "xor"},  {"xorps", "xor"},  {"xorpd", "xor"},   {"por", "or"},
      {"orps", "or"},   {"orpd", "or"},    {"pand", "and"},    {"andps", "and"},
      {"andpd", "and"}, {"pandn", "andn"}, {"andnps", "andn"}, {"andnpd", "andn"}};
  static const std::map<std::string, std::string> by_lane = {
      {"padd", "add"},   {"psub", "sub"},   {"pmull", "mul"}, {"pcmpeq", "eq"},
      {"pcmpgt", "gt"},  {"pmins", "min"},  {"pmaxs", "max"}, {"pminu", "umin"},
      {"pmaxu", "umax"}, {"pmulud", "mul"}, {"pmuld", "mul"}};
  const std::string stem = name_.substr(0, name_.size() - 1);
  const size_t lane_bits = std::string_view("bwdq").find(name_.back());
  if (!bitwise.contains(name_) && (!by_lane.contains(stem) || lane_bits > 3)) return false;
  const int size = bitwise.contains(name_) ? 8 : 1 << lane_bits;
  const std::string& how = bitwise.contains(name_) ? bitwise.at(name_) : by_lane.at(stem);
  const Vector own = own_vector();
  const Vector given = read_vector(operands_[0], bytes_);
  const Type factor{name_.ends_with("dq") && how == "mul" ? 4 : 8, name_ == "pmuldq"};
  // Clearing or filling a register like this works even if it was undefined.
  const bool is_same = operands_[0] == operands_[operands_.size() - (is_vex_ ? 2 : 1)];
  write_vector(target(), from_lanes(bytes_, size, [&](int i) -> Term {
                 if (is_same && (how == "xor" || how == "eq")) return how == "eq" ? -1 : 0;
                 const Term a = own.lane(i, size).as(factor);
                 const Term b = given.lane(i, size).as(factor);
                 return how == "andn" ? ~a & b : on_lanes(out_, how, a, b, size);
               }));
  return true;
}

bool X86Instruction::vector_shift() {
  const std::string stem = name_.substr(0, 4);
  if (!contains({"psll", "psrl", "psra"}, stem)) return false;
  const Vector own = own_vector();
  if (name_.ends_with("dq")) {
    const auto count = static_cast<int>(out_.constant(operands_[0]) * (stem == "psll" ? -1 : 1));
    const int size = count % 8 == 0 ? 8 : 1;
    write_vector(target(), from_lanes(bytes_, size, [&](int i) {
                   const int from = i * size % 16 + count;
                   return from < 0 || from >= 16 ? 0 : own.lane(i + count / size, size);
                 }));
    return true;
  }
  const int size = 1 << std::string_view("bwdq").find(name_.back()) % 4;
  const bool is_by_lane = name_.at(4) == 'v';
  const Vector counts = operands_[0].starts_with('$')
                            ? Vector{{out_.constant(operands_[0])}}
                            : read_vector(operands_[0], is_by_lane ? bytes_ : 16);
  write_vector(target(), from_lanes(bytes_, size, [&](int i) {
                 const Term count = is_by_lane ? counts.lane(i, size) : counts.words[0];
                 const Term fits = count.with(Op::kBelow, 8L * size);
                 if (stem == "psra")
                   return on_lanes(out_, "sar", own.lane(i, size), fits.select(count, -1), size);
                 return fits.select(
                     on_lanes(out_, stem == "psll" ? "shl" : "shr", own.lane(i, size), count, size),
                     0);
               }));
  return true;
}

// From a vector to a number or to the flags.
bool X86Instruction::vector_summary() {
  if (name_ == "ptest") {
    const Vector given = read_vector(operands_[0], bytes_);
    const Vector own = out_.vector(target(), bytes_);
    Term both, only_given;
    for (size_t i = 0; i < own.words.size(); ++i) {
      both = (own.words[i] & given.words[i]) | both;
      only_given = (~own.words[i] & given.words[i]) | only_given;
    }
    Flags{both.is(0), 0, 0, only_given.is(0)}.keep(out_);
    return true;
  }
  if (!contains({"pmovmskb", "movmskps", "movmskpd"}, name_)) return false;
  const int size = name_[0] == 'p' ? 1 : name_.back() == 's' ? 4 : 8;
  const Vector given = out_.vector(operands_[0], bytes_);
  Term signs;
  for (int i = 0; i < bytes_ / size; ++i)
    signs = given.lane(i, size) >> (8L * size - 1) << i | signs;
  write(target(), signs);
  return true;
}

bool X86Instruction::vector() {
  for (const std::string& operand : operands_) {
    if (operand.size() > 4 && operand[0] == '%' && operand.substr(2, 2) == "mm")
      bytes_ = std::max(bytes_, operand[1] == 'x' ? 16 : operand[1] == 'y' ? 32 : 64);
  }
  if (name_.starts_with("cvt") || name_.starts_with("vcvt")) bytes_ = std::max(bytes_, 16);
  if (bytes_ == 0) return false;
  is_vex_ = name_.starts_with('v');
  if (is_vex_) name_.erase(0, 1);
  if (vector_move() || vector_lane_move() || vector_arithmetic() || vector_shift() ||
      vector_summary() || move_halves() || convert() || multiply_add() || real_arithmetic())
    return true;
  std::optional<Vector> result = spread();
  if (!result) result = shuffle();
  if (!result) result = blend();
  if (!result) out_.give_up();
  write_vector(target(), *result);
  return true;
}

}  // namespace fenceline::model
