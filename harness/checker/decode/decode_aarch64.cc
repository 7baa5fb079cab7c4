#include "checker/decode/aarch64.h"

namespace fenceline::model {

bool ArmInstruction::decode() {
  if (operands_.empty() || name_ == "dmb" || name_ == "dsb" || name_ == "isb")
    return system() || (name_.starts_with("ret") && control());
  if (std::count(operands_.begin(), operands_.end(), "") > 0) return false;
  if (control()) return true;
  if (scalable() || vector_access() || structures() || real_arithmetic() || vector_move() ||
      vector_arithmetic())
    return true;
  if (load_or_store() || pair() || atomic() || atomic_pair() || arithmetic() || conditional())
    return true;
  std::optional<Term> result = move();
  if (!result) result = multiply();
  if (!result) result = bit_field();
  if (result) write(0, *result);
  return result || system();
}

Term ArmInstruction::value(const std::string& text) {
  if (is_zero(text)) return 0;
  if (const std::optional<int64_t> number = out_.number(text)) return *number;
  return out_.reg(text).zero_extended(out_.bytes_of(text));
}

void ArmInstruction::write(size_t index, const Term& result) {
  const std::string& name = out_.operand(index);
  if (!is_zero(name)) out_.assign(out_.reg(name), result.zero_extended(width(index)));
}

Term ArmInstruction::modified(const Strings& parts, size_t index) {
  if (index >= parts.size() || index + 2 < parts.size()) out_.give_up();
  Term plain = value(parts[index]);
  if (index + 1 == parts.size()) return plain;
  const Strings how = words(replace_all(parts[index + 1], "#", " #"));
  if (how.empty() || how.size() > 2) out_.give_up();
  return shifted(how[0], plain, how.size() > 1 ? out_.constant(how[1]) : 0,
                 parts[index][0] == 'w' && how[0] != "lsl" ? 4 : 8);
}

// In the order of their encoding, where each odd one is the opposite of the one before.
std::optional<Term> ArmInstruction::condition(const std::string& name) {
  static const Strings names = words("eq ne cs cc mi pl vs vc hi ls ge lt gt le al nv");
  const std::string plain = name == "hs" ? "cs" : name == "lo" ? "cc" : name;
  const auto code = std::find(names.begin(), names.end(), plain) - names.begin();
  if (code == std::ssize(names)) return std::nullopt;
  const Flags flags = Flags::held_by(out_);
  const auto even = [&]() -> Term {
    switch (code / 2) {
      case 0:
        return flags.zero;
      case 1:
        return flags.carry;
      case 2:
        return flags.negative;
      case 3:
        return flags.overflow();
      case 4:
        return flags.carry & (flags.zero ^ 1);
      case 5:
        return flags.less ^ 1;
      default:
        return (flags.less | flags.zero) ^ 1;
    }
  };
  if (code / 2 == 7) return Term(1);
  return code % 2 == 0 ? even() : even() ^ 1;
}

bool ArmInstruction::system() {
  static const Strings hints = words(
      "nop yield sev sevl wfe clrex bti paciasp autiasp pacibsp autibsp paciaz autiaz xpaclri csdb "
      "prfm prfum");
  if (contains(hints, name_)) return true;
  if (name_ == "isb") return (operands_.empty() || operands_ == Strings{"sy"}) && out_.fence(name_);
  if (name_ == "dmb" || name_ == "dsb")
    return operands_.size() == 1 && out_.fence(name_ + "." + out_.operand(0));
  if (name_ == "mrs" && out_.operand(1) == "nzcv") {
    const Flags flags = Flags::held_by(out_);
    write(0, flags.negative << 31 | flags.zero << 30 | flags.carry << 29 | flags.overflow() << 28);
    return true;
  }
  if (name_ == "mrs" && out_.operand(1) == "tpidr_el0" && out_.placed() != nullptr) {
    write(0, out_.thread_pointer());
    return true;
  }
  if (name_ != "msr" || out_.operand(0) != "nzcv") return false;
  const auto bit = [&](int number) { return value(1) >> number & 1; };
  Flags{bit(30), bit(31), bit(31) ^ bit(28), bit(29)}.keep(out_);
  return true;
}

bool ArmInstruction::control() {
  if (name_[0] != 'b' && name_[0] != 'c' && name_[0] != 't' && !name_.starts_with("ret"))
    return false;
  // A pointer's signature is taken to be none, as on a CPU without that feature.
  const bool returns = contains({"ret", "retaa", "retab"}, name_);
  if (name_ == "bl" || name_ == "blr") out_.assign(out_.reg("x30"), out_.return_address());
  if (name_ == "b" || name_ == "bl") {
    out_.jump(out_.operand(0));
  } else if (name_ == "br" || name_ == "blr" || returns) {
    const Term target = value(operands_.empty() ? "x30" : operands_[0]);
    returns ? out_.return_to(target) : out_.jump_to(target);
  } else if (name_ == "cbz" || name_ == "cbnz" || name_ == "tbz" || name_ == "tbnz") {
    const Term tested = name_[0] == 't' ? value(0) & Term(1) << value(1) : value(0);
    out_.branch(name_.size() == 3 ? tested.is(0) : tested, operands_.back());
  } else {
    const auto holds =
        name_[0] == 'b' ? condition(name_.substr(name_[1] == '.' ? 2 : 1)) : std::nullopt;
    if (!holds) return false;
    out_.branch(*holds, out_.operand(0));
  }
  return true;
}

bool ArmInstruction::conditional() {
  static const Strings names = words("csel csinc csinv csneg cset csetm cinc cinv cneg ccmp ccmn");
  if (!contains(names, name_)) return false;
  const std::optional<Term> holds = condition(operands_.back());
  if (!holds) return false;
  const auto changed = [&](const Term& operand) {
    if (name_.ends_with("inc")) return operand + 1;
    if (name_.ends_with("neg")) return 0 - operand;
    return name_.ends_with("inv") ? ~operand : operand;
  };
  if (name_.starts_with("cset")) {
    write(0, holds->select(name_ == "cset" ? 1 : -1, 0));
  } else if (name_.starts_with("cs")) {
    write(0, holds->select(value(1), changed(value(2))));
  } else if (!name_.starts_with("cc")) {
    write(0, holds->select(changed(value(1)), value(1)));
  } else {
    const Flags yes = name_ == "ccmp"
                          ? Flags::of_comparison(value(0), value(1), width()).with_carry_inverted()
                          : Flags::of_sum(value(0), value(1), value(0) + value(1), width());
    const auto bit = [&](int number) { return value(2) >> number & 1; };
    Flags{holds->select(yes.zero, bit(2)), holds->select(yes.negative, bit(3)),
          holds->select(yes.less, bit(3) ^ bit(0)), holds->select(yes.carry, bit(1))}
        .keep(out_);
  }
  return true;
}

bool decode_aarch64(Decoder& out, const Instruction& instruction) {
  return ArmInstruction(out, instruction).decode();
}

}  // namespace fenceline::model
