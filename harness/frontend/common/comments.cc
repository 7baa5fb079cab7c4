#include "frontend/common/comments.h"

#include <algorithm>

#include "base/text.h"

namespace fenceline {
namespace {

constexpr size_t kNotFound = std::string_view::npos;

// `rest` starts with "(*". No C expression ends in "*)", and no statement starts with "(* ".
bool is_dereference(std::string_view rest, char previous) {
  constexpr size_t kLongestExpression = 1000;
  if (rest.size() < 3 ||
      (is_space(rest[2]) && std::string_view(";{}").find(previous) != kNotFound)) {
    return false;
  }
  int depth = 0;
  for (size_t i = 0; i < std::min(rest.size(), kLongestExpression); ++i) {
    if (rest[i] == '(') ++depth;
    if (rest[i] == ')' && --depth == 0) return rest[i - 1] != '*';
  }
  return is_letter(rest[2]);
}

size_t nested_comment_length(std::string_view rest) {
  int depth = 0;
  for (size_t i = 0; i + 1 < rest.size(); ++i) {
    const std::string_view pair = rest.substr(i, 2);
    // A comment that quotes C, as in READ_ONCE(*x), does not open another.
    if (pair == "(*" && (i == 0 || !is_dereference(rest.substr(i), ' '))) {
      ++depth;
      ++i;
    } else if (pair == "*)" && --depth == 0) {
      return i + 2;
    }
  }
  return kNotFound;
}

}  // namespace

SourceText without_comments(SourceText source, bool is_c) {
  char previous = ';';
  for (size_t at = 0; at < source.size();) {
    const std::string_view rest = std::string_view(source.text()).substr(at);
    size_t length = 0;
    const char next = source.text()[at + 1];
    if (rest[0] == '/' && next == '/') {
      length = line_length(rest);
    } else if (rest[0] == '/' && next == '*') {
      length = rest.find("*/", 2);
      if (length != kNotFound) length += 2;
    } else if (rest[0] == '(' && next == '*' && !(is_c && is_dereference(rest, previous))) {
      length = nested_comment_length(rest);
    } else if (rest[0] == '"') {
      // A description, in which nothing starts a comment. Some lack their closing quote.
      at += std::min(rest.find_first_of("\"\n", 1), rest.size());
    } else if (!is_space(rest[0])) {
      previous = rest[0];
    }
    if (length == kNotFound) throw Error(source.where(at), "this comment never ends; close it");
    if (length > 0) source.blank(at, at + length);
    at += std::max<size_t>(length, 1);
  }
  return source;
}

}  // namespace fenceline
