// The compiler that builds a user's code: the one that --compiler names, or else the system's.
#pragma once

#include "codegen/compile/unit.h"
#include "codegen/kernel/compiler.h"

namespace fenceline {

// The architecture that a command such as "clang --target=aarch64-linux-gnu -O2" compiles for.
Arch arch_of_compiler(const std::string& command);

struct Built {
  Path file;  // in the cache, and named after all that went into it
  std::vector<Warning> warnings{};
  Strings libraries{};  // of an object: what a program that holds it must link
  Strings inputs{};     // the files that the compiler read, or would have
};

class UserCompiler {
 public:
  // A command that is for another architecture gets --target if it is Clang, and otherwise gives
  // way to the cross compiler of the same name. Debugging information has only lines, unless it
  // `describes_types`, which adds a tenth to a small build.
  UserCompiler(const Table& table, const std::string& command, const Test& test,
               bool describes_types = false);

  // Its version, and the flags that the user gave.
  [[nodiscard]] std::string description(const std::string& usual_level = "-O2") const;
  // By those flags.
  [[nodiscard]] bool is_optimised() const;

  // These build again when a header or a linked file has changed.
  [[nodiscard]] Built shared_library(const Unit& unit, const std::string& source) const;
  // In which `symbol` is the only global name, and stands for `exported`.
  [[nodiscard]] Built object(const Unit& unit, const std::string& source,
                             const std::string& exported, const std::string& symbol) const;

  // For the source checker, and not optimised unless the flags say so. With no `source`, the test's
  // file is the program.
  [[nodiscard]] Built replayable_library(const Unit& unit, const std::string& source) const;

  // A shared library, by the name that a built file needs it under.
  [[nodiscard]] std::optional<Path> find_library(const std::string& name) const;

  // What the architecture's objdump prints about a built file.
  [[nodiscard]] std::string dump(const Path& file, const Strings& flags) const;

 private:
  [[nodiscard]] Built build(const Unit& unit, const std::string& source, const Strings& flags,
                            const std::string& suffix) const;
  [[noreturn]] void throw_error(const Strings& command, const Unit& unit, const std::string& source,
                                const std::string& errors) const;
  [[nodiscard]] std::string run_tool(const std::string& name, const Strings& arguments) const;

  const Table& table_;
  const Test& test_;
  bool describes_types_;
  Strings own_flags_;  // of the command
  Compiler compiler_;
  Strings flags_;  // the test's and then those
};

}  // namespace fenceline
