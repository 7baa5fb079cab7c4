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
  if (operands_.size() != 2) return false;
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
  Vector result = is_from_vector && name_[3] == 's' ? out_.vector(target(), 16) : Vector{{0, 0}};
  result.set_lane(0, bytes_, value);
  write_vector(target(), result);
  return true;
}

bool X86Instruction::vector_arithmetic() {
  struct Form {
    Op op;
    int bytes;
  };
  static const std::map<std::string, Form> forms = {
      {"pxor", {Op::kXor, 8}},   {"xorps", {Op::kXor, 8}}, {"xorpd", {Op::kXor, 8}},
      {"por", {Op::kOr, 8}},     {"pand", {Op::kAnd, 8}},  {"paddq", {Op::kAdd, 8}},
      {"paddd", {Op::kAdd, 4}},  {"psubq", {Op::kSub, 8}}, {"psubd", {Op::kSub, 4}},
      {"pcmpeqq", {Op::kEq, 8}}, {"pcmpeqd", {Op::kEq, 4}}};
  const size_t lane_bits = std::string_view("bwdq").find(name_.back());
  if (name_.starts_with("pextr") && lane_bits < 4) {
    bytes_ = 1 << lane_bits;
    const auto lane = static_cast<int>(out_.constant(operands_[0]) & (16 / bytes_ - 1));
    write(out_.operand(2), out_.vector(operands_[1], 16).lane(lane, bytes_));
    return true;
  }
  const bool is_half = name_.starts_with("movh") || name_.starts_with("movlp");
  if (is_half && is_memory(target())) {
    out_.store(8, address(target()),
               out_.vector(operands_[0], 16).lane(name_[3] == 'h' ? 1 : 0, 8));
    return true;
  }
  // What is merged into or computed with: the target itself, or with v an operand of its own.
  const bool merges_other = is_vex_ && name_ != "pshufd";
  Vector result = out_.vector(out_.operand(operands_.size() - (merges_other ? 2 : 1)), bytes_);
  if (forms.contains(name_)) {
    const auto& [op, size] = forms.at(name_);
    const Vector other = read_vector(operands_[0], bytes_);
    for (int lane = 0; lane < bytes_ / size; ++lane) {
      const Term value = result.lane(lane, size).with(op, other.lane(lane, size));
      result.set_lane(lane, size, op == Op::kEq ? 0 - value : value);
    }
  } else if (name_.starts_with("pinsr") && lane_bits < 4) {
    const int size = 1 << lane_bits;
    const auto lane = static_cast<int>(out_.constant(operands_[0]) & (16 / size - 1));
    result.set_lane(lane, size,
                    read(operands_[1], is_memory(operands_[1]) ? size : std::max(size, 4)));
  } else if (bytes_ == 16 && name_ == "movlhps") {
    result.words[1] = read_vector(operands_[0], 16).words[0];
  } else if (bytes_ == 16 && name_.starts_with("punpck")) {
    const int size = name_.size() == 10 ? 8 : 1 << std::string_view("bwdq").find(name_.at(7)) % 4;
    const Vector own = result;
    const Vector other = read_vector(operands_[0], 16);
    for (int lane = 0; lane < 16 / size; ++lane) {
      const int from = lane / 2 + (name_[6] == 'h' ? 8 / size : 0);
      result.set_lane(lane, size, (lane % 2 == 0 ? own : other).lane(from, size));
    }
  } else if (bytes_ == 16 && name_ == "pshufd") {
    const Vector other = read_vector(out_.operand(1), 16);
    for (int lane = 0; lane < 4; ++lane)
      result.set_lane(lane, 4, other.lane(out_.constant(operands_[0]) >> (2 * lane) & 3, 4));
  } else if (name_ == "movhlps") {
    result.words[0] = out_.vector(operands_[0], 16).words[1];
  } else if (is_half && is_memory(operands_[0])) {
    result.words[name_[3] == 'h' ? 1 : 0] = read(operands_[0], 8);
  } else {
    return false;
  }
  write_vector(target(), result);
  return true;
}

bool X86Instruction::vector() {
  for (const std::string& operand : operands_) {
    if (operand.size() > 4 && operand[0] == '%' && operand.substr(2, 2) == "mm")
      bytes_ = std::max(bytes_, operand[1] == 'x' ? 16 : operand[1] == 'y' ? 32 : 64);
  }
  if (bytes_ == 0) return false;
  is_vex_ = name_.starts_with('v');
  if (is_vex_) name_.erase(0, 1);
  if (!vector_move() && !vector_arithmetic()) out_.give_up();
  return true;
}

}  // namespace fenceline::model
