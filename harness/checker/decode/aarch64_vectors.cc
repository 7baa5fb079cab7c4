#include "checker/decode/aarch64.h"

namespace fenceline::model {

std::optional<ArmInstruction::Arranged> ArmInstruction::arranged(const std::string& text) const {
  const size_t dot = text.find('.');
  const std::string reg = text.substr(0, dot);
  if (reg.empty() || std::string_view("vqdshb").find(reg[0]) == std::string_view::npos ||
      !out_.is_vector(reg))
    return std::nullopt;
  const size_t letter = dot == std::string::npos ? 0 : text.find_first_of("bhsd", dot);
  const size_t size = std::string_view("bhsdq").find(letter < text.size() ? text[letter] : ' ');
  if (size == std::string_view::npos) out_.give_up();
  Arranged result{reg, std::min(1 << size, 8), size == 4 ? 2 : 1};
  if (text.ends_with(']')) {
    result.index =
        static_cast<int>(out_.constant(text.substr(letter + 2, text.size() - letter - 3)));
  } else if (letter > dot + 1 && dot != std::string::npos) {
    result.lanes = static_cast<int>(out_.constant(text.substr(dot + 1, letter - dot - 1)));
  }
  const int end = result.index.value_or(0) + result.lanes;
  if (end < 1 || end > 16 / result.bytes) out_.give_up();
  return result;
}

void ArmInstruction::write(const Arranged& target, const std::function<Term(int)>& lane) {
  Vector result = target.index ? out_.vector(target.reg, 16) : Vector{{0, 0}};
  for (int i = 0; i < target.lanes; ++i)
    result.set_lane(target.index.value_or(i), target.bytes, lane(i));
  out_.assign(target.reg, result);
}

Term ArmInstruction::element(const std::string& text) {
  const std::optional<Arranged> source = arranged(text);
  if (!source) return value(text);
  return out_.vector(source->reg, 16).lane(source->index.value_or(0), source->bytes);
}

// A register of 16 bytes is two accesses, even with LSE2.
bool ArmInstruction::vector_access() {
  static const std::map<std::string, Tags> forms = {
      {"ldr", 0}, {"ldur", 0}, {"ldp", 0}, {"ldnp", 0}, {"ldapur", tag::kQ},
      {"str", 0}, {"stur", 0}, {"stp", 0}, {"stnp", 0}, {"stlur", tag::kL}};
  if (!arranged(operands_[0]) || !forms.contains(name_)) return false;
  const size_t registers = name_.ends_with('p') ? 2 : 1;
  const Term start = address(registers);
  int done = 0;
  for (size_t i = 0; i < registers; ++i) {
    const std::optional<Arranged> reg = arranged(out_.operand(i));
    if (!reg) return false;
    const auto transfer = [&](int lane) {
      const Grouping grouping = done == 0 ? Grouping::kNone : Grouping::kSameInstruction;
      const Term place = start + std::exchange(done, done + reg->bytes);
      if (name_[0] == 'l') return out_.load(reg->bytes, place, forms.at(name_), grouping);
      return out_.store(reg->bytes, place, out_.vector(reg->reg, 16).lane(lane, reg->bytes),
                        forms.at(name_), grouping);
    };
    if (name_[0] == 'l') write(*reg, transfer);
    for (int lane = 0; name_[0] == 's' && lane < reg->lanes; ++lane) transfer(lane);
  }
  return true;
}

// ld1 fills one register after another, and ld2 to ld4 take turns. Each element is an access.
bool ArmInstruction::structures() {
  const std::string& list = operands_[0];
  const size_t close = list.find('}');
  if (!list.starts_with('{') || close == std::string::npos) return false;
  static const Strings names =
      words("ld1 ld2 ld3 ld4 st1 st2 st3 st4 ld1r ld2r ld3r ld4r ldap1 stl1");
  if (!contains(names, name_)) return false;
  std::vector<Arranged> registers;
  for (const std::string& each : split(replace_all(list.substr(1, close - 1), "-", ",-"), ',')) {
    const bool ends_range = each.starts_with('-');
    const std::optional<Arranged> reg =
        arranged(trim(each.substr(ends_range ? 1 : 0)) + trim(list.substr(close + 1)));
    if (!reg || (ends_range && registers.empty())) return false;
    if (!ends_range) registers.push_back(*reg);
    while (registers.back().reg != reg->reg && registers.size() < 4) {
      const int next = (std::stoi(registers.back().reg.substr(1)) + 1) % 32;
      registers.emplace_back(*reg).reg = "v" + std::to_string(next);
    }
  }
  const Term start = address(1);
  const Tags tags = name_ == "ldap1" ? tag::kQ : name_ == "stl1" ? tag::kL : 0;
  const int count = static_cast<int>(registers.size());
  Grouping grouping = Grouping::kNone;
  for (int number = 0; number < count; ++number) {
    const Arranged& reg = registers[number];
    Term loaded;
    const auto transfer = [&](int lane) {
      if (lane > 0 && name_.ends_with('r')) return loaded;
      const int position = name_.ends_with('1') ? number * reg.lanes + lane : lane * count + number;
      const Term place = start + int64_t{position} * reg.bytes;
      const Grouping own = std::exchange(grouping, Grouping::kSameInstruction);
      if (name_[0] == 'l') return loaded = out_.load(reg.bytes, place, tags, own);
      const Term data = out_.vector(reg.reg, 16).lane(reg.index.value_or(lane), reg.bytes);
      return out_.store(reg.bytes, place, data, tags, own);
    };
    if (name_[0] == 'l') write(reg, transfer);
    for (int lane = 0; name_[0] == 's' && lane < reg.lanes; ++lane) transfer(lane);
  }
  return true;
}

// One that names an element, or is a number, gives that for every lane.
Term ArmInstruction::lane_of(size_t index, int lane) {
  const std::optional<Arranged> reg = arranged(out_.operand(index));
  if (!reg) return constant(index);
  if (!reg->index && lane >= reg->lanes) out_.give_up();
  return out_.vector(reg->reg, 16).lane(reg->index.value_or(lane), reg->bytes);
}

bool ArmInstruction::vector_move() {
  if (operands_.size() < 2) return false;
  const std::optional<Arranged> target = arranged(operands_[0]);
  const std::optional<Arranged> source = arranged(operands_[1]);
  if (target && (name_ == "movi" || name_ == "mvni")) {
    Term number;
    if (operands_.back().starts_with("msl")) {
      const int64_t count = out_.constant(trim(operands_.back().substr(3)));
      number = constant(1) << count | low_bits(count);
    } else {
      number = modified(operands_, 1);
    }
    write(*target, [&](int) { return number ^ (name_ == "mvni" ? -1 : 0); });
    return true;
  }
  if ((!target && !source) || !contains({"mov", "fmov", "umov", "smov", "ins", "dup"}, name_) ||
      out_.number(operands_[1]) || operands_.size() != 2)
    return false;
  if (target) {
    const bool is_whole = source && source->lanes > 1;
    Arranged whole = *target;
    if (is_whole) whole = {target->reg, 8, target->lanes * target->bytes / 8};
    write(whole, [&](int lane) {
      return is_whole ? out_.vector(source->reg, 16).words[lane] : element(operands_[1]);
    });
  } else {
    write(0, element(operands_[1]).sign_extended(name_ == "smov" ? source->bytes : 8));
  }
  return true;
}

}  // namespace fenceline::model
