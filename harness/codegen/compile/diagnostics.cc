#include "codegen/compile/diagnostics.h"

#include <algorithm>

#include "codegen/library/disassembly.h"

namespace fenceline {
namespace {

struct Remark {
  std::string place;  // as the compiler gave it
  Position where;
  std::string text;
  bool is_in_insertion = false;
};

// Each line that starts with "file:line:column:" or, from the linker, "file:line:".
std::vector<Remark> remarks_in(const std::string& output, const Test& test, const Unit& unit) {
  std::vector<Remark> remarks;
  for (std::string line : split(output, '\n')) {
    if (line.starts_with("In file included") || line.starts_with("      ")) continue;
    if (const size_t at = line.find("inlined from"); at != std::string::npos)
      line = line.substr(line.rfind(" at ") + 4);
    if (const size_t at = line.find("ld: "); at < line.find(' ')) line.erase(0, at + 4);
    const Strings parts = split(replace_all(line, ",", ":"), ':');
    const auto is_small = [&](size_t i) {
      return i < parts.size() && is_number(parts[i]) && parts[i].size() < 9;
    };
    if (!is_small(1)) continue;
    const std::string place = parts[0] + ":" + parts[1] + (is_small(2) ? ":" + parts[2] : "");
    Position where = users_position(parts[0], std::stoi(parts[1]),
                                    is_small(2) ? std::stoi(parts[2]) : 1, test.file);
    bool is_in_insertion = false;
    if (where.file == nullptr && unit.insertions.contains(where.line)) {
      for (const Insertion& each : unit.insertions.at(where.line)) {
        is_in_insertion = is_in_insertion ||
                          (where.column > each.column && where.column < each.column + each.length);
        if (where.column > each.column)
          where.column = std::max(each.column, where.column - each.length);
      }
    }
    std::string text = trim(line.substr(std::min(place.size() + 1, line.size())));
    text = replace_all(replace_all(text, std::string(kStateType) + "::", ""), "fenceline_s->", "");
    remarks.push_back({place, where, replace_all(text, "fenceline_r->", ""), is_in_insertion});
  }
  return remarks;
}

// For a remark about a system header: GCC names the user's line before it, and Clang after.
Position users_line_near(const std::vector<Remark>& remarks, size_t index) {
  const auto is_own = [&](size_t i) {
    const std::string& text = remarks[i].text;
    return text.find("error: ") < 8 || text.starts_with("warning: ");
  };
  if (remarks[index].where.line != 0) return remarks[index].where;
  for (size_t i = index; i-- > 0 && !is_own(i) && !remarks[i].text.starts_with("note: ");) {
    if (remarks[i].where.line != 0) return remarks[i].where;
  }
  for (size_t i = index + 1; i < remarks.size() && !is_own(i); ++i) {
    if (remarks[i].where.line != 0) return remarks[i].where;
  }
  return {};
}

// The last that starts at or before that place, or else the first on its line.
const Insertion* insertion_near(Position where, const Unit& unit) {
  const auto line = unit.insertions.find(where.line);
  if (where.file != nullptr || line == unit.insertions.end()) return nullptr;
  const Insertion* found = &line->second[0];
  for (const Insertion& each : line->second) {
    if (each.column <= where.column) found = &each;
  }
  return found;
}

Error name_is_taken(Position where, const std::string& name, const Test& test) {
  const bool is_register = std::ranges::any_of(
      test.threads, [&](const Thread& thread) { return thread.registers.contains(name); });
  return {where, is_register ? name +
                                   " is a register, and needs no declaration; remove the one that "
                                   "hides it, or give that another name"
                             : name +
                                   " is a member of the state, and in C it cannot also name "
                                   "something else; rename one of them"};
}

}  // namespace

void throw_hidden_register(const std::string& output, const Test& test, const Unit& unit) {
  const std::vector<Remark> remarks = remarks_in(output, test, unit);
  for (size_t i = 0; i < remarks.size(); ++i) {
    if (!remarks[i].text.starts_with("error: ")) continue;
    for (const Thread& thread : test.threads) {
      for (const auto& [name, reg] : thread.registers) {
        if (remarks[i].place.starts_with(guard_file(name)))
          throw name_is_taken(reg.where, name, test);
      }
    }
    // An error in a macro is placed at its definition, and a note leads to its use.
    for (size_t k = i; k < remarks.size(); ++k) {
      if (const Insertion* guard = insertion_near(remarks[k].where, unit))
        throw name_is_taken({remarks[k].where.line, guard->column}, guard->name, test);
    }
  }
  throw Error("r0, r1 and so on are registers, and cannot name anything else");
}

void throw_first_error(const std::string& output, const Test& test, const Unit& unit,
                       const std::string& compiler) {
  constexpr size_t kMostShown = 1000;
  const std::vector<Remark> remarks = remarks_in(output, test, unit);
  const bool has_package = test.native() && !test.native()->package.empty();
  const auto require_present = [&](std::initializer_list<const char*> signs,
                                   const std::string& text) {
    for (const char* sign : signs) {
      if (has_package && text.find(sign) != std::string::npos)
        throw MissingPackage("it needs the package " + test.native()->package);
    }
  };
  for (size_t i = 0; i < remarks.size(); ++i) {
    std::string text = remarks[i].text;
    if (text.starts_with("undefined reference"))
      throw Error(remarks[i].where, text + "; add its library or source file to flags");
    if (remove_prefix(text, "fatal error: ")) {
      require_present({"No such file", "file not found"}, text);
    } else if (!remove_prefix(text, "error: ") && !remove_prefix(text, "Error: ")) {
      continue;
    }
    const bool is_about_prefix = (remarks[i].is_in_insertion && text.starts_with("expected")) ||
                                 text.find("'fenceline_") != std::string::npos;
    const Position place = users_line_near(remarks, i);
    if (const Insertion* prefix =
            is_about_prefix && !unit.is_cpp ? insertion_near(place, unit) : nullptr)
      throw name_is_taken({place.line, prefix->column}, prefix->name, test);
    if (remarks[i].where.line == 0 && !remarks[i].place.starts_with(kOwnLines))
      text += "\n  (in " + remarks[i].place + ")";
    throw Error(place, text);
  }
  require_present({"cannot find -l"}, output);
  throw Error(compiler + " failed: " +
              (trim(output).empty() ? "it gave no reason" : trim(output).substr(0, kMostShown)));
}

std::vector<Warning> compiler_warnings(const std::string& output, const Test& test,
                                       const Unit& unit) {
  const std::vector<Remark> remarks = remarks_in(output, test, unit);
  Test holder;
  for (size_t i = 0; test.native() && i < remarks.size(); ++i) {
    std::string text = remarks[i].text;
    const bool is_ours = remarks[i].place.starts_with(kOwnLines) ||
                         text.find("fenceline_") != std::string::npos ||
                         text.find("extra semicolon") != std::string::npos ||
                         text.find("extra ") == std::string_view("warning: ").size();
    const Position where = users_line_near(remarks, i);
    if (remove_prefix(text, "warning: ") && !is_ours && where.line != 0) holder.warn(where, text);
  }
  return holder.warnings;
}

}  // namespace fenceline
