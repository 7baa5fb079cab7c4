#include "codegen/instrument/operands.h"

#include <algorithm>
#include <charconv>

#include "base/text.h"

namespace fenceline::instrument {
namespace {

struct Register {
  uint64_t bits = 0;
  int size = 0;
};

Register register_named(std::string_view name) {
  static const std::map<std::string, Register, std::less<>> all = [] {
    std::map<std::string, Register, std::less<>> names;
    for (int i = 0; i < std::ssize(kRegisters); ++i) {
      const std::string whole(kRegisters[i]);
      const std::string stem = whole.substr(1);
      const bool is_numbered = is_digit(stem[0]);
      names[whole] = {Live::whole(i), 8};
      names[is_numbered ? whole + "d" : "e" + stem] = {Live::whole(i), 4};
      names[is_numbered ? whole + "w" : stem] = {Live::whole(i), 2};
      const std::string low = stem.ends_with('x') ? stem.substr(0, 1) : stem;
      names[is_numbered ? whole + "b" : low + "l"] = {Live::low_byte(i), 1};
      if (stem.ends_with('x')) names[low + "h"] = {Live::whole(i), 1};
    }
    for (int i = 0; i < kVectorRegisters; ++i)
      names["xmm" + std::to_string(i)] = {Live::vector(i), 16};
    return names;
  }();
  const auto found = all.find(name);
  return found == all.end() ? Register{} : found->second;
}

uint64_t registers_in(std::string_view operand) {
  uint64_t bits = 0;
  for (size_t at = operand.find('%'); at != std::string_view::npos;
       at = operand.find('%', at + 1)) {
    const std::string_view rest = operand.substr(at + 1);
    bits |=
        register_named(rest.substr(0, std::ranges::find_if_not(rest, is_word) - rest.begin())).bits;
  }
  return bits;
}

bool starts_with_any(std::string_view name, std::initializer_list<std::string_view> starts) {
  return std::ranges::any_of(starts,
                             [&](std::string_view start) { return name.starts_with(start); });
}

int size_of_suffix(char suffix) {
  const size_t index = std::string_view("bwlq").find(suffix);
  return index == std::string_view::npos ? 0 : 1 << index;
}

// Whether its last operand gets a value that does not depend on what it held.
bool replaces_last(const Line& line) {
  std::string_view name = line.name;
  if (name.starts_with('v')) name.remove_prefix(1);
  if (name == "movss" || name == "movsd") return std::ranges::any_of(line.operands, is_memory);
  if (starts_with_any(name, {"movh", "movl"})) return name == "movl";
  return starts_with_any(name, {"mov", "lea", "set", "pop", "cvtt"}) ||
         (name.starts_with("imul") && line.operands.size() == 3);
}

bool is_zeroing(const Line& line) {
  return line.operands.size() >= 2 &&
         std::ranges::count(line.operands, line.operands[0]) == std::ssize(line.operands) &&
         starts_with_any(line.name, {"xor", "pxor", "vpxor", "vxor"});
}

void add_memory(const Line& line, std::string_view operand, bool is_replaced, Effect& effect) {
  const bool is_address = line.name.starts_with("lea");
  if (line.name.starts_with("nop") || line.name.starts_with("prefetch")) return;
  if (operand.starts_with('*')) operand.remove_prefix(1);
  if (operand.find("%rbp") == std::string_view::npos) {
    effect.reads_through_pointer |= !is_address && !is_replaced &&
                                    operand.find('%') != std::string_view::npos &&
                                    operand.find("%rip") == std::string_view::npos;
    return;
  }
  int offset = 0;
  const char* end = std::from_chars(operand.data(), operand.data() + operand.size(), offset).ptr;
  const bool is_direct = operand.substr(end - operand.data()) == "(%rbp)";
  effect.frame_named = offset;
  effect.takes_address |= is_address;
  effect.indexes_frame |= !is_direct && !is_address;
  if (!is_direct || is_address) return;
  const int size = size_in_memory(line.name);
  (is_replaced && size != 0 ? effect.frame_replaced : effect.frame_read) = {offset,
                                                                            size != 0 ? size : 16};
}

}  // namespace

int size_in_memory(std::string_view name) {
  if (name.starts_with('v')) name.remove_prefix(1);
  if (name.starts_with("set")) return 1;
  if (contains({"movaps", "movups", "movapd", "movupd", "movdqa", "movdqu"}, name)) return 16;
  if (name == "movss" || name == "movd") return 4;
  if (name == "movsd") return 8;
  if (name.size() == 6 && starts_with_any(name, {"movz", "movs"})) return size_of_suffix(name[4]);
  const std::string_view stem = name.substr(0, name.size() - 1);
  const bool is_integer =
      contains({"mov", "add",  "sub", "and", "or",   "xor",  "cmp", "test", "inc", "dec", "neg",
                "not", "imul", "mul", "div", "idiv", "push", "sal", "shl",  "sar", "shr"},
               stem);
  return is_integer ? size_of_suffix(name.back()) : 0;
}

Effect effect_of(const Line& line) {
  Effect effect;
  const std::string_view name = line.name;
  const uint64_t rax = Live::whole(0);
  const uint64_t rdx = Live::whole(2);
  const bool is_one_sided =
      starts_with_any(name, {"div", "idiv", "mul", "imul"}) && line.operands.size() == 1;
  if (is_one_sided || contains({"cltq", "cwtl", "cbtw", "cltd", "cqto"}, name)) {
    effect.reads = rax | (name.find("div") != std::string_view::npos ? rdx : 0);
    effect.changes = rax | rdx;
    effect.replaces = name == "cltd" || name == "cqto" ? rdx : 0;
  } else if (name.starts_with("rep") && !line.operands.empty() && line.operands[0] != "nop") {
    effect.changes = effect.reads = rax | Live::whole(1) | Live::whole(3) | Live::whole(4);
    effect.reads_through_pointer = line.text.find("stos") == std::string_view::npos;
  }
  if (line.name.starts_with("rep") || !line.target().empty()) return effect;
  for (size_t i = 0; i < line.operands.size(); ++i) {
    const std::string_view operand = line.operands[i];
    const bool is_last = i + 1 == line.operands.size();
    const bool is_replaced = is_zeroing(line) || (is_last && replaces_last(line));
    if (is_memory(operand) || operand.starts_with('*')) {
      effect.reads |= registers_in(operand);
      if (is_memory(operand)) add_memory(line, operand, is_replaced, effect);
      continue;
    }
    effect.takes_address |= operand == "%rbp" && !is_last;
    const Register reg = register_named(operand.substr(1));
    const bool is_partial = reg.size == 2 || (reg.size == 1 && operand.ends_with('h'));
    (is_replaced && !is_partial ? effect.replaces : effect.reads) |= reg.bits;
    if (is_last || name.starts_with("xchg")) effect.changes |= reg.bits;
  }
  // Restoring the stack pointer takes no address.
  if (!line.operands.empty() && line.operands.back() == "%rsp") effect.takes_address = false;
  return effect;
}

bool are_flags_live(const Listing& listing, size_t line) {
  for (; line < listing.lines.size(); ++line) {
    const Line& next = listing.lines[line];
    if (next.kind != Line::Kind::kInstruction) continue;
    const std::string_view name = next.name;
    if (starts_with_any(name, {"j", "set", "cmov", "adc", "sbb", "rc", "fcmov"})) return true;
    const bool is_arithmetic = size_of_suffix(name.back()) != 0 &&
                               contains({"add", "sub", "and", "or", "xor", "cmp", "test", "neg"},
                                        name.substr(0, name.size() - 1));
    if (is_arithmetic || next.is_call() || next.is_return()) break;
  }
  return false;
}

}  // namespace fenceline::instrument
