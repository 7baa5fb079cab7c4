#include "reporting/results/excerpts.h"

#include <algorithm>
#include <map>

#include "base/files.h"
#include "base/json.h"
#include "base/limits.h"
#include "frontend/text/encoding.h"

namespace fenceline {

std::vector<Excerpt> excerpts_in(const std::string& text, const std::string& file,
                                 std::vector<int> marked, int first_line) {
  constexpr int kAround = 4;
  constexpr int kMostFromStart = 80;
  Strings lines = split(text, '\n');
  if (!lines.empty() && lines.back().empty()) lines.pop_back();
  const int end = first_line + static_cast<int>(lines.size());
  std::erase_if(marked, [&](int line) { return line < first_line || line >= end; });
  std::ranges::sort(marked);
  std::vector<Excerpt> all;
  int next = first_line;  // the first line that no excerpt has yet
  const auto take_until = [&](int last) {
    for (; next <= last && next < end; ++next) all.back().lines.push_back(lines[next - first_line]);
  };
  for (const int line : marked) {
    if (all.empty() || line - kAround > next)
      all.push_back({file, next = std::max(next, line - kAround)});
    if (std::ranges::count(all.back().marked, line) == 0) all.back().marked.push_back(line);
    take_until(line + kAround);
  }
  if (marked.empty() && !lines.empty()) {
    all.push_back({file, first_line});
    take_until(first_line + kMostFromStart - 1);
  }
  return all;
}

std::vector<Excerpt> excerpts_at(const std::vector<Position>& places,
                                 const std::string& test_file) {
  std::map<std::string, std::vector<int>> by_file;
  for (const Position place : places) {
    if (place.line > 0)
      by_file[place.file == nullptr ? test_file : place.file].push_back(place.line);
  }
  if (by_file.empty()) by_file[test_file];
  std::vector<Excerpt> all;
  for (const auto& [file, lines] : by_file) {
    std::error_code ignored;
    if (!is_regular_file(Path(file), ignored)) continue;  // a pipe cannot be read twice
    try {
      for (Excerpt& each :
           excerpts_in(decode_text(read_file(file, limits::kFileBytes)), file, lines))
        all.push_back(std::move(each));
    } catch (const Error&) {
      continue;  // the finding stands without it
    }
  }
  return all;
}

std::string excerpts_json(const std::vector<Excerpt>& excerpts) {
  using runtime::json_array;
  using runtime::json_member;
  return json_array(excerpts, [](const Excerpt& each) {
    return runtime::json_object({json_member("file", runtime::json_string(each.file)),
                                 json_member("first_line", std::to_string(each.first_line)),
                                 json_member("lines", json_array(each.lines, runtime::json_string)),
                                 json_member("marked", json_array(each.marked, [](int line) {
                                               return std::to_string(line);
                                             }))});
  });
}

std::vector<Excerpt> excerpts_from(const JsonValue& json) {
  std::vector<Excerpt> all;
  for (const JsonValue& each : json.items())
    all.push_back({each.at("file").text(), each.at("first_line").integer(),
                   each.at("lines").texts(), each.at("marked").integers()});
  return all;
}

}  // namespace fenceline
