#include "commands/advise/edits.h"

#include <fmt/format.h>

#include <algorithm>
#include <span>

namespace fenceline {

std::string edited(std::string text, Edits edits) {
  std::stable_sort(edits.begin(), edits.end(), [](const Edit& a, const Edit& b) {
    return std::pair(a.begin, a.end) < std::pair(b.begin, b.end);
  });
  std::ranges::reverse(edits);
  for (const Edit& edit : edits) text.replace(edit.begin, edit.end - edit.begin, edit.text);
  return text;
}

size_t offset_of(const std::string& text, Position where) {
  size_t at = 0;
  for (int line = 1; line < where.line && at < text.size(); ++line) at = line_end(text, at) + 1;
  for (int column = 1; column < where.column && at < text.size(); ++column) {
    while (is_continuation(text[++at])) continue;
  }
  return std::min(at, text.size());
}

size_t line_start(const std::string& text, size_t offset) {
  return offset == 0 ? 0 : text.rfind('\n', offset - 1) + 1;
}

size_t line_end(const std::string& text, size_t offset) {
  return std::min(text.find('\n', offset), text.size());
}

std::vector<DiffLine> diff_lines(const std::string& before, const std::string& after) {
  const Strings old_lines = split(before, '\n');
  const Strings new_lines = split(after, '\n');
  // The longest common subsequence of what follows each pair of places.
  std::vector<std::vector<int>> common(old_lines.size() + 1,
                                       std::vector<int>(new_lines.size() + 1));
  for (size_t i = old_lines.size(); i-- > 0;) {
    for (size_t j = new_lines.size(); j-- > 0;) {
      common[i][j] = old_lines[i] == new_lines[j] ? common[i + 1][j + 1] + 1
                                                  : std::max(common[i + 1][j], common[i][j + 1]);
    }
  }
  std::vector<DiffLine> lines;
  for (size_t i = 0, j = 0; i < old_lines.size() || j < new_lines.size();) {
    const int number = static_cast<int>(i) + 1;
    if (i < old_lines.size() && j < new_lines.size() && old_lines[i] == new_lines[j]) {
      lines.push_back({' ', number, old_lines[i++]});
      ++j;
    } else if (j == new_lines.size() ||
               (i < old_lines.size() && common[i + 1][j] >= common[i][j + 1])) {
      lines.push_back({'-', number, old_lines[i++]});
    } else {
      lines.push_back({'+', number, new_lines[j++]});
    }
  }
  return lines;
}

Strings short_diff(const std::string& before, const std::string& after, int first_line) {
  Strings shown;
  bool has_added = false;
  bool has_removed = false;
  for (const DiffLine& line : diff_lines(before, after)) {
    if (line.mark != ' ' || (has_added && !has_removed)) {
      const std::string number = line.mark == '+' ? "" : std::to_string(line.line + first_line - 1);
      shown.push_back(fmt::format("{}{:>4} | {}", line.mark, number, line.text));
    }
    has_added = line.mark == '+';
    has_removed = line.mark == '-' || (has_removed && has_added);
  }
  return shown;
}

std::string unified_diff(const std::string& file, const std::string& before,
                         const std::string& after) {
  constexpr size_t kContext = 2;
  // A last line with no break is not the same as one that has it.
  const auto marked = [](std::string text) {
    return remove_suffix(text, "\n") ? text : text + '\0';
  };
  const std::vector<DiffLine> lines = diff_lines(marked(before), marked(after));
  const auto is_near_change = [&](size_t at) {
    const auto part =
        std::span(lines)
            .subspan(at - std::min(at, kContext))
            .first(std::min(at + kContext + 1, lines.size()) - (at - std::min(at, kContext)));
    return std::ranges::any_of(part, [](const DiffLine& line) { return line.mark != ' '; });
  };
  // patch takes a name to end at a space, unless a tab follows it.
  std::string text = fmt::format("--- {0}{2}{3}\n+++ {1}{2}{3}\n", file[0] == '/' ? "" : "a/",
                                 file[0] == '/' ? "" : "b/", file,
                                 file.find(' ') == std::string::npos ? "" : "\t");
  int new_line = 1;
  for (size_t at = 0; at < lines.size();) {
    const int old_line = lines[at].line;
    int old_count = 0;
    int new_count = 0;
    std::string hunk;
    for (; at < lines.size() && is_near_change(at); ++at) {
      old_count += lines[at].mark != '+' ? 1 : 0;
      new_count += lines[at].mark != '-' ? 1 : 0;
      hunk += lines[at].mark +
              replace_all(lines[at].text, std::string(1, '\0'), "\n\\ No newline at end of file") +
              "\n";
    }
    if (!hunk.empty())
      text +=
          fmt::format("@@ -{},{} +{},{} @@\n{}", old_line, old_count, new_line, new_count, hunk);
    new_line += new_count + 1;
    ++at;
  }
  return text;
}

}  // namespace fenceline
