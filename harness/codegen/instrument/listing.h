// The x86-64 assembly that GCC or Clang has printed, as lines and functions.
#pragma once

#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace fenceline::instrument {

struct Line {
  enum class Kind { kOther, kLabel, kDirective, kInstruction };

  Kind kind = Kind::kOther;
  std::string_view text;    // all of it, without a comment
  std::string_view name{};  // the label, the directive or the mnemonic with any prefix left out
  std::vector<std::string_view> operands{};
  bool is_locked = false;
  bool is_inline = false;  // the user wrote it, in an asm statement

  [[nodiscard]] bool is_call() const {
    return kind == Kind::kInstruction && name.starts_with("call");
  }
  [[nodiscard]] bool is_jump() const { return kind == Kind::kInstruction && name[0] == 'j'; }
  [[nodiscard]] bool is_return() const {
    return kind == Kind::kInstruction && name.starts_with("ret");
  }
  // The label or symbol of a call or a jump; empty if that goes through a register or a pointer.
  [[nodiscard]] std::string_view target() const;
  // Whether the last operand is memory that it writes.
  [[nodiscard]] bool writes_memory() const;
};

struct Function {
  std::string_view name;
  size_t first = 0;  // its lines
  size_t end = 0;
};

// It refers to the text, which must outlive it.
struct Listing {
  explicit Listing(std::string_view text);

  std::vector<Line> lines;
  std::vector<Function> functions;
  std::set<std::string_view> symbols;  // that it defines
};

bool is_memory(std::string_view operand);

}  // namespace fenceline::instrument
