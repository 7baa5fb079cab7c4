#include "ir/native.h"

#include <utility>

namespace fenceline {

std::vector<CToken> c_tokens(const Passage& passage) {
  std::vector<CToken> tokens;
  std::string closer;  // of the comment or the raw string that is open
  for (size_t line = 0; line < passage.size(); ++line) {
    const std::string& text = passage[line].text;
    for (size_t at = 0, end = 0; at < text.size(); at = end) {
      const std::string two = text.substr(at, 2);
      end = at + 1;
      if (!closer.empty()) {
        const size_t close = text.find(closer, at);
        end = close == std::string::npos ? text.size() : close + std::exchange(closer, "").size();
      } else if (two == "/*") {
        closer = "*/";
        ++end;
      } else if (is_space(text[at])) {
        continue;
      } else if (text[at] == '"' && at > 0 && text[at - 1] == 'R' &&
                 text.find('(', at) != std::string::npos) {
        end = text.find('(', at);
        closer = ")" + text.substr(at + 1, end - at - 1) + '"';
      } else if (two == "//") {
        break;
      } else if (text[at] == '"' || text[at] == '\'') {
        while (end < text.size() && text[end] != text[at]) end += text[end] == '\\' ? 2 : 1;
        ++end;
      } else {
        const auto goes_on = [&](char c) {
          return is_word(c) || (c == '\'' && is_digit(text[at]));
        };
        while (is_word(text[at]) && end < text.size() && goes_on(text[end])) ++end;
        if (two == "->" || two == "--" || two == "::") ++end;
        tokens.push_back({text.substr(at, end - at), line, at});
      }
    }
  }
  return tokens;
}

bool is_free_name(const std::vector<CToken>& tokens, size_t index) {
  return is_identifier(tokens[index].text) &&
         (index == 0 ||
          !contains({".", "->", "::", "struct", "union", "enum", "goto"}, tokens[index - 1].text));
}

std::optional<bool> is_cpp_file(const std::string& file) {
  const std::string extension = file.substr(std::min(file.rfind('.'), file.size()));
  if (extension == ".c") return false;
  return contains({".cc", ".cpp", ".cxx", ".c++", ".C"}, extension) ? std::optional(true)
                                                                    : std::nullopt;
}

}  // namespace fenceline
