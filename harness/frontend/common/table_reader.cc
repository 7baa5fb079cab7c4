#include "frontend/common/table_reader.h"

#include <mutex>

#include "base/installation.h"
#include "frontend/text/yaml_cache.h"

namespace fenceline {
namespace {

std::string text_or_empty(const Yaml& node) { return node.is_null() ? "" : node.text(); }

void read_sequences(const Yaml& node, Table::Sequences& sequences) {
  for (const auto& [names, value] : node.entries()) {
    for (const std::string& name : words(names.text())) sequences[name] = value.text();
  }
}

Table::Section read_section(const Yaml& node) {
  Table::Section section;
  for (const auto& [names, value] : node.entries()) {
    for (const std::string& name : words(names.text())) read_sequences(value, section[name]);
  }
  return section;
}

// A row is one register's names, or a range such as 8-15 and names in which # is the number.
void read_registers(const Yaml& rows, MachineRegister::Kind kind, RegisterFile& file) {
  for (const std::string& row : rows.texts()) {
    if (!is_digit(row[0])) {
      file.all.push_back({kind, words(row)});
      continue;
    }
    const Strings range = split(words(row)[0], '-');
    for (int n = std::stoi(range.at(0)); n <= std::stoi(range.at(1)); ++n) {
      const std::string names =
          replace_all(row.substr(row.find(' ')), "#+32", std::to_string(n + 32));
      file.all.push_back({kind, words(replace_all(names, "#", std::to_string(n)))});
    }
  }
}

RegisterFile read_register_file(const Yaml& node) {
  RegisterFile file;
  read_registers(node.require("general"), MachineRegister::Kind::kGeneral, file);
  read_registers(node["special"], MachineRegister::Kind::kSpecial, file);
  read_registers(node["reserved"], MachineRegister::Kind::kReserved, file);
  read_registers(node["vector"], MachineRegister::Kind::kVector, file);
  read_registers(node["other"], MachineRegister::Kind::kOther, file);
  read_registers(node["stack"], MachineRegister::Kind::kStack, file);
  read_registers(node["zero"], MachineRegister::Kind::kZero, file);
  file.prefix = text_or_empty(node["prefix"]);
  file.by_number = !node["by_number"].is_null() && node["by_number"].boolean();
  file.vector_constraint = text_or_empty(node["vector_constraint"]);
  file.always_clobbered = node["always_clobbered"].texts();
  file.implicit = node["implicit"].texts();
  file.explicit_instructions = words(text_or_empty(node["explicit_instructions"]));
  for (const auto& [name, used] : node["implied_by"].entries()) {
    file.implied_by[name.text()] = used.texts();
  }
  for (size_t index = 0; index < file.all.size(); ++index) {
    for (const std::string& name : file.all[index].names) file.by_name.emplace(name, index);
  }
  return file;
}

Table table_from(Arch arch, const Yaml& root) {
  Table table;
  table.arch = arch;
  table.model = root.require("model").text();
  table.cas_may_forward = root["cas_may_forward"].texts() == Strings{"true"};
  table.has_plain_conditionals = root["plain_conditionals"].texts() == Strings{"true"};
  table.needs_small_letters = root["small_letters"].texts() == Strings{"true"};
  table.is_in_capitals = root["capitals"].texts() == Strings{"true"};
  read_sequences(root["spellings"], table.spellings);
  read_sequences(root["stand_ins"], table.stand_ins);
  table.operations = read_section(root.require("operations"));
  for (const auto& [needs, section] : root["variants"].entries()) {
    table.variants.emplace_back(words(needs.text()), read_section(section));
  }
  table.macros = read_section(root["macros"]);
  table.widths = read_section(root.require("widths"));
  table.signs = read_section(root.require("signs"));
  table.vectors = read_section(root["vectors"]);
  read_sequences(root["before"], table.before);
  read_sequences(root["after"], table.after);
  read_sequences(root.require("narrow"), table.narrow);
  read_sequences(root["misaligned"], table.misaligned);
  read_sequences(root["features"], table.features);
  read_sequences(root["runtime_features"], table.runtime_features);
  read_sequences(root.require("extend"), table.extend);
  read_sequences(root.require("basic"), table.basic);
  read_sequences(root.require("compute"), table.compute);
  read_sequences(root.require("branch"), table.branch);
  if (const Yaml* immediate = root.find("immediate")) {
    table.immediate_prefix = immediate->require("prefix").text();
    table.least_immediate = immediate->require("least").integer();
    table.most_immediate = immediate->require("most").integer();
  }
  table.registers = read_register_file(root.require("registers"));
  const Yaml& tools = root.require("toolchain");
  table.toolchain = {tools.require("triple").text(),          tools.require("packages").text(),
                     words(tools.require("emulator").text()), words(text_or_empty(tools["flags"])),
                     text_or_empty(tools["directive"]),       {}};
  if (const Yaml* extensions = tools.find("extensions"))
    table.toolchain.extensions = split(extensions->text(), ';');
  const Yaml& convention = root.require("convention");
  table.convention = {words(convention.require("arguments").text()),
                      convention.require("result").text(),
                      convention.require("stack").text(),
                      text_or_empty(convention["entry"]),
                      text_or_empty(convention["thread"]),
                      text_or_empty(convention["link"])};
  if (const Yaml* bias = convention.find("thread_local_bias"))
    table.convention.thread_local_bias = bias->integer();
  table.convention.second_result = convention.require("second_result").text();
  table.convention.real = convention.require("real").text();
  table.convention.pairs_start_even = text_or_empty(convention["pairs_start_even"]) == "true";
  for (const std::string& each : words(root.require("system_calls").text()))
    table.system_calls[split(each, '=').back()] = split(each, '=')[0];
  const Yaml& least = root.require("least_orders");
  table.least_orders = {text_or_empty(least["acquire_read"]), text_or_empty(least["acquire_fence"]),
                        text_or_empty(least["release_write"]),
                        text_or_empty(least["release_fence"]), least.require("full_fence").text()};
  table.traps = words(root.require("traps").text());
  if (const Yaml* bits = root.find("address_bits")) table.address_bits = bits->integer();
  table.privileged = words(text_or_empty(root["privileged"]));
  table.returns = words(text_or_empty(root["returns"]));
  table.calls = words(text_or_empty(root["calls"]));
  return table;
}

Table read_table(Arch arch, const Path& file, Yaml (*read)(const Path&) = read_yaml_quickly) {
  try {
    return table_from(arch, read(file));
  } catch (const Error& error) {
    if (read != read_yaml) return read_table(arch, file, read_yaml);
    throw Error(error.in(file));
  }
}

}  // namespace

const Table& table_for(Arch arch) {
  static std::mutex mutex;
  static std::map<Arch, Table> tables;
  const std::lock_guard lock(mutex);
  if (!tables.contains(arch))
    tables[arch] = read_table(arch, shipped("asm") / name_of(arch) / "table.yaml");
  return tables.at(arch);
}

}  // namespace fenceline
