#include "frontend/load.h"

#include <algorithm>

#include "base/limits.h"
#include "frontend/litmus/litmus.h"
#include "frontend/text/encoding.h"
#include "frontend/yaml/yaml_test.h"

namespace fenceline {
namespace {

std::string extension_of(const Path& file) { return lower_case(file.extension().string()); }

std::vector<Path> test_files_in(const Path& folder) {
  namespace fs = std::filesystem;
  std::vector<Path> files;
  std::error_code problem;
  for (fs::recursive_directory_iterator entry(folder, problem), end; !problem && entry != end;
       entry.increment(problem)) {
    // Hidden files are editors' drafts and the like.
    if (entry->path().filename().string().starts_with('.')) {
      entry.disable_recursion_pending();
    } else if (contains({".yaml", ".yml", ".litmus"}, extension_of(entry->path())) &&
               !entry->is_directory()) {
      files.push_back(entry->path());
    }
  }
  if (problem) throw Error("cannot be listed: " + problem.message());
  std::sort(files.begin(), files.end());
  return files;
}

}  // namespace

std::vector<Path> find_test_files(const std::string& argument) {
  std::error_code ignored;
  if (!std::filesystem::exists(argument, ignored)) throw Error("no such file or folder");
  if (!std::filesystem::is_directory(argument, ignored)) return {argument};
  std::vector<Path> files = test_files_in(argument);
  if (files.empty()) throw Error("holds no .yaml or .litmus files");
  return files;
}

bool has_test_files(const Path& folder) { return !test_files_in(folder).empty(); }

std::vector<Test> parse_tests(const std::string& bytes, const Path& file) {
  const std::string text = decode_text(bytes);
  if (extension_of(file) == ".cat")
    throw Error("this is a model, not a test; give it with --model");
  const bool is_litmus = extension_of(file) == ".litmus" || looks_like_litmus(text);
  std::vector<Test> tests;
  if (const std::optional<bool> is_cpp = is_cpp_file(file); is_cpp && !is_litmus) {
    tests.emplace_back().name = file.stem();
    tests[0].kind = std::make_shared<NativeCode>(NativeCode{.is_cpp = *is_cpp, .is_program = true});
  } else {
    tests = is_litmus ? std::vector{parse_litmus(text)} : parse_yaml_tests(text, file.stem());
  }
  const auto shared_text = std::make_shared<const std::string>(text);
  for (Test& test : tests) {
    reject_guessed_name(test.name, bytes);
    test.file = file;
    // Models and mappings of its own are beside it.
    if (Path(test.mapping).has_extension()) test.mapping = file.parent_path() / test.mapping;
    for (Expectation& each : test.expectations) {
      if (each.model.ends_with(".cat")) each.model = file.parent_path() / each.model;
    }
    test.text = shared_text;
  }
  return tests;
}

std::vector<Test> load_tests(const Path& file) {
  return parse_tests(read_file(file, limits::kFileBytes), file);
}

}  // namespace fenceline
