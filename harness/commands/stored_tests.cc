#include "commands/stored_tests.h"

#include <algorithm>
#include <atomic>

#include "frontend/load.h"
#include "reporting/results/stored.h"
#include "runtime/result_folder.h"

namespace fenceline {
namespace {

// A test may be written in JSON, which is YAML too.
bool is_result_file(const Path& file) {
  constexpr size_t kHeadBytes = 40;
  return file.extension() == ".json" &&
         read_if_present(file).substr(0, kHeadBytes).find("\"schema\"") != std::string::npos;
}

// Writes the result's files where they last as long as the process. Returns the test's folder among
// them, which is deep enough that no path from it leads outside.
Path unpack_files(const TestResult& result) {
  constexpr int kMostLevelsUp = 16;
  static const TemporaryFolder root;
  static std::atomic<int> unpacked{0};
  Path folder = root / std::to_string(unpacked++);
  long levels = 0;
  for (const auto& [name, text] : result.files) {
    const Path path = Path(name).lexically_normal();
    levels = std::max<long>(levels, std::ranges::count(path, ".."));
    if (path.is_absolute() || !path.has_filename() || levels > kMostLevelsUp)
      throw Error("is damaged: " + name + " is not the path of a file near its test");
  }
  for (long level = 0; level < levels; ++level) folder /= "test";
  make_folders(folder);
  for (const auto& [name, text] : result.files) {
    const Path file = (folder / name).lexically_normal();
    make_folders(file.parent_path());
    write_file(file, text);
  }
  return folder;
}

}  // namespace

bool holds_results(const Path& path) {
  std::error_code ignored;
  if (!is_directory(path, ignored)) return is_result_file(path);
  if (std::ranges::none_of(runtime::result_files(path), is_result_file)) return false;
  return !has_test_files(path);
}

Selected test_of(const TestResult& result) {
  if (result.text.empty()) throw Error("has no text for " + result.name + ", so it cannot be run");
  const bool has_files = !result.files.empty() || !result.mapping_text.empty();
  const Path file =
      has_files ? unpack_files(result) / Path(result.file).filename() : Path(result.file);
  std::vector<Test> family = parse_tests(result.text, file);
  const auto test =
      family.size() == 1 ? family.begin() : std::ranges::find(family, result.name, &Test::name);
  if (test == family.end()) throw Error("is damaged: its text has no test called " + result.name);
  test->name = result.name;
  test->mapping = result.mapping;
  if (!result.mapping_text.empty()) {
    const Path folder = file.parent_path() / ".mapping";
    make_folders(folder);
    write_file(test->mapping = folder / (safe_file_name(result.mapping) + ".yaml"),
               result.mapping_text);
  }
  Selected selected{result.name, result.file, std::move(*test), {}, result.report.sightings};
  add_flags(selected, result.added_flags);
  return selected;
}

std::vector<Selected> stored_tests(const Path& path) {
  std::vector<Selected> all;
  const auto complain = [&](const Diagnostic& problem) {
    all.push_back({Path(problem.file).stem(), problem.file, std::nullopt, problem});
  };
  for (const Results& results : read_stored(path, complain)) {
    for (const TestResult& result : results.tests) {
      try {
        all.push_back(test_of(result));
      } catch (const Error& error) {
        complain(Error(error.what()).in(result.stored_in));
      }
    }
  }
  if (all.empty()) throw Error("holds no test's result");
  return all;
}

void adopt_target(const TestResult& result, Selection& selection) {
  const Arch arch = arch_named(result.arch);
  if (selection.arch.value_or(arch) != arch) return;
  selection.arch = arch;
  if (!selection.features) selection.features = result.features;
  if (selection.compiler.empty()) selection.compiler = result.chosen_compiler;
}

}  // namespace fenceline
