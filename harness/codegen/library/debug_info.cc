#include "codegen/library/debug_info.h"

#include <dwarf.h>

#include <algorithm>
#include <utility>

#include "codegen/library/dwarf_entries.h"

namespace fenceline {

void add_positions(const Path& library, const std::string& test_file, Disassembly& code) {
  DwarfFile(library).for_each_unit([&](Dwarf_Die& unit) {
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
  DwarfFile(library).for_each_unit(search);
  return names;
}

}  // namespace fenceline
