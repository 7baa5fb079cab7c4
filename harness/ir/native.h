// The code of a test that is written in C or C++.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/error.h"
#include "base/text.h"

namespace fenceline {

struct SourceLine {
  std::string text;
  Position where{};
};

using Passage = std::vector<SourceLine>;

struct Structure;

struct NativeCode {
  bool is_cpp = true;
  Passage includes{};
  Strings flags{};
  std::string package{};  // that has its headers
  Passage code{}, state{}, setup{};
  std::vector<Passage> threads{};  // and last `after`, if it has one
  bool has_after = false;
  bool is_program = false;  // the file is all of the code, with a main() of its own
  std::shared_ptr<const Structure> structure{};  // in place of the threads
};

// By a source file's extension; nothing if it is neither C nor C++.
std::optional<bool> is_cpp_file(const std::string& file);

// A name, a number or one other character, at a line of a passage and an offset in that.
struct CToken {
  std::string text;
  size_t line = 0;
  size_t offset = 0;
};

// Comments and literals are left out.
std::vector<CToken> c_tokens(const Passage& passage);

// Whether the name at `index` stands alone, rather than as a member or a tag.
bool is_free_name(const std::vector<CToken>& tokens, size_t index);

}  // namespace fenceline
