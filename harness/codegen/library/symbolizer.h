// Says, from a library's DWARF, what its addresses are in the user's source.
#pragma once

#include "codegen/library/dwarf_entries.h"
#include "ir/source_report.h"

namespace fenceline {

enum class Use { kAccessed, kPointedTo };

class Symbolizer {
 public:
  Symbolizer(const Path& library, std::string test_file);

  // The user's frames at an instruction, with those that were inlined, innermost first.
  [[nodiscard]] std::vector<CallFrame> frames_at(uint64_t address) const;

  // As in "queue.slots[1]"; these are empty if there is no such variable.
  [[nodiscard]] std::string global_at(uint64_t address, Use use) const;
  // `offset` is from the canonical address of the frame that is at that instruction.
  [[nodiscard]] std::string local_at(uint64_t instruction, int64_t offset, Use use) const;
  [[nodiscard]] std::string member_at(const std::string& type, int64_t offset, Use use) const;

 private:
  DwarfFile dwarf_;
  std::string test_file_;
  std::map<uint64_t, Dwarf_Die> functions_, globals_;  // by their first addresses
  std::map<std::string, Dwarf_Die> structs_;           // those at file scope
};

// "ns::Queue::push" of a C++ symbol or type; any other name is as it was.
std::string short_name(const std::string& symbol);

}  // namespace fenceline
