#include "reporting/formats/text_table.h"

#include <algorithm>

namespace fenceline {
namespace {

constexpr size_t kGap = 2;
constexpr size_t kLeastCell = 16;  // below this, a column is too narrow to wrap or to cut

std::string spaces(size_t count) { return std::string().append(count, ' '); }

std::string without_end_spaces(const std::string& line) {
  return line.substr(0, line.find_last_not_of(' ') + 1);
}

// `line` goes on after the `used` columns that are already there.
std::string continued(const std::string& line, size_t used, size_t indent, size_t width) {
  std::string text;
  for (size_t at = 0; at < line.size();) {
    const size_t start = std::min(line.find_first_not_of(' ', at), line.size());
    const size_t end = std::min(line.find(' ', start), line.size());
    const std::string word = line.substr(start, end - start);
    const bool breaks = used + start - at + shown_width(word) > width && at > 0 && !word.empty();
    text += (breaks ? "\n" + spaces(indent) : spaces(start - at)) + word;
    used = (breaks ? indent : used + start - at) + shown_width(word);
    at = end;
  }
  return text;
}

std::string cut_short(const std::string& text, size_t room) {
  if (shown_width(text) <= room) return text;
  if (room < kLeastCell) return "";
  const std::string start = split(continued(text, 0, 0, room - 3), '\n')[0];
  if (shown_width(start) + 3 > room) return "";
  return start + "..." + (text[0] == '\033' ? "\033[0m" : "");
}

class TextTable {
 public:
  TextTable(const std::vector<Strings>& rows, std::string_view alignment, size_t width)
      : rows_(rows), alignment_(alignment), width_(width) {
    for (const Strings& row : rows) {
      widths_.resize(std::max(widths_.size(), row.size()));
      for (size_t i = 0; i < row.size(); ++i)
        widths_[i] = std::max(widths_[i], shown_width(row[i]));
    }
  }

  std::string text() {
    if (widths_.empty()) return "";
    const size_t columns = widths_.size();
    const bool gives_way = columns > 1 && side(columns - 1) != 'r';
    const size_t rigid = columns - (gives_way ? 1 : 0);
    const size_t others = span(1, rigid);
    if (kGap + widths_[0] + others > width_)
      widths_[0] = std::min(
          widths_[0], others + kGap + kLeastCell <= width_ ? width_ - others - kGap : width_ / 2);
    Strings blocks;
    for (size_t first = 1, end = 0; blocks.empty() || first < columns; first = end) {
      for (end = std::min(first + 1, columns);
           end < rigid && span(0, 1) + span(first, end + 1) <= width_;)
        ++end;
      if (end == rigid) end = columns;
      std::string& block = blocks.emplace_back();
      for (const Strings& row : rows_) block += line(row, first, end);
    }
    return join(blocks, "\n");
  }

 private:
  [[nodiscard]] char side(size_t column) const {
    return alignment_[std::min(column, alignment_.size() - 1)];
  }

  [[nodiscard]] size_t span(size_t first, size_t end) const {
    size_t total = 0;
    for (size_t i = first; i < end; ++i) total += widths_[i] == 0 ? 0 : kGap + widths_[i];
    return total;
  }

  [[nodiscard]] std::string padded(const std::string& cell, size_t column) const {
    if (widths_[column] == 0) return "";
    const std::string padding = spaces(widths_[column] - shown_width(cell));
    return spaces(kGap) + (side(column) == 'r' ? padding + cell : cell + padding);
  }

  [[nodiscard]] std::string line(const Strings& row, size_t first, size_t end) const {
    if (row.empty()) return "\n";
    const bool is_long = shown_width(row[0]) > widths_[0];
    const std::string above = is_long ? spaces(kGap) + row[0] + "\n" : "";
    std::string text = padded(is_long ? "" : row[0], 0);
    for (size_t i = first; i < std::min(end, row.size()); ++i) {
      const size_t used = shown_width(text) + kGap;
      const size_t room = width_ - std::min(width_, used);
      if (i + 1 < widths_.size() || side(i) == 'r') {
        text += padded(row[i], i);
      } else if (side(i) == 't') {
        text += spaces(kGap) + cut_short(row[i], room);
      } else if (room >= kLeastCell || shown_width(row[i]) <= room) {
        text += spaces(kGap) + continued(row[i], used, used, width_);
      } else {
        text = without_end_spaces(text) + "\n" + spaces(3 * kGap) +
               continued(row[i], 3 * kGap, 3 * kGap, width_);
      }
    }
    return above + without_end_spaces(text) + "\n";
  }

  const std::vector<Strings>& rows_;
  std::string_view alignment_;
  size_t width_;
  std::vector<size_t> widths_;
};

}  // namespace

size_t shown_width(const std::string& text) {
  size_t width = 0;
  for (size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\033') {
      i = std::min(text.find('m', i), text.size());
    } else if (!is_continuation(text[i])) {
      ++width;
    }
  }
  return width;
}

std::string aligned(const std::vector<Strings>& rows, std::string_view alignment, size_t width) {
  return TextTable(rows, alignment, width).text();
}

std::string wrapped(const std::string& text, size_t width) { return paragraph(text, 0, width); }

std::string paragraph(const std::string& text, size_t indent, size_t width) {
  return spaces(indent) + continued(join(words(text), " "), indent, indent, width) + "\n";
}

std::string fitted(const std::string& text, size_t width) {
  Strings lines = split(text, '\n');
  for (std::string& line : lines) {
    if (shown_width(line) <= width) continue;
    const size_t indent = std::min(line.find_first_not_of(" *"), width / 3) + kGap;
    line = continued(without_end_spaces(line), 0, indent, width);
  }
  return join(lines, "\n");
}

std::string heading_line(const std::string& name, const std::string& file, const Style& style) {
  const size_t room = style.width - std::min(style.width, shown_width(name) + kGap);
  std::string rest = file;
  std::string dots;
  for (size_t slash = 0;
       dots.size() + shown_width(rest) > room && (slash = rest.find('/', 1)) != std::string::npos;
       dots = "...")
    rest.erase(0, slash);
  return style.bold(name) + spaces(kGap) + style.faint(dots + rest);
}

std::string command_lines(const Strings& parts, size_t indent, size_t width) {
  Strings lines;
  for (const std::string& part : parts) {
    if (!lines.empty() && lines.back().size() + part.size() + 3 <= width) {
      lines.back() += " " + part;
    } else {
      lines.push_back(spaces(lines.empty() ? indent : indent + kGap) + part);
    }
  }
  return join(lines, " \\\n") + "\n";
}

}  // namespace fenceline
