// A shared library's memory and symbols, as they would be once it was loaded.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "base/files.h"
#include "base/text.h"
#include "codegen/library/load_address.h"

namespace fenceline {

// What compiled code calls to find a thread_local. Arm's gives a distance from the thread pointer.
inline constexpr const char* kFindsThreadLocal = "__tls_get_addr";
inline constexpr const char* kMeasuresThreadLocal = "_dl_tlsdesc";

// Below this offset from the thread pointer, no library has a thread_local.
inline constexpr int64_t kFirstThreadLocal = 4096;

class Library {
 public:
  // The file of a library that another needs, if that is to be loaded too.
  using Finder = std::function<std::optional<Path>(const std::string& name)>;

  // Of little-endian 64-bit ELF. Throws on anything else. `thread_local_bias` is the Convention's.
  explicit Library(const Path& file, const Finder& find = {}, int thread_local_bias = 0);

  // One file. The first is the library itself.
  struct Image {
    Path file;
    int64_t start = 0, end = 0;
    std::vector<int64_t> initialisers{};
    // Its thread_locals: where they are from the thread pointer, and their first values.
    int64_t locals = 0, local_bytes = 0, first_locals = 0, first_local_bytes = 0;
  };
  [[nodiscard]] const std::vector<Image>& images() const { return images_; }
  [[nodiscard]] const Image* image_at(int64_t address) const;
  // The name of the function that starts there, if one of the other files exports it; or "".
  [[nodiscard]] std::string export_at(int64_t address) const;

  [[nodiscard]] std::optional<int64_t> address_of(const std::string& symbol) const;
  // The name of the import that starts there, or "".
  [[nodiscard]] std::string import_at(int64_t address) const;
  // Of the symbol that holds the address, as C++ spells it; and the offset in that.
  [[nodiscard]] std::string name_of(int64_t address, int64_t* offset = nullptr) const;

  // Zero-extended. Nothing unless those bytes never change.
  [[nodiscard]] std::optional<int64_t> constant(int64_t address, int bytes) const;
  // The same of any that are loaded, before any code has run.
  [[nodiscard]] std::optional<int64_t> initial(int64_t address, int bytes) const;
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

  class Loader;

  int64_t import(const std::string& name);
  char* word_at(int64_t address);  // null unless it is loaded
  void relocate(int64_t address, int64_t value, Slot slot);

  std::map<int64_t, std::string> constants_;  // bytes, by where they start
  std::map<int64_t, std::string> data_, other_data_;
  std::vector<Image> images_;
  std::unordered_map<int64_t, std::string> exports_;
  std::map<std::string, Symbol> symbols_;
  std::unordered_map<int64_t, Slot> slots_;
  std::vector<Variable> variables_;
  Strings imports_;
};

// As C++ spells it, without its parameters.
std::string demangled(const std::string& symbol);

}  // namespace fenceline
