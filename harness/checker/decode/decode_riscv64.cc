#include <limits>

#include "checker/decode/riscv64.h"

namespace fenceline::model {

bool RiscvInstruction::decode() {
  if (contains({"nop", "pause", "fence.i"}, name_) || name_.starts_with("prefetch.")) return true;
  // An objdump that does not know pause shows it as a fence that orders nothing, or as a number.
  if (name_.starts_with('.'))
    return operands_.size() == 1 && out_.number(words(operands_[0]).back()) == 0x100000F;
  if (name_ == "fence" && contains(operands_, "unknown")) return true;
  if (name_.starts_with("fence")) return fence();
  if (vector() || real_arithmetic() || jump() || branch() || access()) return true;
  std::optional<Term> result = unary();
  if (!result) result = manipulate_bits();
  if (!result) result = binary();
  if (result) write(0, *result);
  return result.has_value();
}

// objdump writes addi and its kin without the i, so any operand may be a number.
Term RiscvInstruction::value(const std::string& text) {
  if (is_zero(text)) return 0;
  const std::optional<int64_t> number = out_.number(text);
  return number ? Term(*number) : out_.reg(text);
}

void RiscvInstruction::write(size_t index, const Term& result) {
  if (!is_zero(out_.operand(index))) out_.assign(out_.reg(operands_[index]), result);
}

// 8(a0) or (a0)
Term RiscvInstruction::address(const std::string& text) {
  const size_t open = text.find('(');
  if (open == std::string::npos || !text.ends_with(')')) out_.give_up();
  return value(trim(text.substr(open + 1, text.size() - open - 2))) +
         (open == 0 ? 0 : out_.constant(trim(text.substr(0, open))));
}

// Input and output are no part of ordinary memory.
bool RiscvInstruction::fence() {
  if (name_ != "fence") return out_.fence(name_);
  Strings sets = operands_.empty() ? Strings{"rw", "rw"} : operands_;
  for (std::string& set : sets) {
    if (set.empty() || set.find_first_not_of("iorw") != std::string::npos) return false;
    std::erase_if(set, [](char c) { return c == 'i' || c == 'o'; });
  }
  return sets.size() == 2 && (contains(sets, "") || out_.fence("fence." + join(sets, ".")));
}

bool RiscvInstruction::jump() {
  if (name_ == "ret") {
    out_.return_to(out_.reg("ra"));
    return true;
  }
  if (!contains({"j", "jr", "jal", "jalr", "call"}, name_) || operands_.empty()) return false;
  const bool names_link = operands_.size() > 1 && name_ != "jr";
  const std::string link = name_.size() < 3 ? "zero" : names_link ? operands_[0] : "ra";
  const std::string& target = operands_[names_link ? 1 : 0];
  // Only a jump that links through ra is a call.
  if (!is_zero(link))
    out_.assign(out_.reg(link),
                link == "ra" || link == "x1" ? out_.return_address() : out_.address_of(".+4"));
  if (!name_.ends_with('r')) {
    out_.jump(target);
  } else {
    out_.jump_to(target.ends_with(')') ? address(target)
                                       : value(target) + (operands_.size() > 2 ? value(2) : 0));
  }
  return true;
}

bool RiscvInstruction::branch() {
  static const std::map<std::string, Op> conditions = {{"beq", Op::kEq}, {"bne", Op::kNe},
                                                       {"blt", Op::kLt}, {"bge", Op::kGe},
                                                       {"bgt", Op::kGt}, {"ble", Op::kLe}};
  std::string name = name_;
  const bool with_zero = remove_suffix(name, "z");
  const bool is_unsigned = remove_suffix(name, "u");
  if (!conditions.contains(name) || operands_.size() != (with_zero ? 2 : 3)) return false;
  const int64_t flip = is_unsigned ? std::numeric_limits<int64_t>::min() : 0;
  const auto side = [&](size_t index) { return is_unsigned ? value(index) ^ flip : value(index); };
  out_.branch(side(0).with(conditions.at(name), with_zero ? 0 : side(1)), operands_.back());
  return true;
}

bool RiscvInstruction::access() {
  Strings parts = split(name_, '.');
  Tags tags = 0;
  if (parts.size() > 1 && contains({"aq", "rl", "aqrl"}, parts.back())) {
    tags = (parts.back() != "rl" ? tag::kA : 0) | (parts.back() != "aq" ? tag::kL : 0);
    parts.pop_back();
  }
  const std::string& name = parts[0];
  if (name.size() < 2 || operands_.empty() || !operands_.back().ends_with(')')) return false;
  const size_t size = std::string_view("bhwd").find(parts.size() > 1 ? parts[1][0] : name[1]);
  if (size == std::string_view::npos || parts.size() > 2) return false;
  const int bytes = 1 << size;
  const Term place = address(operands_.back());
  if (parts.size() > 1) return atomic(name, bytes, place, tags);
  if (name[0] == 's' && name.size() == 2) {
    out_.store(bytes, place, value(0), tags);
  } else if (name[0] == 'l' && (name.size() == 2 || name.substr(2) == "u")) {
    write(0, out_.load(bytes, place, tags).sign_extended(name.size() == 2 ? bytes : 8));
  } else {
    return false;
  }
  return true;
}

bool RiscvInstruction::atomic(const std::string& name, int bytes, const Term& place, Tags tags) {
  using enum Operation;
  static const std::map<std::string, Operation> forms = {
      {"amoswap", kExchange}, {"amoadd", kFetchAdd}, {"amoand", kFetchAnd}, {"amoor", kFetchOr},
      {"amoxor", kFetchXor},  {"amomin", kFetchMin}, {"amomax", kFetchMax}, {"amominu", kFetchMin},
      {"amomaxu", kFetchMax}, {"amocas", kCas}};
  // Alone, rl promises nothing of a read, nor aq of a write.
  const auto needing = [&](Tags needed) { return (tags & needed) != 0 ? tags : 0; };
  if (name == "lr") {
    write(0, out_.load(bytes, place, needing(tag::kA) | tag::kExclusive).sign_extended(bytes));
  } else if (name == "sc") {
    write(0, out_.store(bytes, place, value(1), needing(tag::kL) | tag::kExclusive));
  } else if (forms.contains(name)) {
    const bool is_cas = name == "amocas";
    const Type type{bytes, name == "amomin" || name == "amomax"};
    const Term old =
        out_.update(forms.at(name), type, {place, value(is_cas ? 0 : 1), is_cas ? value(1) : 0},
                    tags & ~tag::kL, tags);
    write(0, old.sign_extended(bytes));
  } else {
    return false;
  }
  return true;
}

std::optional<Term> RiscvInstruction::unary() {
  static const std::map<std::string, Type> extensions = {{"mv", {8}},
                                                         {"li", {8}},
                                                         {"sext.w", {4}},
                                                         {"sext.h", {2}},
                                                         {"sext.b", {1}},
                                                         {"zext.w", {4, false}},
                                                         {"zext.h", {2, false}},
                                                         {"zext.b", {1, false}}};
  static const std::map<std::string, Op> tests = {
      {"seqz", Op::kEq}, {"snez", Op::kNe}, {"sltz", Op::kLt}, {"sgtz", Op::kGt}};
  if (operands_.size() != 2) return std::nullopt;
  if (extensions.contains(name_)) return value(1).as(extensions.at(name_));
  if (tests.contains(name_)) return value(1).with(tests.at(name_), 0);
  if (name_ == "not") return ~value(1);
  if (name_ == "neg" || name_ == "negw")
    return (0 - value(1)).sign_extended(name_ == "neg" ? 8 : 4);
  if (name_ == "la" || name_ == "lla") return out_.address_of(operands_[1]);
  if (name_ != "lui" && (name_ != "auipc" || out_.placed() == nullptr)) return std::nullopt;
  return (value(1) << 12).sign_extended(4) + (name_ == "lui" ? 0 : out_.placed()->address);
}

std::optional<Term> RiscvInstruction::binary() {
  static const std::map<std::string, Op> ops = {
      {"add", Op::kAdd},      {"sub", Op::kSub},
      {"and", Op::kAnd},      {"or", Op::kOr},
      {"xor", Op::kXor},      {"mul", Op::kMul},
      {"mulh", Op::kHighMul}, {"mulhu", Op::kUnsignedHighMul},
      {"slt", Op::kLt},       {"sltu", Op::kBelow},
      {"sltiu", Op::kBelow},  {"sgt", Op::kGt}};
  static const std::map<std::string, Op> shifts = {
      {"sll", Op::kShl}, {"srl", Op::kShr}, {"sra", Op::kSar}};
  if (operands_.size() != 3) return std::nullopt;
  std::string name = name_;
  const int bytes = remove_suffix(name, "w") ? 4 : 8;
  remove_suffix(name, "i");
  if (ops.contains(name)) return value(1).with(ops.at(name), value(2)).sign_extended(bytes);
  if (name == "sgtu") return value(2).with(Op::kBelow, value(1));
  if (shifts.contains(name)) {
    return value(1)
        .as({bytes, name == "sra"})
        .with(shifts.at(name), value(2) & (8 * bytes - 1))
        .sign_extended(bytes);
  }
  const Type type{bytes, !remove_suffix(name, "u")};
  if (name != "div" && name != "rem") return std::nullopt;
  const Term a = value(1).as(type);
  const Term b = value(2).as(type);
  const Term quotient = quotient_of(a, b, type) - b.is(0);  // dividing by 0 gives all ones
  return (name == "div" ? quotient : a - quotient * b).sign_extended(bytes);
}

// Zba, Zbb, Zbs and Zicond.
std::optional<Term> RiscvInstruction::manipulate_bits() {
  static const std::map<std::string, std::string> by_lane = {
      {"andn", "andn"}, {"orn", "orn"},   {"xnor", "xnor"}, {"min", "min"},
      {"max", "max"},   {"minu", "umin"}, {"maxu", "umax"}};
  if (by_lane.contains(name_)) return on_lanes(out_, by_lane.at(name_), value(1), value(2), 8);
  if (name_ == "czero.eqz") return value(1) & (value(2).is(0) - 1);
  if (name_ == "czero.nez") return value(1) & (0 - value(2).is(0));
  if (name_ == "rev8") return reversed(value(1), 8, 64);
  std::string name = name_;
  const int unsigned_bytes = remove_suffix(name, ".uw") ? 4 : 8;
  if (name.size() == 6 && name.starts_with("sh") && name.ends_with("add"))
    return (value(1).zero_extended(unsigned_bytes) << (name[2] - '0')) + value(2);
  if (unsigned_bytes == 4)
    return value(1).zero_extended(4).with(name == "add" ? Op::kAdd : Op::kShl, value(2));
  const int bytes = remove_suffix(name, "w") ? 4 : 8;
  remove_suffix(name, "i");
  if (name == "clz") return value(1).zero_extended(bytes).with(Op::kClz) - (64 - 8 * bytes);
  if (name == "ctz") return trailing_zeros(value(1), bytes);
  if (name == "cpop") return value(1).zero_extended(bytes).with(Op::kOnes);
  if (name == "ror" || name == "rol")
    return rotated_right(value(1), name == "ror" ? value(2) : 0 - value(2), bytes)
        .sign_extended(bytes);
  if (name == "bext") return value(1) >> value(2) & 1;
  if (name == "bclr") return value(1) & ~(Term(1) << value(2));
  if (name != "bset" && name != "binv") return std::nullopt;
  return value(1).with(name == "bset" ? Op::kOr : Op::kXor, Term(1) << value(2));
}

bool decode_riscv64(Decoder& out, const Instruction& instruction) {
  return RiscvInstruction(out, instruction).decode();
}

}  // namespace fenceline::model
