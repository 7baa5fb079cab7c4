#include "campaign/selection.h"

#include <set>

#include "parse/load.h"

namespace fenceline {

std::vector<Selected> select_tests(const Strings& paths) {
  if (paths.empty()) throw Error("no tests; name a file or a folder");
  std::vector<Selected> selected;
  std::set<Path> seen;
  const auto add_error = [&](const Path& file, const Error& error) {
    selected.push_back({file.stem(), file, std::nullopt, error.describe(file)});
  };
  const auto add_file = [&](const Path& file) {
    if (!seen.insert(std::filesystem::absolute(file).lexically_normal()).second) return;
    try {
      for (Test& test : load_tests(file)) selected.push_back({test.name, file, std::move(test)});
    } catch (const Error& error) {
      add_error(file, error);
    }
  };
  for (const std::string& path : paths) {
    try {
      for (const Path& file : find_test_files(path)) add_file(file);
    } catch (const Error& error) {
      add_error(path, error);
    }
  }
  return selected;
}

}  // namespace fenceline
