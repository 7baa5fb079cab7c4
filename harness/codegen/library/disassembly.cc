#include "codegen/library/disassembly.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace fenceline {
namespace {

// "jne    1130 <wait+0x10>", or "mov    0x2f10(%rip),%rax    # 4010 <x>"
PlacedInstruction read_instruction(const std::string& line) {
  PlacedInstruction instruction;
  std::string text = join(words(line), " ");
  std::string symbol;
  if (const size_t open = text.find(" <"); open != std::string::npos) {
    symbol = text.substr(open + 2, text.find('>', open) - open - 2);
    instruction.target = symbol.substr(0, symbol.find("+0x"));
    text.erase(open);
  }
  const size_t comment = std::min(text.find(" # "), text.find(" //"));
  instruction.text = instruction.shown = text.substr(0, comment);
  if (comment == std::string::npos && !symbol.empty()) {
    const size_t number = text.find_last_of(" ,") + 1;
    instruction.text.insert(number, "0x");
    instruction.shown = text.substr(0, number) + symbol;
  }
  return instruction;
}

std::string function_listing(const Disassembly& code, const std::string& name, Strings& named) {
  std::string text = demangled(name) + ":\n";
  std::string place;
  std::optional<int64_t> start;
  for (const auto& [address, each] : code) {
    if (each.function != name) continue;
    if (!each.stub_for().empty()) return "";
    if (!start) start = address;
    if (each.text.find("nop") != std::string::npos) continue;
    std::string shown = each.shown;
    if (const auto target = local_target(code, each)) {
      shown = fmt::format("{}+{:#x}", each.text.substr(0, each.text.rfind("0x")), *target - *start);
    } else if (!each.target.empty()) {
      if (!contains(named, each.target)) named.push_back(each.target);
      shown = replace_all(shown, each.target, demangled(each.target));
    }
    const std::string now = each.where.line == 0 ? place : each.where.spell();
    if (std::exchange(place, now) != now) shown = fmt::format("{:<40} /* {} */", shown, now);
    text += fmt::format("  {:>4x}  {}\n", address - *start, shown);
  }
  return start ? text : "";
}

}  // namespace

// objdump may count a branch within a function from another symbol at the function's address.
std::optional<int64_t> local_target(const Disassembly& code, const PlacedInstruction& branch,
                                    int64_t start) {
  if (branch.target.empty() || branch.shown == branch.text) return std::nullopt;
  const auto found =
      code.find(start + std::strtoll(&branch.text[branch.text.rfind("0x")], nullptr, 16));
  if (found == code.end() || found->second.function != branch.function) return std::nullopt;
  return found->first;
}

std::string PlacedInstruction::stub_for() const {
  constexpr std::string_view kPowerStub = ".plt_call.";
  const size_t power = function.find(kPowerStub);
  if (power == std::string::npos && !function.ends_with("@plt")) return "";
  return split(function.substr(power == std::string::npos ? 0 : power + kPowerStub.size()), '@')[0];
}

Strings disassembly_flags() { return {"-d", "--no-show-raw-insn", "-w"}; }

Disassembly parse_disassembly(const std::string& text, int64_t start) {
  Disassembly code;
  std::string function;
  for (const std::string& line : split(text, '\n')) {
    const size_t colon = line.find(":\t");
    if (line.starts_with("0000") && line.ends_with(">:")) {
      function = line.substr(line.find('<') + 1, line.size() - line.find('<') - 3);
    } else if (line.starts_with(' ') && colon != std::string::npos) {
      const int64_t address = start + std::stoll(line, nullptr, 16);
      if (!code.empty()) code.rbegin()->second.next = address;
      (code[address] = read_instruction(line.substr(colon + 2))).function = function;
    }
  }
  return code;
}

std::string listing_of(const Disassembly& code, Strings functions) {
  std::string text;
  for (size_t i = 0; i < functions.size(); ++i)
    text += function_listing(code, std::string(functions[i]), functions);
  return text;
}

Position users_position(const std::string& file, int line, int column,
                        const std::string& test_file) {
  static const Path here = std::filesystem::current_path();
  const Path path = (here / file).lexically_normal();
  if (path == (here / test_file).lexically_normal()) return {line, column};
  const std::string name = path;
  if (name.ends_with('>') || name.starts_with("/usr/include/") || name.starts_with("/usr/lib/") ||
      name.find("/include/c++/") != std::string::npos || !exists(path))
    return {};
  const std::string relative = path.lexically_relative(here);
  return {line, column, lasting_name(relative.starts_with("..") ? name : relative)};
}

}  // namespace fenceline
