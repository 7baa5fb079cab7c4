#include "checker/decode/x86_64.h"

namespace fenceline::model {
namespace {

int suffix_bytes(char suffix) {
  const size_t index = std::string_view("bwlq").find(suffix);
  return index == std::string_view::npos ? 0 : 1 << index;
}

bool is_high_byte(const std::string& reg) { return reg.size() == 3 && reg.back() == 'h'; }

}  // namespace

bool X86Instruction::decode() {
  if (name_.starts_with("nop") || name_.starts_with("prefetch")) return true;
  if (operands_.empty()) return without_operands();
  if (name_ == "rep") return repeat();
  if (exchange_pair()) return true;
  if (vector() || control()) return !is_locked_;
  // movzbq, movslq, ...
  if (name_.size() > 4 && (name_.starts_with("movz") || name_.starts_with("movs"))) {
    const int from = suffix_bytes(name_[4]);
    if (from == 0 || name_.size() > 6 || is_memory(out_.operand(1))) return false;
    write(target(), read(operands_[0], from).as({from, name_[3] == 's'}));
    return !is_locked_;
  }
  if (!take_size()) return false;
  if (double_shift() || manipulate_bits()) return !is_locked_;
  // A locked change to a word that no other thread sees is a fence, as Linux's is.
  if (is_locked_ && out_.number(operands_[0]) == 0 && (name_ == "add" || name_ == "or") &&
      target().ends_with("(%rsp)")) {
    const Term unknown = out_.undefined();
    Flags{unknown, unknown, unknown, 0}.keep(out_);
    return out_.fence("mfence");
  }
  if (exchange() || arithmetic() || bit_test()) return true;
  return !is_locked_ && (move() || shift() || multiply() || count_bits());
}

bool X86Instruction::take_size() {
  static const Strings names = words(
      "mov add sub and or xor cmp test inc dec neg not adc sbb xchg xadd cmpxchg movabs movnti lea "
      "push pop bswap imul mul idiv div shl sal shr sar rol ror bt bts btr btc bsf bsr tzcnt lzcnt "
      "popcnt shld shrd andn blsr blsi blsmsk bzhi bextr shlx shrx sarx rorx mulx movbe");
  if (!contains(names, name_)) {
    bytes_ = suffix_bytes(name_.back());
    name_.pop_back();
    if (bytes_ == 0 || !contains(names, name_)) return false;
  }
  const bool counts = contains({"shl", "sal", "shr", "sar", "rol", "ror"}, name_);
  for (size_t i = operands_.size(); bytes_ == 0 && i-- > (counts ? operands_.size() - 1 : 0);) {
    if (operands_[i].starts_with('%') && !operands_[i].starts_with("%fs:"))
      bytes_ = is_high_byte(operands_[i]) ? 1 : out_.bytes_of(operands_[i]);
  }
  if (bytes_ == 0 && (name_ == "push" || name_ == "pop")) bytes_ = 8;
  return bytes_ != 0;
}

// 8(%rax,%rbx,4)
Term X86Instruction::address(const std::string& operand) {
  const size_t open = operand.find('(');
  if (operand.starts_with("%fs:") && out_.placed() != nullptr) {
    const std::string rest = operand.substr(4);
    return out_.thread_pointer() +
           (open == std::string::npos ? out_.constant(rest) : address(rest));
  }
  if (open == std::string::npos) out_.give_up();
  if (operand.ends_with("(%rip)")) {
    const std::string start = operand.substr(0, open);
    return out_.placed() != nullptr ? out_.placed()->next + out_.constant(start)
                                    : out_.address_of(start);
  }
  const Strings parts = split(operand.substr(open + 1, operand.size() - open - 2), ',');
  const auto whole = [&](size_t index) -> Term {
    const std::string name = trim(parts.at(index));
    if (name.empty()) return 0;
    if (out_.bytes_of(name) != 8) out_.give_up();
    return out_.reg(name);
  };
  Term sum = whole(0);
  if (parts.size() > 1)
    sum = sum + whole(1) * (parts.size() > 2 ? out_.constant(trim(parts[2])) : 1);
  return open == 0 ? sum : sum + out_.constant(operand.substr(0, open));
}

// What lies above `bytes` of a register is left there.
Term X86Instruction::read(const std::string& operand, int bytes) {
  if (operand.starts_with('$')) return out_.constant(operand);
  // The ABI has the block that %fs points to start with its own address, and glibc repeats that.
  if ((operand == "%fs:0x0" || operand == "%fs:0x10") && bytes == 8 && out_.placed() != nullptr)
    return out_.thread_pointer();
  if (is_memory(operand)) return out_.load(bytes, address(operand));
  if (is_high_byte(operand) && bytes == 1) return out_.reg(operand) >> 8;
  if (out_.bytes_of(operand) != bytes) out_.give_up();
  return out_.reg(operand);
}

// A 32-bit write clears the rest of a register, and a narrower one keeps it.
Term X86Instruction::merged(const std::string& reg, const Term& value) {
  const int bytes = is_high_byte(reg) ? 1 : out_.bytes_of(reg);
  if (bytes >= 4) return value.zero_extended(bytes);
  Vector whole{{out_.reg(reg)}};
  whole.set_lane(is_high_byte(reg) ? 1 : 0, bytes, value);
  return whole.words[0];
}

void X86Instruction::write(const std::string& operand, const Term& value) {
  if (is_memory(operand)) {
    out_.store(bytes_, address(operand), value, name_ == "movnti" ? tag_named("NT") : 0);
  } else {
    out_.assign(out_.reg(operand), merged(operand, value));
  }
}

std::string X86Instruction::sized(const std::string& letter) const {
  if (bytes_ <= 2) return "%" + letter + (bytes_ == 1 ? "l" : "x");
  return (bytes_ == 4 ? "%e" : "%r") + letter + "x";
}

Term X86Instruction::locked(Operation operation, const std::string& memory, const Term& value,
                            const Term& more) {
  return out_.update(operation, {bytes_, false}, {address(memory), value, more}, tag::kExclusive,
                     tag::kExclusive);
}

std::optional<Term> X86Instruction::condition(std::string name) {
  static const std::map<std::string, std::string> opposites = {
      {"a", "be"}, {"ae", "b"}, {"g", "le"}, {"ge", "l"}};
  bool is_opposite = name.starts_with('n');
  if (is_opposite) name.erase(0, 1);
  if (opposites.contains(name)) {
    name = opposites.at(name);
    is_opposite = !is_opposite;
  }
  const Flags flags = Flags::held_by(out_);
  std::optional<Term> holds;
  if (name == "e" || name == "z") holds = flags.zero;
  if (name == "b" || name == "c") holds = flags.carry;
  if (name == "be") holds = flags.carry | flags.zero;
  if (name == "l") holds = flags.less;
  if (name == "le") holds = flags.less | flags.zero;
  if (name == "s") holds = flags.negative;
  if (name == "p") holds = out_.flag("parity");
  if (name == "o") holds = flags.overflow();
  return holds && is_opposite ? *holds ^ 1 : holds;
}

void X86Instruction::push(const Term& value) {
  const Term top = out_.reg("%rsp") - 8;
  out_.store(8, top, value);
  out_.assign(out_.reg("%rsp"), top);
}

Term X86Instruction::pop() {
  out_.assign(out_.reg("%rsp"), out_.reg("%rsp") + 8);
  return out_.load(8, out_.reg("%rsp"));
}

bool X86Instruction::without_operands() {
  if (name_ == "pause" || name_ == "endbr64") return true;
  if (name_.ends_with("fence")) return out_.fence(name_);
  if (name_ == "cqto" || name_ == "cltd" || name_ == "cwtd") {
    bytes_ = name_ == "cqto" ? 8 : name_ == "cltd" ? 4 : 2;
    write(sized("d"), out_.reg("%rax").sign_extended(bytes_).with(Op::kSar, 63));
  } else if (name_ == "cltq" || name_ == "cwtl") {
    bytes_ = name_ == "cltq" ? 8 : 4;
    write(sized("a"), out_.reg("%rax").sign_extended(bytes_ / 2));
  } else if (name_ == "ret" || name_ == "retq") {
    out_.return_to(pop());
  } else if (name_ == "leave" || name_ == "leaveq") {
    out_.assign(out_.reg("%rsp"), out_.reg("%rbp") + 8);
    out_.assign(out_.reg("%rbp"), out_.load(8, out_.reg("%rbp")));
  } else if (name_ == "cbtw") {
    bytes_ = 2;
    write("%ax", out_.reg("%rax").sign_extended(1));
  } else if (name_ == "vzeroupper") {
    for (int reg = 0; reg < 16; ++reg) {
      const Vector whole = out_.vector("%xmm" + std::to_string(reg), 64);
      for (size_t word = 2; word < whole.words.size(); ++word) out_.assign(whole.words[word], 0);
    }
  } else {
    return false;
  }
  return true;
}

bool X86Instruction::control() {
  if (contains({"jmp", "jmpq", "call", "callq"}, name_)) {
    const bool is_indirect = target().starts_with('*');
    // An instruction's length is not known here.
    if (target().starts_with(".+") || target().starts_with(".-")) return false;
    const Term where = is_indirect ? read(target().substr(1), 8) : 0;
    if (name_[0] == 'c') push(out_.return_address());
    is_indirect ? out_.jump_to(where) : out_.jump(target());
    return true;
  }
  std::optional<Term> holds;
  if (name_[0] == 'j' && !target().starts_with(".+") && !target().starts_with(".-")) {
    holds = condition(name_.substr(1));
    if (holds) out_.branch(*holds, target());
  } else if (name_.starts_with("set")) {
    bytes_ = 1;
    holds = condition(name_.substr(3));
    if (holds) write(target(), *holds);
  } else if (name_.starts_with("cmov")) {
    bytes_ = out_.bytes_of(target());
    holds = condition(name_.substr(4));
    if (!holds && suffix_bytes(name_.back()) == bytes_)
      holds = condition(name_.substr(4, name_.size() - 5));
    if (holds) write(target(), holds->select(read(operands_[0]), read(target())));
  }
  return holds.has_value();
}

bool X86Instruction::move() {
  if (name_ == "movbe") {
    write(out_.operand(1), reversed(read(operands_[0]), 8, 8 * bytes_));
  } else if (name_.starts_with("mov")) {
    write(out_.operand(1), read(operands_[0]));
  } else if (name_ == "lea") {
    write(out_.operand(1), address(operands_[0]));
  } else if (name_ == "bswap") {
    write(target(), reversed(read(target()), 8, 8 * bytes_));
  } else if (name_ == "push" && bytes_ == 8) {
    push(read(target()));
  } else if (name_ == "pop" && bytes_ == 8 && !target().ends_with("(%rsp)")) {
    write(target(), pop());
  } else {
    return false;
  }
  return true;
}

bool X86Instruction::exchange() {
  if (name_ != "xchg" && name_ != "xadd" && name_ != "cmpxchg") return false;
  const bool is_swapped = name_ == "xchg" && is_memory(out_.operand(0));
  const std::string& reg = out_.operand(is_swapped ? 1 : 0);
  const std::string& other = out_.operand(is_swapped ? 0 : 1);
  const bool is_atomic = is_memory(other) && (is_locked_ || name_ == "xchg");
  const Term given = read(reg);
  if (!is_memory(other) &&
      (name_ == "cmpxchg" ||
       (bytes_ == 1 && reg != other && out_.reg(reg).operand == out_.reg(other).operand)))
    out_.give_up();
  if (name_ == "cmpxchg") {
    const Term expected = out_.reg("%rax");
    const Term old = is_atomic ? locked(Operation::kCas, other, expected, given) : read(other);
    const Flags flags = Flags::of_comparison(expected, old, bytes_);
    flags.keep(out_);
    // One that fails writes back what it read.
    if (!is_atomic) write(other, flags.zero.select(given, old));
    // Only a failure writes the accumulator, which shows in the upper half after a 32-bit one.
    out_.assign(expected, flags.zero.select(expected, merged(sized("a"), old)));
    return true;
  }
  const bool adds = name_ == "xadd";
  const Term old = is_atomic
                       ? locked(adds ? Operation::kFetchAdd : Operation::kExchange, other, given)
                       : read(other);
  if (adds) Flags::of_sum(old, given, old + given, bytes_).keep(out_);
  write(reg, old);
  if (!is_atomic) write(other, adds ? old + given : given);
  return true;
}

bool X86Instruction::exchange_pair() {
  if ((name_ != "cmpxchg16b" && name_ != "cmpxchg8b") || !is_locked_) return false;
  const Term low = out_.reg("%rax");
  const Term high = out_.reg("%rdx");
  const auto [wrote, found] =
      out_.swap_pair(name_ == "cmpxchg16b" ? 8 : 4, address(target()), {low, high},
                     {out_.reg("%rbx"), out_.reg("%rcx")}, tag::kExclusive, tag::kExclusive);
  out_.assign(out_.flag("zero"), wrote);
  out_.assign(low, wrote.select(low, found[0]));
  out_.assign(high, wrote.select(high, found[1]));
  return true;
}

// Its stores are in no order.
bool X86Instruction::repeat() {
  if (out_.placed() == nullptr || operands_.size() != 2) return false;
  const bool fills = operands_[0].starts_with("stos ");
  if (!fills && !operands_[0].starts_with("movs")) return false;
  bytes_ = fills ? out_.bytes_of(operands_[0].substr(5)) : suffix_bytes(operands_[0][4]);
  const Term left = out_.reg("%rcx");
  const Term to = out_.reg("%rdi");
  const Term from = out_.reg("%rsi");
  out_.branch(left.is(0), ".+4");
  out_.store(bytes_, to,
             fills ? out_.reg("%rax") : out_.load(bytes_, from, 0, Grouping::kSameInstruction), 0,
             Grouping::kSameInstruction);
  out_.assign(to, to + bytes_);
  if (!fills) out_.assign(from, from + bytes_);
  out_.assign(left, left - 1);
  out_.jump(".");
  return true;
}

bool decode_x86_64(Decoder& out, const Instruction& instruction) {
  // Prefixes that only pad an instruction, or guide the CPU's checks of jumps.
  if (contains({"data16", "cs", "rex.W", "notrack", "bnd", "addr32"}, instruction.mnemonic) ||
      (instruction.mnemonic == "repz" && instruction.operands == Strings{"ret"}))
    return decode_x86_64(out, parse_instruction(join(instruction.operands, ",")));
  return X86Instruction(out, instruction).decode();
}

}  // namespace fenceline::model
