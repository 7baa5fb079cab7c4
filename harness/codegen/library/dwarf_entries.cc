#include "codegen/library/dwarf_entries.h"

#include <dwarf.h>

namespace fenceline {

void DwarfFile::for_each_unit(const Visit& visit) const {
  Dwarf_CU* unit = nullptr;
  Dwarf_Die top;
  while (dwarf_get_units(dwarf_.get(), unit, &unit, nullptr, nullptr, &top, nullptr) == 0)
    visit(top);
}

void for_each_child(Dwarf_Die& parent, const Visit& visit) {
  Dwarf_Die child;
  for (int end = dwarf_child(&parent, &child); end == 0; end = dwarf_siblingof(&child, &child))
    visit(child);
}

std::optional<int64_t> number_in(Dwarf_Die& entry, unsigned name) {
  Dwarf_Attribute attribute;
  Dwarf_Word number = 0;
  if (dwarf_formudata(dwarf_attr(&entry, name, &attribute), &number) != 0) return std::nullopt;
  return number;
}

std::string name_in(Dwarf_Die& entry) {
  const char* name = dwarf_diename(&entry);
  return name == nullptr ? "" : name;
}

void add_members(Dwarf_Die& type, int64_t offset, const std::string& path, MemberNames& names) {
  for_each_child(type, [&](Dwarf_Die& member) {
    const std::optional<int64_t> at = number_in(member, DW_AT_data_member_location);
    if (!at) return;
    const std::string name = name_in(member);
    const bool is_named = !name.empty() && (name[0] != '_' || path.empty());
    if (is_named) names[offset + *at] = path + (path.empty() ? "" : ".") + name;
    add_parts(member, offset + *at, is_named ? std::string(names[offset + *at]) : path, names);
  });
}

void add_parts(Dwarf_Die& holder, int64_t offset, const std::string& path, MemberNames& names) {
  constexpr Dwarf_Word kMostElements = 1024;
  Dwarf_Attribute attribute;
  Dwarf_Die type;
  Dwarf_Die element;
  if (dwarf_formref_die(dwarf_attr_integrate(&holder, DW_AT_type, &attribute), &type) == nullptr ||
      dwarf_peel_type(&type, &type) != 0)
    return;
  if (dwarf_tag(&type) != DW_TAG_array_type) return add_members(type, offset, path, names);
  Dwarf_Word bytes = 0;
  Dwarf_Word step = 0;
  if (dwarf_formref_die(dwarf_attr(&type, DW_AT_type, &attribute), &element) == nullptr ||
      dwarf_aggregate_size(&type, &bytes) != 0 || dwarf_aggregate_size(&element, &step) != 0)
    return;
  for (Dwarf_Word i = 0; i * step < bytes && i < kMostElements; ++i) {
    const int64_t at = offset + static_cast<int64_t>(i * step);
    add_parts(type, at, std::string(names[at] = path + "[" + std::to_string(i) + "]"), names);
  }
}

}  // namespace fenceline
