#include "emit/inline_assembly.h"

#include <fmt/format.h>

#include "test/instruction.h"

namespace fenceline {
namespace {

// Makes text stand for itself in a C string and then in an asm template.
std::string escaped(const std::string& text, const Table& table) {
  std::string result;
  for (const char c : text) {
    // Only where there are two dialects do { | } choose between them.
    const bool is_dialect_mark =
        !table.registers.prefix.empty() && (c == '{' || c == '|' || c == '}');
    if (c == '%' || is_dialect_mark) result += '%';
    if (c == '"' || c == '\\' || c == '?') result += '\\';
    result += c;
  }
  return result;
}

// Labels become local, and unique even if the compiler copies the statement.
std::string template_line(const AssemblyLine& line, const Strings& labels, const Table& table) {
  constexpr const char* kUnique = "\x01";
  const auto rename = [&](const std::string& word) {
    if (contains(labels, word)) return ".L" + word + "_" + kUnique;
    const MachineRegister* reg = table.registers.by_number ? table.registers.find(word) : nullptr;
    return reg != nullptr ? reg->name().substr(1) : word;
  };
  const std::string text =
      line.is_label() ? rename(line.label()) + ":" : rename_operands(line.text, rename);
  return replace_all(escaped(text, table), kUnique, "%=");
}

std::string initial_value(const Value& value, const AddressOf& address_of) {
  if (!value.is_address()) return fmt::format("{:#x}UL", static_cast<uint64_t>(value.number));
  return fmt::format("(long)({} + {})", address_of(value.location), value.number);
}

}  // namespace

std::string variable_in(const MachineRegister& reg) { return "in_" + reg.name(); }

void add_inline_assembly(Source& source, const MachineThread& thread, const Table& table,
                         const AddressOf& address_of, const std::string& step_if) {
  Strings outputs;
  Strings set_first;
  Strings inputs;
  Strings clobbers = table.registers.always_clobbered;
  clobbers.emplace_back("memory");
  for (const RegisterUse& use : thread.registers) {
    if (!use.is_input && !thread.gives(use.reg)) {
      clobbers.push_back(use.reg->name());
      continue;
    }
    const std::string variable = variable_in(*use.reg);
    source.add(fmt::format("    register long {} __asm__(\"{}\"){};", variable, use.reg->name(),
                           use.is_input ? " = " + initial_value(use.initial, address_of) : ""));
    const bool is_vector = use.reg->kind == MachineRegister::Kind::kVector;
    std::string constraint = is_vector ? table.registers.vector_constraint : "r";
    if (use.is_input) set_first.push_back(fmt::format("\"{}\"({})", constraint, variable));
    // Early clobbers: the code writes its outputs before it has read all its inputs.
    if (use.is_changed) constraint.insert(0, use.is_input ? "+&" : "=&");
    (use.is_changed ? outputs : inputs).push_back(fmt::format("\"{}\"({})", constraint, variable));
  }
  if (!step_if.empty()) {
    // With the registers as operands, so that no step is spent on setting them.
    source.add(fmt::format(
        "    if (__builtin_expect({}, 0)) __asm__ volatile(\"{}\" : : {} : \"cc\", \"memory\");",
        step_if, escaped(table.basic.at("single_step"), table), join(set_first, ", ")));
  }
  Strings labels;
  for (const AssemblyLine& line : thread.code) {
    if (line.is_label() && !is_number(line.label())) labels.push_back(line.label());
  }
  // One instruction a line, and a line marker, so that the assembler's line numbers are this
  // file's.
  source.add(fmt::format(R"(    __asm__ volatile("{}\n# {} \"{}\"\n")", table.toolchain.directive,
                         source.lines + 2, kSourceName));
  for (const AssemblyLine& line : thread.code) {
    source.add("      \"" + template_line(line, labels, table) + "\\n\"");
    source.origins[source.lines] = line.where;
  }
  source.add(fmt::format("      : {} : {} : \"{}\");", join(outputs, ", "), join(inputs, ", "),
                         join(clobbers, "\", \"")));
}

}  // namespace fenceline
