#include "codegen/compile/user_compiler.h"

#include <fmt/format.h>

#include <algorithm>

#include "base/cache.h"
#include "base/process.h"
#include "codegen/compile/diagnostics.h"
#include "codegen/compile/include_path.h"
#include "codegen/compile/inputs.h"
#include "codegen/kernel/build_identity.h"
#include "frontend/common/table_reader.h"
#include "ir/arch.h"

namespace fenceline {
namespace {

bool is_flag(const std::string& word) { return word.starts_with('-'); }

// Debian calls the package of aarch64-linux-gnu-gcc-12 gcc-12-aarch64-linux-gnu.
std::string package_hint(const std::string& program) {
  if (program.starts_with("clang")) return " (apt install " + replace_all(program, "++", "") + ")";
  const size_t name = std::min(program.find("gcc"), program.find("g++"));
  if (name == std::string::npos || program.find('/') != std::string::npos) return "";
  return " (apt install " + program.substr(name) +
         (name > 1 ? "-" + program.substr(0, name - 1) : "") + ")";
}

// "ccache clang --target=X" of "ccache clang -O2 --target=X", which leaves -O2 in `flags`.
Strings program_of(const std::string& command, Strings& flags) {
  const Strings all = find_program(command) ? Strings{command} : words(command);
  const auto first_flag = std::ranges::find_if(all, is_flag);
  Strings program(all.begin(), first_flag);
  if (program.empty()) throw Error("--compiler: name a compiler first, as in \"clang -O2\"");
  if (!find_program(program[0]))
    throw Error("--compiler: " + program[0] + " cannot be found; install it" +
                package_hint(program[0]) + ", or give its path");
  for (auto word = first_flag; word != all.end(); ++word) {
    const bool is_target =
        word->starts_with("--target") || *word == "-target" || *(word - 1) == "-target";
    (is_target ? program : flags).push_back(*word);
  }
  return program;
}

Compiler compiler_for(const Table& table, const std::string& command, bool is_cpp, Strings& flags) {
  if (command.empty()) return {table, is_cpp ? Compiler::Language::kCpp : Compiler::Language::kC};
  Strings program = program_of(command, flags);
  Compiler given(table, program);
  if (given.arch() == table.arch) return given;
  const std::string cross = table.toolchain.triple + "-" + program.back();
  if (given.is_clang() && std::ranges::none_of(program, is_flag)) {
    program.push_back("--target=" + table.toolchain.triple);
  } else if (find_program(cross)) {
    program.back() = cross;
  } else {
    throw Error(fmt::format("{} compiles for {}, not {}; name a cross compiler (apt install {})",
                            join(program, " "), name_of(given.arch()), name_of(table.arch),
                            table.toolchain.packages));
  }
  return {table, program};
}

}  // namespace

Arch arch_of_compiler(const std::string& command) {
  Strings flags;
  return Compiler(table_for(host_arch()), program_of(command, flags)).arch();
}

UserCompiler::UserCompiler(const Table& table, const std::string& command, const Test& test,
                           bool describes_types)
    : table_(table),
      test_(test),
      describes_types_(describes_types),
      compiler_(compiler_for(table, command, test.native() && test.native()->is_cpp, own_flags_)) {
  // A program's flags are from the command line.
  if (test.native())
    flags_ = beside(test.native()->flags, test.is_program() ? "" : Path(test.file).parent_path());
  // One command may serve tests in both languages.
  for (const std::string& flag : own_flags_) {
    if (!flag.starts_with("-std=") ||
        (flag.find("++") != std::string::npos) == (test.native() && test.native()->is_cpp))
      flags_.push_back(flag);
  }
}

std::string UserCompiler::description(const std::string& usual_level) const {
  const bool optimises =
      std::ranges::any_of(flags_, [](const std::string& flag) { return flag.starts_with("-O"); });
  return trim(compiler_.version() + (optimises ? " " : " " + usual_level + " ") +
              join(flags_, " "));
}

Built UserCompiler::shared_library(const Unit& unit, const std::string& source) const {
  Strings flags = flags_;
  flags.insert(flags.end(), {"-shared", "-Wl,-Bsymbolic,-z,defs,--as-needed"});
  for (const Path& folder : library_folders(flags_))
    flags.push_back("-Wl,-rpath," + absolute(folder).string());
  if (unit.is_cpp) flags.emplace_back("-lstdc++");
  if (!test_.native()) flags.emplace_back("-nostartfiles");
  flags.emplace_back("-latomic");
  return build(unit, source, flags, ".so");
}

Built UserCompiler::object(const Unit& unit, const std::string& source, const std::string& exported,
                           const std::string& symbol) const {
  Strings flags;
  Strings libraries = {"-latomic"};
  for (const std::string& flag : flags_)
    (is_library_flag(flag) ? libraries : flags).push_back(flag);
  // Two tests may build one header in different ways, so they must share none of its functions.
  flags.insert(flags.end(), {"-r", "-nostdlib", "-Wl,--force-group-allocation"});
  if (!compiler_.is_clang()) flags.emplace_back("-fno-gnu-unique");
  const Path whole = build(unit, source, flags, ".o").file;
  const Path file = cached(whole.string() + symbol, ".o", [&](const Path& path) {
    (void)run_tool("objcopy",
                   {"--redefine-sym", exported + "=" + symbol, "-G", symbol, whole, path});
  });
  return {file, {}, libraries};
}

Built UserCompiler::build(const Unit& unit, const std::string& source, const Strings& flags,
                          const std::string& suffix) const {
  const Path folder = Path(test_.file).parent_path();
  Strings command = compiler_.command();
  command.insert(command.end(), {"-O2", unit.is_cpp ? "-std=gnu++20" : "-std=gnu17", "-fPIC",
                                 "-gdwarf-4", "-fvisibility=hidden", "-fno-stack-protector",
                                 "-pthread", "-iquote", folder.empty() ? "." : folder, "-x",
                                 unit.is_cpp ? "c++" : "c", "-", "-x", "none"});
  // A portable test may access a location in several sizes.
  if (!test_.native()) command.emplace_back("-fno-strict-aliasing");
  if (!describes_types_) command.emplace_back("-g1");
  command.insert(command.end(), flags.begin(), flags.end());
  command.insert(command.end(), {"-Wno-error", "-fdiagnostics-color=never",
                                 "-Wl,--wrap=__assert_fail", "-Wp,-v", "-MD", "-MF", "-"});
  const std::string key = compiler_.identity() + std::filesystem::current_path().string() + "\n" +
                          surroundings_of(command) + join(command, "\n") + source;
  const auto [file, making] = cached_by_inputs(key, suffix, [&](const Path& path) {
    Strings whole = command;
    whole.insert(whole.end(), {"-o", path});
    Finished finished = run_process(whole, source);
    const std::vector<Path> include_path = take_include_path(finished.errors);
    if (!finished.exit.ok()) throw_error(whole, unit, source, finished.errors);
    Strings inputs = headers_in(finished.output);
    for (const Strings& more : {shadows_of(inputs, source, include_path), files_named_by(flags)})
      inputs.insert(inputs.end(), more.begin(), more.end());
    return Making{inputs, finished.errors};
  });
  return {file, compiler_warnings(making.remarks, test_, unit), {}, making.inputs};
}

// The guards around registers make a name that hides one an error. So if the code builds without
// them, that is what is wrong; and if not, the compiler's words are then about the user's own text.
void UserCompiler::throw_error(const Strings& command, const Unit& unit, const std::string& source,
                               const std::string& errors) const {
  if (unit.unguarded_head.empty()) throw_first_error(errors, test_, unit, command[0]);
  Finished plain = run_process(command, unit.unguarded_head + source.substr(unit.head.size()));
  if (plain.exit.ok()) throw_hidden_register(errors, test_, unit);
  take_include_path(plain.errors);
  Unit unguarded = unit;
  if (unit.is_cpp) unguarded.insertions.clear();
  throw_first_error(plain.errors, test_, unguarded, command[0]);
}

std::optional<Path> UserCompiler::find_library(const std::string& name) const {
  if (name.find('/') != std::string::npos && exists(Path(name))) return name;
  for (const Path& folder : library_folders(flags_)) {
    if (exists(folder / name)) return folder / name;
  }
  return compiler_.find_library(name);
}

std::string UserCompiler::dump(const Path& file, const Strings& flags) const {
  Strings arguments = flags;
  arguments.push_back(file);
  // A file in the cache is named after its contents, but one of the system's is not.
  const std::string version =
      file.parent_path() != cache_folder()
          ? fmt::format("{} {}", file_size(file), last_write_time(file).time_since_epoch().count())
          : "";
  return read_file(
      cached(stamp_of_program(binutils_program(table_, "objdump")) + version + join(arguments, " "),
             ".listing", [&](const Path& path) {
               std::string text = run_tool("objdump", arguments);
               // At Clang's symbols for RISC-V code, objdump 2.40 forgets which extensions the file
               // has.
               const auto unknown_in = [](const std::string& dumped) {
                 return dumped.size() - replace_all(dumped, "\t.4byte", "").size();
               };
               if (unknown_in(text) > 0) {
                 (void)run_tool("objcopy", {"-w", "-N", "$x*", file, path});
                 arguments.back() = path;
                 std::string other = run_tool("objdump", arguments);
                 if (unknown_in(other) < unknown_in(text)) text = std::move(other);
               }
               write_file(path, text);
             }));
}

std::string UserCompiler::run_tool(const std::string& name, const Strings& arguments) const {
  Strings command = {binutils_program(table_, name)};
  if (!find_program(command[0])) {
    throw Error(fmt::format("{} is missing; install it (apt install {})", command[0],
                            table_.arch == host_arch() ? "binutils" : table_.toolchain.packages));
  }
  command.insert(command.end(), arguments.begin(), arguments.end());
  const Finished finished = run_process(command);
  if (!finished.exit.ok()) throw Error(command[0] + " failed: " + trim(finished.errors));
  return finished.output;
}

}  // namespace fenceline
