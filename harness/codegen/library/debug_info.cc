#include "codegen/library/debug_info.h"

#include <dwarf.h>
#include <elfutils/libdw.h>

#include <algorithm>
#include <functional>
#include <utility>

#include "codegen/library/elf_file.h"

namespace fenceline {
namespace {

using Visit = std::function<void(Dwarf_Die&)>;
using MemberNames = std::map<int64_t, std::string>;

void for_each_unit(const Path& library, const Visit& visit) {
  const ElfFile elf(library);
  const std::unique_ptr<Dwarf, int (*)(Dwarf*)> dwarf(
      dwarf_begin_elf(elf.get(), DWARF_C_READ, nullptr), dwarf_end);
  Dwarf_CU* unit = nullptr;
  Dwarf_Die top;
  while (dwarf_get_units(dwarf.get(), unit, &unit, nullptr, nullptr, &top, nullptr) == 0)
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

// Names the parts of something at `offset`, whose type `holder` gives.
void add_parts(Dwarf_Die& holder, int64_t offset, const std::string& path, MemberNames& names);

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
  if (dwarf_formref_die(dwarf_attr(&holder, DW_AT_type, &attribute), &type) == nullptr ||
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

}  // namespace

void add_positions(const Path& library, const std::string& test_file, Disassembly& code) {
  for_each_unit(library, [&](Dwarf_Die& unit) {
    Dwarf_Files* files = nullptr;
    if (dwarf_getsrcfiles(&unit, &files, nullptr) != 0) return;
    std::map<const char*, Position> by_file = {{nullptr, {}}};
    const auto position = [&](const char* file, int line) {
      if (!by_file.contains(file)) by_file[file] = users_position(file, 1, 1, test_file);
      return by_file[file].line == 0 ? Position{} : Position{line, 1, by_file[file].file};
    };
    // Outer calls come first, so that inner ones replace them.
    const Visit add_calls = [&](Dwarf_Die& entry) {
      const std::optional<int64_t> file = number_in(entry, DW_AT_call_file);
      const Position call =
          position(file ? dwarf_filesrc(files, *file, nullptr, nullptr) : nullptr,
                   static_cast<int>(number_in(entry, DW_AT_call_line).value_or(0)));
      Dwarf_Addr base = 0, start = 0, end = 0;
      for (ptrdiff_t next = 0;
           call.line != 0 && (next = dwarf_ranges(&entry, next, &base, &start, &end)) > 0;) {
        std::for_each(code.lower_bound(kCodeStart + start),
                      code.lower_bound(kCodeStart + std::max(start, end)),
                      [&](auto& each) { each.second.where = call; });
      }
      for_each_child(entry, add_calls);
    };
    add_calls(unit);
    Position own;  // an instruction that has no line of its own keeps that of the one before
    const std::string* function = &test_file;
    for (auto& [address, instruction] : code) {
      if (*std::exchange(function, &instruction.function) != instruction.function) own = {};
      Dwarf_Line* row = dwarf_getsrc_die(&unit, address - kCodeStart);
      int line = 0;
      if (dwarf_lineno(row, &line) != 0) continue;
      if (line != 0) own = position(dwarf_linesrc(row, nullptr, nullptr), line);
      if (own.line != 0) instruction.where = own;
    }
  });
}

MemberNames member_names(const Path& library, const std::string& type) {
  MemberNames names;
  const Visit search = [&](Dwarf_Die& entry) {
    if (names.empty() && name_in(entry) == type) add_members(entry, 0, "", names);
    if (names.empty()) for_each_child(entry, search);
  };
  for_each_unit(library, search);
  return names;
}

}  // namespace fenceline
