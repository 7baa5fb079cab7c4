// The system's compilers, for this machine or another architecture.
#pragma once

#include <optional>
#include <set>
#include <string>

#include "codegen/kernel/inline_assembly.h"

namespace fenceline {

class Compiler {
 public:
  enum class Language { kC, kCpp };

  // $CC or $CXX for this machine's architecture, and $CC_aarch64 and the like for another; else
  // the usual names. Throws, naming the package to install, if there is none.
  Compiler(const Table& table, Language language);
  Compiler(const Table& table, Strings command);

  // The first line of --version.
  [[nodiscard]] std::string version() const { return ask("--version"); }
  [[nodiscard]] bool is_clang() const { return version().find("clang") != std::string::npos; }
  // The file that it would link for a library's name, if it knows of one.
  [[nodiscard]] std::optional<Path> find_library(const std::string& name) const {
    const Path path = ask("-print-file-name=" + name);
    return path.is_absolute() && exists(path) ? std::optional(canonical(path)) : std::nullopt;
  }
  // That it compiles for.
  [[nodiscard]] Arch arch() const;
  // Changes when the compiler does.
  [[nodiscard]] const std::string& identity() const { return identity_; }
  // Those of the table's extensions that the assembler takes, as directives that each follow a ;.
  [[nodiscard]] std::string extensions() const;
  [[nodiscard]] const Strings& command() const { return command_; }

  // These return a file in the cache. An assembler's complaint is thrown at the test's own line.
  [[nodiscard]] Path shared_library(const Source& source) const;
  [[nodiscard]] Path object(const Source& source) const;

  // Starting the compiler costs more than a kernel does. This builds the sources that are not yet
  // cached in at most `jobs` runs, for shared_library() to find. They must define different names.
  // A run that fails caches nothing, so that shared_library() can blame the right source.
  void build_ahead(const std::set<std::string>& sources, size_t jobs) const;

  // Runs the compiler with `arguments` and -o, unless `inputs` have been built like this before.
  [[nodiscard]] Path build(const Strings& arguments, const std::string& inputs,
                           const std::string& suffix) const;

 private:
  [[nodiscard]] std::string ask(const std::string& flag) const;
  [[nodiscard]] Strings flags_for(const std::string& suffix) const;
  [[nodiscard]] std::string key_for(const std::string& text, const std::string& suffix) const;
  [[nodiscard]] Path compile(const Source& source, const std::string& suffix) const;
  void compile_into(const Source& source, const Path& file) const;
  void build_together(const Strings& sources) const;

  const Table& table_;
  Strings command_;
  std::string identity_;
};

}  // namespace fenceline
