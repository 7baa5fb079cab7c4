#include "reporting/results/stored.h"

#include <algorithm>

#include "frontend/text/encoding.h"
#include "reporting/results/combine.h"
#include "reporting/results/json.h"
#include "reporting/results/litmus7_reader.h"
#include "runtime/result_folder.h"

namespace fenceline {

std::vector<Results> read_stored(const Path& path, const Complain& complain) {
  std::vector<Results> all;
  std::error_code ignored;
  for (const Path& file :
       is_regular_file(path, ignored) ? std::vector{path} : runtime::result_files(path)) {
    try {
      const std::string text = read_file(file);
      if (file.extension() == ".json" || text.starts_with('{')) {
        for (Results& results : parse_results(text)) {
          for (TestResult& result : results.tests)
            result.stored_in = absolute(file).lexically_normal();
          all.push_back(std::move(results));
        }
      } else {
        Results log = parse_litmus7_log(decode_text(text), file.filename(),
                                        [&](const Error& error) { complain(error.in(file)); });
        if (!log.tests.empty()) all.push_back(std::move(log));
      }
    } catch (const Error& error) {
      complain(error.in(file));
    }
  }
  return merge_results(std::move(all));
}

std::vector<Column> read_columns(const Strings& paths, const Complain& complain) {
  std::vector<Column> columns;
  const auto short_name = [](const Path& path) {
    return (std::filesystem::absolute(path) / "")
        .lexically_normal()
        .parent_path()
        .filename()
        .string();
  };
  for (const std::string& path : paths) {
    const bool is_unique = std::ranges::count_if(paths, [&](const std::string& other) {
                             return short_name(other) == short_name(path);
                           }) == 1;
    std::vector<Results> kinds = read_stored(path, complain);
    if (kinds.empty()) complain({"holds no results", path});
    for (size_t i = 0; i < kinds.size(); ++i) {
      const std::string label = is_unique ? short_name(path) : path;
      columns.push_back(
          {kinds.size() > 1 ? label + " #" + std::to_string(i + 1) : label, std::move(kinds[i])});
    }
  }
  if (columns.empty()) throw Error("there are no results to read");
  return columns;
}

}  // namespace fenceline
