// A shared library's memory and symbols, as they would be once it was loaded.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "base/files.h"
#include "base/text.h"
#include "codegen/library/load_address.h"

namespace fenceline {

// What compiled code calls to find a thread_local. Arm's gives a distance from the thread pointer.
inline constexpr const char* kFindsThreadLocal = "__tls_get_addr";
inline constexpr const char* kMeasuresThreadLocal = "_dl_tlsdesc";

class Library {
 public:
  // Of little-endian 64-bit ELF. Throws on anything else.
  explicit Library(const Path& file);

  [[nodiscard]] std::optional<int64_t> address_of(const std::string& symbol) const;
  // The name of the import that starts there, or "".
  [[nodiscard]] std::string import_at(int64_t address) const;
  // Of the symbol that holds the address, as C++ spells it.
  [[nodiscard]] std::string name_of(int64_t address) const;

  // Zero-extended. Nothing unless those bytes never change.
  [[nodiscard]] std::optional<int64_t> constant(int64_t address, int bytes) const;
  // What the loader leaves in the eight bytes at an address.
  enum class Slot { kNumber, kAddress, kWeak, kUnknown };
  [[nodiscard]] Slot slot_at(int64_t address) const;
  // Makes a byte-sized variable a constant, if the library has or imports it.
  void fix(const std::string& symbol, char value);

  struct Variable {
    std::string name;
    int64_t address = 0;  // of a thread_local, its offset in the library's block of them
    int64_t bytes = 0;
  };
  // Those that the library defines, and that its code may change.
  [[nodiscard]] const std::vector<Variable>& variables() const { return variables_; }
  // The bytes of each section that holds such variables, by where it starts, once it is relocated.
  [[nodiscard]] const std::map<int64_t, std::string>& data() const { return data_; }

 private:
  struct Symbol {
    int64_t address = 0;
    int64_t bytes = 0;
  };

  int64_t import(const std::string& name);
  char* word_at(int64_t address);  // null unless it is among the constants or the data
  void relocate(int64_t address, int64_t value, Slot slot);

  std::map<int64_t, std::string> constants_;  // bytes, by where they start
  std::map<int64_t, std::string> data_;
  std::map<std::string, Symbol> symbols_;
  std::map<int64_t, Slot> slots_;
  std::vector<Variable> variables_;
  Strings imports_;
};

// As C++ spells it, without its parameters.
std::string demangled(const std::string& symbol);

}  // namespace fenceline
