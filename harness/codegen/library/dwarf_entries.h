// Walks the entries of a library's DWARF.
#pragma once

#include <elfutils/libdw.h>

#include <functional>
#include <map>
#include <optional>

#include "codegen/library/elf_file.h"

namespace fenceline {

using Visit = std::function<void(Dwarf_Die&)>;
using MemberNames = std::map<int64_t, std::string>;

// Its entries last as long as it does.
class DwarfFile {
 public:
  explicit DwarfFile(const Path& library)
      : elf_(library), dwarf_(dwarf_begin_elf(elf_.get(), DWARF_C_READ, nullptr), dwarf_end) {}

  void for_each_unit(const Visit& visit) const;

 private:
  ElfFile elf_;
  std::unique_ptr<Dwarf, int (*)(Dwarf*)> dwarf_;
};

void for_each_child(Dwarf_Die& parent, const Visit& visit);
std::optional<int64_t> number_in(Dwarf_Die& entry, unsigned name);
std::string name_in(Dwarf_Die& entry);

// These name the parts of something at `offset`, given its type or an entry that has one.
void add_members(Dwarf_Die& type, int64_t offset, const std::string& path, MemberNames& names);
void add_parts(Dwarf_Die& holder, int64_t offset, const std::string& path, MemberNames& names);

}  // namespace fenceline
