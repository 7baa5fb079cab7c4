// Advanced SIMD's integer arithmetic. Each group gives a function from a lane's number to its
// value.
#include "checker/decode/aarch64.h"

namespace fenceline::model {

std::optional<ArmInstruction::Lanes> ArmInstruction::lanewise(const Arranged& target) {
  static const std::map<std::string, std::string> binary = {{"add", "add"},
                                                            {"sub", "sub"},
                                                            {"mul", "mul"},
                                                            {"and", "and"},
                                                            {"orr", "or"},
                                                            {"eor", "xor"},
                                                            {"bic", "andn"},
                                                            {"orn", "orn"},
                                                            {"cmeq", "eq"},
                                                            {"cmgt", "gt"},
                                                            {"cmge", "ge"},
                                                            {"cmhi", "above"},
                                                            {"cmhs", "above_or_equal"},
                                                            {"smin", "min"},
                                                            {"smax", "max"},
                                                            {"umin", "umin"},
                                                            {"umax", "umax"},
                                                            {"shl", "shl"}};
  static const Strings others = words(
      "not mvn neg abs cnt cmlt cmle cmtst bsl bit bif mla mls ushr sshr usra ssra ushl sshl");
  if (!binary.contains(name_) && !contains(others, name_)) return std::nullopt;
  const bool is_with_own = !arranged(operands_[1]);
  return [=, this](int lane) -> Term {
    const int size = target.bytes;
    const auto own = [&] { return lane_of(0, lane); };
    if (is_with_own) return on_lanes(out_, binary.at(name_), own(), modified(operands_, 1), size);
    const Term a = lane_of(1, lane);
    if (name_ == "not" || name_ == "mvn") return ~a;
    if (name_ == "neg") return 0 - a;
    if (name_ == "abs") return on_lanes(out_, "max", a, 0 - a, size);
    if (name_ == "cnt") return a.with(Op::kOnes);
    const Term b = lane_of(2, lane);
    if (binary.contains(name_)) return on_lanes(out_, binary.at(name_), a, b, size);
    if (name_ == "cmlt" || name_ == "cmle")
      return on_lanes(out_, name_ == "cmlt" ? "gt" : "ge", b, a, size);
    if (name_ == "cmtst") return (a & b).is(0) - 1;
    if (name_ == "bsl") return (own() & a) | (~own() & b);
    if (name_ == "bit") return (b & a) | (~b & own());
    if (name_ == "bif") return (~b & a) | (b & own());
    if (name_[0] == 'm') return name_ == "mla" ? own() + a * b : own() - a * b;
    const auto right = [&](const Term& count) {
      const Term fits = count.with(Op::kBelow, 64);
      return name_[0] == 's' ? a.sign_extended(size).with(Op::kSar, fits.select(count, 63))
                             : fits.select(a >> count, 0);
    };
    if (name_.ends_with("shl")) {
      const Term count = b.sign_extended(1);
      return count.is_negative().select(right(0 - count),
                                        count.with(Op::kLt, 64).select(a << count, 0));
    }
    return right(b) + (name_.ends_with('a') ? own() : 0);
  };
}

// A final 2 means the upper half of the narrower vector.
std::optional<ArmInstruction::Lanes> ArmInstruction::resized(const Arranged& target,
                                                             const Arranged& source) {
  std::string name = name_;
  const bool is_upper = remove_suffix(name, "2");
  if (name == "xtn" || name == "shrn") {
    return [=, this](int lane) {
      const int from = lane - (is_upper ? source.lanes : 0);
      return from < 0 ? lane_of(0, lane) : lane_of(1, from) >> (name == "xtn" ? 0 : constant(2));
    };
  }
  static const Strings names = words("xtl shll addl subl addw subw mull mlal");
  if ((name[0] != 's' && name[0] != 'u') || !contains(names, name.substr(1))) return std::nullopt;
  return [=, this](int lane) {
    const auto narrow = [&](size_t index) {
      return lane_of(index, lane + (is_upper ? target.lanes : 0))
          .as({target.bytes / 2, name[0] == 's'});
    };
    if (name.ends_with("xtl")) return narrow(1);
    if (name.ends_with("shll")) return narrow(1) << constant(2);
    if (name[1] == 'm')
      return narrow(1) * narrow(2) + (name.ends_with("mlal") ? lane_of(0, lane) : 0);
    return (name.back() == 'w' ? lane_of(1, lane) : narrow(1))
        .with(name[1] == 'a' ? Op::kAdd : Op::kSub, narrow(2));
  };
}

// Those that combine all the lanes, or neighbours.
std::optional<ArmInstruction::Lanes> ArmInstruction::across_lanes(const Arranged& target,
                                                                  const Arranged& source) {
  static const std::map<std::string, std::string> names = {
      {"add", "add"},  {"uaddl", "add"}, {"saddl", "add"}, {"smin", "min"},
      {"smax", "max"}, {"umin", "umin"}, {"umax", "umax"}, {"fadd", "fadd"}};
  const auto how = names.find(name_.substr(0, name_.size() - 1));
  if (how == names.end() || (name_.back() != 'v' && name_.back() != 'p')) return std::nullopt;
  return [=, this](int lane) {
    const auto nth = [&](int i) {
      return lane_of(1 + i / source.lanes, i % source.lanes)
          .as({source.bytes, how->first == "saddl"});
    };
    const int count = name_.back() == 'v' ? source.lanes : 2;
    Term all = nth(lane * count);
    for (int i = 1; i < count; ++i)
      all = on_lanes(out_, how->second, all, nth(lane * count + i), target.bytes);
    return all;
  };
}

std::optional<ArmInstruction::Lanes> ArmInstruction::permuted(const Arranged& target) {
  const int lanes = target.lanes;
  const auto joined = [this, lanes](int i) { return lane_of(1 + i / lanes, i % lanes); };
  const int second = name_.back() == '2' ? 1 : 0;
  if (name_ == "ext")
    return [=, this](int i) { return joined(i + static_cast<int>(constant(3) & 15)); };
  if (name_.starts_with("uzp")) return [=](int i) { return joined(2 * i + second); };
  if (name_.starts_with("zip"))
    return [=](int i) { return joined(i % 2 * lanes + second * lanes / 2 + i / 2); };
  if (name_.starts_with("trn"))
    return [=](int i) { return joined(i % 2 * lanes + i / 2 * 2 + second); };
  if (contains({"rev16", "rev32", "rev64"}, name_))
    return [=, this](int i) {
      return joined(i ^ (std::stoi(name_.substr(3)) / 8 / target.bytes - 1));
    };
  const std::string& list = operands_[1];
  if (name_ != "tbl" || !list.starts_with('{')) return std::nullopt;
  const Strings names = split(replace_all(list.substr(1, list.size() - 2), "-", ","), ',');
  const int first = std::stoi(trim(names[0]).substr(1));
  Vector table;
  for (int i = 0; i <= (std::stoi(trim(names.back()).substr(1)) - first + 32) % 32; ++i) {
    for (const Term& word : out_.vector("v" + std::to_string((first + i) % 32), 16).words)
      table.words.push_back(word);
  }
  return [=, this](int i) {
    const Term number = lane_of(2, i);
    return number.with(Op::kBelow, 8 * std::ssize(table.words)).select(byte_at(table, number), 0);
  };
}

bool ArmInstruction::vector_arithmetic() {
  const std::optional<Arranged> target =
      operands_.size() < 2 ? std::nullopt : arranged(operands_[0]);
  if (!target) return false;
  const std::optional<Arranged> source = arranged(operands_[1]);
  // Whole words keep what is known of an address in them.
  if (name_ == "ext" && target->lanes == 16 && constant(3) == 8 && source) {
    out_.assign(target->reg, {{out_.vector(source->reg, 16).words[1],
                               out_.vector(split(operands_[2], '.')[0], 16).words[0]}});
    return true;
  }
  std::optional<Lanes> lanes =
      source || name_ == "orr" || name_ == "bic" ? lanewise(*target) : std::nullopt;
  if (!lanes && source) lanes = across_lanes(*target, *source);
  if (!lanes && source) lanes = resized(*target, *source);
  if (!lanes) lanes = permuted(*target);
  if (lanes) write(*target, *lanes);
  return lanes.has_value();
}

}  // namespace fenceline::model
