#include "ir/table.h"

#include <algorithm>
#include <bit>

#include "base/error.h"
#include "ir/instruction.h"

namespace fenceline {
namespace {

const std::string* find_in(const Table::Section& section, std::string_view row,
                           std::string_view column) {
  const auto sequences = section.find(std::string(row));
  if (sequences == section.end()) return nullptr;
  const auto sequence = sequences->second.find(std::string(column));
  return sequence == sequences->second.end() ? nullptr : &sequence->second;
}

std::string expand(std::string sequence, const Table::Section& section, std::string_view row) {
  const auto found = section.find(std::string(row));
  for (std::string before; found != section.end() && before != sequence;) {
    before = sequence;
    for (const auto& [name, text] : found->second) {
      sequence = replace_all(sequence, "{" + name + "}", text);
    }
  }
  return sequence;
}

}  // namespace

std::optional<Tearing> Table::tearing(const Features& enabled) const {
  if (misaligned.empty()) return std::nullopt;
  std::string within = misaligned.at("whole_within");
  for (const std::string& feature : enabled) {
    if (misaligned.contains(feature)) within = misaligned.at(feature);
  }
  return Tearing{std::stoi(within), std::stoi(misaligned.at("torn_into")),
                 misaligned.at("atomics") == "fault"};
}

const std::string& MachineRegister::view(int bytes) const {
  const size_t index = 3 - std::countr_zero(static_cast<unsigned>(bytes));
  return names[std::min(index, names.size() - 1)];
}

const MachineRegister* RegisterFile::find(const std::string& name) const {
  const auto found = by_name.find(lower_case(name));
  return found == by_name.end() ? nullptr : &all[found->second];
}

const MachineRegister* RegisterFile::find_operand(const std::string& word) const {
  return word.starts_with(prefix) ? find(word.substr(prefix.size())) : nullptr;
}

std::vector<const MachineRegister*> RegisterFile::used_by(const std::string& instruction) const {
  std::vector<const MachineRegister*> used;
  rename_operands(instruction, [&](const std::string& word) {
    if (const MachineRegister* reg = find_operand(word)) used.push_back(reg);
    return word;
  });
  if (implicit.empty()) return used;
  std::string mnemonic = lower_case(parse_instruction(instruction).mnemonic);
  // Without its size suffix, if that is how it is listed.
  if (!contains(explicit_instructions, mnemonic) && !mnemonic.empty()) mnemonic.pop_back();
  Strings unnamed;
  if (implied_by.contains(mnemonic)) unnamed = implied_by.at(mnemonic);
  // With too few operands, movsb is a string instruction and imul uses rax.
  const bool is_short = (mnemonic.starts_with("movs") || mnemonic == "imul") &&
                        parse_instruction(instruction).operands.size() < 2;
  if (!contains(explicit_instructions, mnemonic) || is_short) unnamed = implicit;
  for (const std::string& name : unnamed) used.push_back(find(name));
  return used;
}

std::vector<const MachineRegister*> RegisterFile::of_kind(MachineRegister::Kind kind) const {
  std::vector<const MachineRegister*> found;
  for (const MachineRegister& reg : all) {
    if (reg.kind == kind) found.push_back(&reg);
  }
  return found;
}

std::string Table::sequence(const step::Access& access, bool has_result,
                            const Features& enabled) const {
  const bool is_cas = access.operation == Operation::kCas;
  const std::string_view order =
      name_of(is_cas ? strongest(access.order, access.failure_order) : access.order);
  const auto find = [&](std::string_view row) {
    const std::string* found = find_in(operations, row, order);
    for (const auto& [needs, section] : variants) {
      const std::string* variant = find_in(section, row, order);
      const auto is_on = [&](const std::string& feature) {
        return enabled.contains(feature) || (feature == "narrow" && access.type.bytes < 4) ||
               (feature == "bit" && access.is_of_bit);
      };
      if (variant != nullptr && std::ranges::all_of(needs, is_on)) found = variant;
    }
    return found;
  };
  std::string row(access.wrote != kNoRegister ? "cas_weak" : name_of(access.operation));
  if (access.is_try_lock && find("try_lock") != nullptr) row = "try_lock";
  const std::string* found = find(row);
  if (found == nullptr)
    throw Error("the table for " + name_of(arch) + " has no " + std::string(order) + " " + row);
  const Type type = access.type;
  std::string text = expand(expand(*found, macros, row), widths, std::to_string(type.bytes));
  text = expand(text, signs, type.is_signed ? "signed" : "unsigned");
  const std::string extension = type.bytes < 8 ? extend.at(type.name()) : "";
  return replace_all(text, "{extend}", extension) +
         (has_result && access.order != Order::kNoReturn ? ";" + extension : "");
}

}  // namespace fenceline
