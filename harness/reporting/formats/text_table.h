// Text laid out for a width. No word or number is ever broken.
#pragma once

#include <string>
#include <vector>

#include "reporting/formats/style.h"

namespace fenceline {

// In characters, leaving out a terminal's colour codes.
size_t shown_width(const std::string& text);

// `alignment` has an l or an r for each column; the last stands for any more. If the rows are too
// wide, a last column of l wraps and one of t is cut short. Failing that, a long first cell gets a
// line to itself, or the table is split into several that each repeat the first column.
std::string aligned(const std::vector<Strings>& rows, std::string_view alignment,
                    size_t width = Style::kEndless);

// One paragraph, in lines of at most `width` characters.
std::string wrapped(const std::string& text, size_t width);

// The same, indented.
std::string paragraph(const std::string& text, size_t indent = 2, size_t width = 80);

// Each line that is too long goes on in further ones, indented a little more.
std::string fitted(const std::string& text, size_t width);

// A test's name and its file, which loses the start of its path if it must.
std::string heading_line(const std::string& name, const std::string& file, const Style& style);

// A command that can be pasted into a shell, with a backslash at each break.
std::string command_lines(const Strings& parts, size_t indent, size_t width);

}  // namespace fenceline
