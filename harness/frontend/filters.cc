#include "frontend/filters.h"

#include <fnmatch.h>

#include <algorithm>

namespace fenceline {

// A test's own name may hold [ or *, so it also matches as it is.
bool matches(const std::string& name, const Strings& patterns) {
  return std::ranges::any_of(patterns, [&](const std::string& pattern) {
    return pattern == name || fnmatch(pattern.c_str(), name.c_str(), 0) == 0;
  });
}

bool Filters::pass(const std::string& suite, const Strings& its_tags,
                   const std::string& name) const {
  const auto has_tag = [&](const std::string& tag) { return contains(its_tags, tag); };
  return (suites.empty() || contains(suites, suite)) &&
         (tags.empty() || std::ranges::any_of(tags, has_tag)) &&
         (names.empty() || matches(name, names));
}

bool Filters::pass_threads(const Test& test) const {
  return threads.empty() || std::ranges::count(threads, test.racing_threads()) > 0;
}

std::string suite_of(const Path& file) {
  return std::filesystem::absolute(file).lexically_normal().parent_path().filename();
}

}  // namespace fenceline
