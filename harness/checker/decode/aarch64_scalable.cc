// SVE's moves, counts and predicated accesses, for a test that fixes its vectors at 16 bytes.
#include "checker/decode/aarch64.h"

namespace fenceline::model {
namespace {

constexpr int kScalableBytes = 16;

int size_named(char letter) {
  const size_t index = std::string_view("bhsd").find(letter == 'w' ? 's' : letter);
  return index == std::string_view::npos ? 0 : 1 << index;
}

// Of z1.s or p0/z.
std::string register_in(const std::string& text) {
  return text.substr(0, text.find_first_of("./"));
}

}  // namespace

// A predicate has a bit for each byte of a vector.
Term ArmInstruction::is_active(size_t predicate, int lane, int bytes) {
  return out_.hidden(register_in(out_.operand(predicate))) >> (int64_t{lane} * bytes) & 1;
}

Term ArmInstruction::scalable_lane(const std::string& text, int lane) {
  if (text[0] != 'z') return value(text);
  if (size_named(text.back()) == 0) out_.give_up();
  return out_.vector(register_in(text), kScalableBytes).lane(lane, size_named(text.back()));
}

void ArmInstruction::write_scalable(const std::string& text, const std::function<Term(int)>& lane) {
  const int bytes = size_named(text.back());
  if (bytes == 0) out_.give_up();
  Vector result{{0, 0}};
  for (int i = 0; i < kScalableBytes / bytes; ++i) result.set_lane(i, bytes, lane(i));
  out_.assign(register_in(text), result);
}

// How many of that many lanes the pattern after the first operand picks, times its multiplier.
int64_t ArmInstruction::pattern(int lanes) const {
  const std::string name = operands_.size() > 1 ? operands_[1] : "all";
  int64_t count = lanes;
  if (name.starts_with("vl")) {
    count = out_.constant(name.substr(2));
  } else if (name.starts_with("mul")) {
    count -= lanes % std::max<int64_t>(out_.constant(name.substr(3)), 1);
  } else if (name != "all" && name != "pow2") {
    out_.give_up();
  }
  if (count > lanes) return 0;
  return operands_.size() > 2 ? count * out_.constant(trim(operands_[2].substr(3))) : count;
}

bool ArmInstruction::scalable_control() {
  const std::string& first = operands_[0];
  const std::string stem = name_.substr(0, 3);
  if (name_.size() == 4 && contains({"cnt", "inc", "dec"}, stem) && first[0] == 'x' &&
      size_named(name_[3]) != 0) {
    const int64_t count = pattern(kScalableBytes / size_named(name_[3]));
    write(0, stem == "cnt" ? Term(count) : value(0) + (stem == "inc" ? count : -count));
  } else if (name_ == "rdvl" || name_ == "addvl") {
    write(0, (name_ == "addvl" ? value(1) : 0) + value(operands_.back()) * kScalableBytes);
  } else if (name_ == "ctermeq" || name_ == "ctermne") {
    Flags flags = Flags::held_by(out_);
    flags.negative = value(0).with(name_ == "ctermeq" ? Op::kEq : Op::kNe, value(1));
    flags.less = flags.negative | (flags.carry ^ 1);
    flags.keep(out_);
  } else if (contains({"ptrue", "whilelt", "whilelo"}, name_) && size_named(first.back()) != 0) {
    const int bytes = size_named(first.back());
    Term bits;
    Term active = 1;
    for (int lane = 0; lane < kScalableBytes / bytes; ++lane) {
      if (name_ == "ptrue") {
        active = lane < pattern(kScalableBytes / bytes) ? 1 : 0;
      } else {
        const Type type{width(1), name_ == "whilelt"};
        active = active & (value(1) + lane)
                              .as(type)
                              .with(type.is_signed ? Op::kLt : Op::kBelow, value(2).as(type));
      }
      bits = active << (int64_t{lane} * bytes) | bits;
    }
    out_.assign(out_.hidden(register_in(first)), bits);
    if (name_ != "ptrue") Flags{bits.is(0), bits & 1, bits & 1, active ^ 1}.keep(out_);
  } else {
    return false;
  }
  return true;
}

// ld2w {z0.s,z1.s},p0/z,[x0,x1,lsl #2], or with a vector of offsets. Each element is an access.
bool ArmInstruction::scalable_access() {
  if (name_.size() != 4 || operands_.size() != 3 || !operands_[0].starts_with("{z") ||
      !operands_[2].ends_with(']'))
    return false;
  const int size = size_named(name_[3]);
  const int count = name_[2] - '0';
  Strings registers = split(operands_[0].substr(1, operands_[0].size() - 2), ',');
  Strings parts = split(operands_[2].substr(1, operands_[2].size() - 2), ',');
  for (Strings* list : {&registers, &parts}) {
    for (std::string& each : *list) each = trim(each);
  }
  if (size == 0 || count != std::ssize(registers) || parts.size() > 3) return false;
  const auto place = [&](int lane, int number) {
    const Term base = value(parts[0]);
    if (parts.size() == 1 || parts[1][0] != 'z')
      return base + (parts.size() == 1 ? 0 : modified(parts, 1)) +
             int64_t{lane * count + number} * size;
    const Strings how = words(parts.size() == 3 ? replace_all(parts[2], "#", " #") : "lsl");
    return base + shifted(how.at(0), scalable_lane(parts[1], lane),
                          how.size() > 1 ? out_.constant(how[1]) : 0, 8);
  };
  for (int number = 0; number < count; ++number) {
    const std::string& reg = registers[number];
    const int bytes = size_named(reg.back());
    if (bytes < size) return false;
    const auto transfer = [&](int lane) {
      const Term active = is_active(1, lane, bytes);
      const Term where = place(lane, number);
      const Term data = name_[0] == 's' ? scalable_lane(reg, lane) : 0;
      Term loaded;
      out_.unless(active ^ 1, [&] {
        loaded = name_[0] == 's' ? out_.store(size, where, data) : out_.load(size, where);
      });
      return active.select(loaded, 0);
    };
    if (name_[0] == 'l') write_scalable(reg, transfer);
    for (int lane = 0; name_[0] == 's' && lane < kScalableBytes / bytes; ++lane) transfer(lane);
  }
  return true;
}

bool ArmInstruction::scalable() {
  static const std::map<std::string, Op> ops = {
      {"add", Op::kAdd}, {"sub", Op::kSub}, {"and", Op::kAnd}, {"orr", Op::kOr}, {"eor", Op::kXor}};
  if (out_.vector_bytes() != kScalableBytes) return false;
  if (scalable_control() || scalable_access()) return true;
  const std::string& target = operands_[0];
  const bool is_predicated = operands_.size() > 2 && operands_[1][0] == 'p';
  const auto operand = [&](size_t index, int lane) {
    return scalable_lane(out_.operand(index), lane);
  };
  if (name_ == "uaddv" && is_predicated && size_named(operands_[2].back()) != 0) {
    const int bytes = size_named(operands_[2].back());
    Term sum;
    for (int lane = 0; lane < kScalableBytes / bytes; ++lane)
      sum = is_active(1, lane, bytes).select(operand(2, lane), 0) + sum;
    out_.assign(target, Vector{{sum, 0}});
    return true;
  }
  if (target[0] != 'z' || !out_.is_vector(register_in(target))) return false;
  const size_t first = is_predicated ? 2 : 1;
  const size_t sources = operands_.size() - first;
  write_scalable(target, [&](int lane) {
    std::optional<Term> result;
    if (sources == 1 && contains({"mov", "dup", "movprfx"}, name_)) result = operand(first, lane);
    if (sources == 1 && name_ == "neg") result = 0 - operand(first, lane);
    if (sources == 2 && name_ == "index") result = operand(1, lane) + operand(2, lane) * lane;
    if (sources == 2 && ops.contains(name_))
      result = operand(first, lane).with(ops.at(name_), operand(first + 1, lane));
    if (!result) out_.give_up();
    if (!is_predicated) return *result;
    return is_active(1, lane, size_named(target.back()))
        .select(*result, operands_[1].ends_with('z') ? 0 : operand(0, lane));
  });
  return true;
}

}  // namespace fenceline::model
