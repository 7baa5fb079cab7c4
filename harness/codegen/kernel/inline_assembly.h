// C source with threads of inline assembly in it.
#pragma once

#include <functional>
#include <map>
#include <string>

#include "codegen/lower/lowered.h"

namespace fenceline {

// What the compiler and the assembler call a generated source in their messages.
inline constexpr const char* kSourceName = "kernel.c";

struct Source {
  std::string text{};
  int lines = 0;
  bool marks_lines = true;  // for the assembler, so that its messages have this file's line numbers
  std::string extensions{};  // directives that each asm statement adds to the table's
  // For a line that holds an instruction, where the test wrote it.
  std::map<int, Position> origins{};

  void add(const std::string& line) {
    text += line + "\n";
    ++lines;
  }
};

// Whatever the text holds, it stays text.
std::string c_string(const std::string& text);

// The C variable that add_register_variables() keeps in the register.
std::string variable_in(const MachineRegister& reg);

// Gives the C expression for the address of a location.
using AddressOf = std::function<std::string(const std::string& location)>;

// Declares a variable in each of the thread's registers, with its initial value.
void add_register_variables(Source& source, const MachineThread& thread,
                            const AddressOf& address_of);

// If the C `condition` holds, the CPU single-steps from here on.
void add_single_step(Source& source, const MachineThread& thread, const Table& table,
                     const std::string& condition);

// The thread's code, as one asm volatile statement.
void add_inline_assembly(Source& source, const MachineThread& thread, const Table& table);

}  // namespace fenceline
