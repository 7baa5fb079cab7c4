#include "codegen/library/symbolizer.h"

#include <cxxabi.h>
#include <dwarf.h>

#include <algorithm>

#include "codegen/library/disassembly.h"

namespace fenceline {
namespace {

// The first operation of a location that is a single expression.
std::optional<Dwarf_Op> location_in(Dwarf_Die& entry, unsigned name) {
  Dwarf_Attribute attribute;
  Dwarf_Op* operations = nullptr;
  size_t count = 0;
  if (dwarf_getlocation(dwarf_attr(&entry, name, &attribute), &operations, &count) != 0 ||
      count != 1)
    return std::nullopt;
  return operations[0];
}

std::string function_name(Dwarf_Die& entry) {
  Dwarf_Attribute attribute;
  const char* symbol =
      dwarf_formstring(dwarf_attr_integrate(&entry, DW_AT_linkage_name, &attribute));
  const std::string name = symbol != nullptr ? short_name(symbol) : name_in(entry);
  if (name.find("fenceline_") != std::string::npos) return "";
  const bool is_lambda = name == "operator()" || name.find("{lambda") != std::string::npos ||
                         name.find("$_") != std::string::npos;
  return is_lambda ? "a lambda" : name;
}

std::string nearest(const MemberNames& names, int64_t offset, Use use) {
  auto found = names.upper_bound(offset);
  if (found == names.begin()) return "";
  const std::string& name = (--found)->second;
  if (found->first != offset) return name + "+" + std::to_string(offset - found->first);
  // A pointer to the first member of a struct is most likely one to the struct.
  const std::string holder = name.substr(0, name.rfind('.'));
  const bool is_first =
      found == names.begin() || !std::prev(found)->second.starts_with(holder + ".");
  return use == Use::kPointedTo && is_first ? holder : name;
}

// Empty if the offset is not inside the variable.
std::string part_of(Dwarf_Die& variable, int64_t offset, Use use) {
  Dwarf_Attribute attribute;
  Dwarf_Die type;
  Dwarf_Word bytes = 0;
  if (dwarf_formref_die(dwarf_attr_integrate(&variable, DW_AT_type, &attribute), &type) ==
          nullptr ||
      dwarf_aggregate_size(&type, &bytes) != 0 || static_cast<Dwarf_Word>(offset) >= bytes)
    return "";
  MemberNames names = {{0, name_in(variable)}};
  add_parts(variable, 0, name_in(variable), names);
  return nearest(names, offset, use);
}

std::optional<Dwarf_Die> last_at_or_before(const std::map<uint64_t, Dwarf_Die>& entries,
                                           uint64_t& address) {
  auto found = entries.upper_bound(address);
  if (found == entries.begin()) return std::nullopt;
  address -= (--found)->first;
  return found->second;
}

}  // namespace

std::string short_name(const std::string& symbol) {
  const std::unique_ptr<char, void (*)(void*)> whole(
      abi::__cxa_demangle(symbol.c_str(), nullptr, nullptr, nullptr), std::free);
  if (whole == nullptr) return symbol;
  const std::string text = replace_all(whole.get(), "(anonymous namespace)::", "");
  std::string name;
  int depth = 0;
  for (size_t i = 0; i < text.size(); ++i) {
    if (depth == 0 && name.ends_with("operator")) {
      const size_t end = text.find('(', i + 1);
      return name + text.substr(i, end - i);
    }
    depth += text[i] == '<' || text[i] == '(' ? 1 : 0;
    if (depth == 0) name += text[i];
    depth -= text[i] == '>' || text[i] == ')' ? 1 : 0;
  }
  // A template's symbol has its result, and a member's may have "const".
  const Strings parts = words(replace_all(replace_all(name, " const", ""), " volatile", ""));
  return symbol.starts_with("_Z") && !parts.empty() ? parts.back() : name;
}

Symbolizer::Symbolizer(const Path& library, std::string test_file)
    : dwarf_(library), test_file_(std::move(test_file)) {
  const Visit add = [&](Dwarf_Die& entry) {
    const int tag = dwarf_tag(&entry);
    Dwarf_Addr start = 0;
    if (tag == DW_TAG_subprogram && dwarf_lowpc(&entry, &start) == 0) functions_[start] = entry;
    const auto location =
        tag == DW_TAG_variable ? location_in(entry, DW_AT_location) : std::nullopt;
    if (location && location->atom == DW_OP_addr) globals_[location->number] = entry;
    for_each_child(entry, add);
  };
  dwarf_.for_each_unit([&](Dwarf_Die& unit) {
    add(unit);
    for_each_child(unit, [&](Dwarf_Die& entry) {
      if (dwarf_tag(&entry) == DW_TAG_structure_type && dwarf_haschildren(&entry) != 0)
        structs_[name_in(entry)] = entry;
    });
  });
}

std::vector<CallFrame> Symbolizer::frames_at(uint64_t address) const {
  uint64_t offset = address;
  std::optional<Dwarf_Die> function = last_at_or_before(functions_, offset);
  Dwarf_Die unit;
  Dwarf_Files* files = nullptr;
  if (!function || dwarf_haspc(&*function, address) != 1 ||
      dwarf_diecu(&*function, &unit, nullptr, nullptr) == nullptr ||
      dwarf_getsrcfiles(&unit, &files, nullptr) != 0)
    return {};
  const auto position = [&](const char* file, int64_t line) {
    return file == nullptr ? Position{}
                           : users_position(file, static_cast<int>(line), 1, test_file_);
  };
  std::vector<CallFrame> frames = {{function_name(*function)}};
  const Visit descend = [&](Dwarf_Die& entry) {
    if (dwarf_haspc(&entry, address) != 1) return;
    if (dwarf_tag(&entry) == DW_TAG_inlined_subroutine) {
      frames.back().where = position(
          dwarf_filesrc(files, number_in(entry, DW_AT_call_file).value_or(0), nullptr, nullptr),
          number_in(entry, DW_AT_call_line).value_or(0));
      frames.push_back({function_name(entry)});
    }
    for_each_child(entry, descend);
  };
  for_each_child(*function, descend);
  Dwarf_Line* row = dwarf_getsrc_die(&unit, address);
  if (int line = 0; dwarf_lineno(row, &line) == 0)
    frames.back().where = position(dwarf_linesrc(row, nullptr, nullptr), line);
  std::erase_if(frames, [](const CallFrame& frame) { return frame.where.line == 0; });
  std::ranges::reverse(frames);
  return frames;
}

std::string Symbolizer::global_at(uint64_t address, Use use) const {
  std::optional<Dwarf_Die> variable = last_at_or_before(globals_, address);
  return variable ? part_of(*variable, static_cast<int64_t>(address), use) : "";
}

std::string Symbolizer::local_at(uint64_t instruction, int64_t offset, Use use) const {
  uint64_t rest = instruction;
  std::optional<Dwarf_Die> function = last_at_or_before(functions_, rest);
  if (!function) return "";
  // The frame pointer is below the return address and its own old value.
  const std::optional<Dwarf_Op> base = location_in(*function, DW_AT_frame_base);
  if (base && base->atom != DW_OP_call_frame_cfa) offset += 16;
  std::string name;
  const Visit search = [&](Dwarf_Die& entry) {
    const std::optional<Dwarf_Op> location = location_in(entry, DW_AT_location);
    if (name.empty() && location && location->atom == DW_OP_fbreg &&
        !name_in(entry).starts_with("__"))
      name = part_of(entry, offset - static_cast<int64_t>(location->number), use);
    if (dwarf_tag(&entry) != DW_TAG_subprogram) for_each_child(entry, search);
  };
  for_each_child(*function, search);
  return name;
}

std::string Symbolizer::member_at(const std::string& type, int64_t offset, Use use) const {
  const auto found = structs_.find(type);
  if (found == structs_.end()) return "";
  Dwarf_Die entry = found->second;
  MemberNames names;
  add_members(entry, 0, "", names);
  return nearest(names, offset, use);
}

}  // namespace fenceline
