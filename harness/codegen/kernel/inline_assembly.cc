#include "codegen/kernel/inline_assembly.h"

#include <fmt/format.h>

#include "ir/instruction.h"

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
    return reg != nullptr ? word.substr(word.find_first_of("0123456789")) : word;
  };
  const std::string text =
      line.is_label() ? rename(line.label()) + ":" : rename_operands(line.text, rename);
  return replace_all(escaped(text, table), kUnique, "%=");
}

std::string operand(const RegisterUse& use, const Table& table, const char* modifiers) {
  const bool is_vector = use.reg->kind == MachineRegister::Kind::kVector;
  return fmt::format("\"{}{}\"({})", modifiers, is_vector ? table.registers.vector_constraint : "r",
                     variable_in(*use.reg));
}

std::string initial_value(const Value& value, const AddressOf& address_of) {
  if (!value.is_address()) return fmt::format("{:#x}UL", static_cast<uint64_t>(value.number));
  return fmt::format("(long)({} + {})", address_of(value.location), value.number);
}

}  // namespace

std::string c_string(const std::string& text) {
  std::string literal = "\"";
  for (const char c : text) {
    literal += is_word(c) || c == ' ' ? std::string(1, c)
                                      : fmt::format("\\{:03o}", static_cast<unsigned char>(c));
  }
  return literal + "\"";
}

std::string variable_in(const MachineRegister& reg) { return "in_" + reg.name(); }

void add_register_variables(Source& source, const MachineThread& thread,
                            const AddressOf& address_of) {
  for (const RegisterUse& use : thread.registers) {
    if (!use.is_input && !thread.gives(use.reg)) continue;
    source.add(fmt::format("    register long {} __asm__(\"{}\"){};", variable_in(*use.reg),
                           use.reg->name(),
                           use.is_input ? " = " + initial_value(use.initial, address_of) : ""));
  }
}

void add_single_step(Source& source, const MachineThread& thread, const Table& table,
                     const std::string& condition) {
  // With the registers as operands, so that no step is spent on setting them.
  Strings inputs;
  for (const RegisterUse& use : thread.registers) {
    if (use.is_input) inputs.push_back(operand(use, table, ""));
  }
  source.add(fmt::format(
      R"(    if (__builtin_expect({}, 0)) __asm__ volatile("{}" : : {} : "cc", "memory");)",
      condition, escaped(table.basic.at("single_step"), table), join(inputs, ", ")));
}

void add_inline_assembly(Source& source, const MachineThread& thread, const Table& table) {
  Strings outputs;
  Strings inputs;
  Strings clobbers = table.registers.always_clobbered;
  clobbers.emplace_back("memory");
  for (const RegisterUse& use : thread.registers) {
    if (!use.is_input && !thread.gives(use.reg)) {
      clobbers.push_back(use.reg->name());
    } else if (use.is_changed) {
      // Early clobbers: the code writes its outputs before it has read all its inputs.
      outputs.push_back(operand(use, table, use.is_input ? "+&" : "=&"));
    } else {
      inputs.push_back(operand(use, table, ""));
    }
  }
  Strings labels;
  for (const AssemblyLine& line : thread.code) {
    if (line.is_label() && !is_number(line.label())) labels.push_back(line.label());
  }
  const std::string marker = fmt::format(R"(# {} \"{}\"\n)", source.lines + 2, kSourceName);
  source.add(fmt::format(R"(    __asm__ volatile("{}\n{}")",
                         table.toolchain.directive + source.extensions,
                         source.marks_lines ? marker : ""));
  for (const auto* part : {&thread.before, &thread.code, &thread.after}) {
    for (const AssemblyLine& line : *part) {
      source.add("      \"" + template_line(line, labels, table) + "\\n\"");
      source.origins[source.lines] = line.where;
    }
  }
  source.add(fmt::format("      : {} : {} : \"{}\");", join(outputs, ", "), join(inputs, ", "),
                         join(clobbers, "\", \"")));
}

}  // namespace fenceline
