#include "codegen/kernel/compiler.h"

#include <fmt/format.h>

#include "base/cache.h"
#include "base/parallel.h"
#include "base/process.h"
#include "codegen/kernel/build_identity.h"
#include "frontend/common/table_reader.h"
#include "ir/arch.h"

namespace fenceline {
namespace {

Strings find_compiler(const Table& table, bool is_c) {
  const bool is_native = table.arch == host_arch();
  const std::string variable = (is_c ? "CC" : "CXX") + (is_native ? "" : "_" + name_of(table.arch));
  if (const std::string chosen = trim(environment(variable.c_str())); !chosen.empty()) {
    Strings command = find_program(chosen) ? Strings{chosen} : words(chosen);
    if (find_program(command[0])) return command;
    throw Error(fmt::format("{} names {}, which cannot be found; correct it or unset it", variable,
                            command[0]));
  }
  Strings names = {table.toolchain.triple + (is_c ? "-gcc" : "-g++")};
  if (is_native) names = is_c ? Strings{"cc", "gcc", "clang"} : Strings{"c++", "g++", "clang++"};
  for (const std::string& name : names) {
    if (find_program(name)) return {name};
  }
  throw Missing(fmt::format("no {} compiler for {}; install one (apt install {}) or set {}",
                            is_c ? "C" : "C++", name_of(table.arch),
                            is_native ? "build-essential" : table.toolchain.packages, variable));
}

Error undefined_name(const Source& source, const std::string& name) {
  const Strings lines = split(source.text, '\n');
  Position where;
  for (const auto& [number, origin] : source.origins) {
    const std::string& line = lines.at(number - 1);
    if (where.line == 0 && line.find(name, line.find(' ', line.find('"'))) != std::string::npos)
      where = origin;
  }
  return {where, "'" + name + "' is neither a label of this thread nor a register; define it"};
}

// GNU as and Clang both begin with "kernel.c:LINE:".
Error compiler_complaint(const Source& source, const Finished& finished, const std::string& name) {
  const std::string marker = std::string(kSourceName) + ":";
  for (const std::string& line : split(finished.errors, '\n')) {
    if (const size_t quote = line.find("undefined reference to `"); quote != std::string::npos) {
      return undefined_name(source, split(line.substr(line.find('`', quote) + 1), '\'')[0]);
    }
    const size_t at = line.find(marker);
    const size_t error = lower_case(line).find("error: ");
    if (at == std::string::npos || error == std::string::npos) continue;
    const std::string number = split(line.substr(at + marker.size()), ':')[0];
    if (!is_number(number)) continue;
    int place = std::stoi(number);
    // Clang may give the statement's line, and then a line within it, after the first two.
    const size_t inner = finished.errors.find("<inline asm>:");
    if (!source.origins.contains(place) && inner != std::string::npos) {
      place += std::atoi(finished.errors.c_str() + inner + 13) - 2;
    }
    if (!source.origins.contains(place)) continue;
    return {source.origins.at(place), "the assembler says: " + line.substr(error + 7)};
  }
  return Error(
      name + " failed: " + (finished.errors.empty() ? "it gave no reason" : trim(finished.errors)));
}

// Not every file system has hard links.
void link_or_copy(const Path& from, const Path& to) {
  std::error_code problem;
  create_hard_link(from, to, problem);
  if (problem) write_file(to, read_file(from));
}

}  // namespace

Compiler::Compiler(const Table& table, Language language)
    : Compiler(table, find_compiler(table, language == Language::kC)) {}

Compiler::Compiler(const Table& table, Strings command)
    : table_(table), command_(std::move(command)) {
  // Later words may be programs too, as in "ccache gcc".
  for (const std::string& word : command_) identity_ += word + "\n" + stamp_of_program(word);
  for (const char* tool : {"as", "ld"})
    identity_ += stamp_of_program(binutils_program(table, tool));
  identity_ += surroundings_of(command_);
}

std::string Compiler::ask(const std::string& flag) const {
  return trim(read_file(cached(identity_ + flag, ".answer", [&](const Path& file) {
    Strings command = command_;
    command.push_back(flag);
    const Finished finished = run_process(command);
    if (!finished.exit.ok()) throw compiler_complaint({}, finished, command_[0]);
    write_file(file, split(finished.output, '\n')[0] + "\n");
  })));
}

Arch Compiler::arch() const {
  const std::string machine = split(ask("-dumpmachine"), '-')[0];
  for (const Arch each : architectures()) {
    if (machine == name_of(each) || table_for(each).toolchain.triple.starts_with(machine + "-"))
      return each;
  }
  throw Error(fmt::format("{} compiles for {}, which is not one of {}", join(command_, " "),
                          machine, join(names_of(architectures()), ", ")));
}

std::string Compiler::extensions() const {
  const Toolchain& tools = table_.toolchain;
  if (tools.extensions.empty()) return "";
  return trim(read_file(
      cached(identity_ + join(tools.extensions, ";"), ".extensions", [&](const Path& file) {
        std::string taken = "\n";
        for (const std::string& extension : tools.extensions) {
          Strings command = command_;
          command.insert(command.end(), {"-x", "assembler", "-c", "-", "-o", file});
          const Finished finished = run_process(command, tools.directive + "\n" + extension + "\n");
          if (finished.exit.signal != 0) throw compiler_complaint({}, finished, command_[0]);
          if (finished.exit.ok()) taken += ";" + extension;
        }
        write_file(file, taken);
      })));
}

Path Compiler::shared_library(const Source& source) const { return compile(source, ".so"); }

Path Compiler::object(const Source& source) const { return compile(source, ".o"); }

Strings Compiler::flags_for(const std::string& suffix) const {
  Strings flags = {"-c"};
  // Without the padding that some linkers add for 64 KiB pages, a cached kernel is a few KiB.
  if (suffix == ".so") flags = {"-shared", "-nostdlib", "-Wl,-z,norelro,-z,defs"};
  flags.insert(flags.end(), {"-O2", "-fPIC", "-pipe", "-fomit-frame-pointer",
                             "-fno-stack-protector", "-fno-asynchronous-unwind-tables"});
  flags.insert(flags.end(), table_.toolchain.flags.begin(), table_.toolchain.flags.end());
  return flags;
}

std::string Compiler::key_for(const std::string& text, const std::string& suffix) const {
  return identity_ + join(flags_for(suffix), " ") + text;
}

Path Compiler::compile(const Source& source, const std::string& suffix) const {
  return cached(key_for(source.text, suffix), suffix,
                [&](const Path& file) { compile_into(source, file); });
}

void Compiler::compile_into(const Source& source, const Path& file) const {
  const Path input = file.parent_path() / kSourceName;
  write_file(input, source.text);
  const Strings flags = flags_for(file.extension());
  Strings command = command_;
  command.insert(command.end(), flags.begin(), flags.end());
  command.insert(command.end(), {input, "-o", file});
  const Finished finished = run_process(command);
  if (!finished.exit.ok()) throw compiler_complaint(source, finished, command_[0]);
}

void Compiler::build_ahead(const std::set<std::string>& sources, size_t jobs) const {
  std::vector<Strings> shares(jobs);
  size_t missing = 0;
  for (const std::string& text : sources) {
    if (!is_cached(key_for(text, ".so"), ".so")) shares[missing++ % jobs].push_back(text);
  }
  parallel_for(std::min(missing, jobs), jobs, [&](size_t job) { build_together(shares[job]); });
}

void Compiler::build_together(const Strings& sources) const {
  try {
    const TemporaryFolder scratch(cache_folder());
    const Path library = scratch / "built.so";
    Source all;
    all.text = join(sources, "");
    compile_into(all, library);
    for (const std::string& text : sources) {
      cached(key_for(text, ".so"), ".so", [&](const Path& file) { link_or_copy(library, file); });
    }
  } catch (const Error&) {
    return;  // each is then built alone
  }
}

Path Compiler::build(const Strings& arguments, const std::string& inputs,
                     const std::string& suffix) const {
  return cached(identity_ + join(arguments, " ") + inputs, suffix, [&](const Path& file) {
    Strings command = command_;
    command.insert(command.end(), arguments.begin(), arguments.end());
    command.insert(command.end(), {"-o", file});
    const Finished finished = run_process(command);
    if (!finished.exit.ok()) throw compiler_complaint({}, finished, command_[0]);
  });
}

}  // namespace fenceline
