#include "commands/selection.h"

#include <algorithm>
#include <numeric>
#include <set>
#include <utility>

#include "base/installation.h"
#include "base/parallel.h"
#include "codegen/compile/inputs.h"
#include "codegen/lower/mapping.h"
#include "commands/project.h"
#include "commands/stored_tests.h"
#include "frontend/common/table_reader.h"
#include "frontend/load.h"

namespace fenceline {
namespace {

Selected unreadable(const Path& file, const Error& error) {
  return {file.stem(), file, std::nullopt, error.in(file)};
}

std::vector<Selected> load_all(const std::vector<Path>& files) {
  std::vector<std::vector<Selected>> loaded(files.size());
  parallel_for(files.size(), usable_threads(), [&](size_t i) {
    try {
      for (Test& test : load_tests(files[i]))
        loaded[i].push_back({test.name, files[i], std::move(test)});
      // A table takes as long to read as many tests, and the other threads can read those
      // meanwhile.
      if (i == 0 && !loaded[0].empty() && loaded[0][0].test->is_assembly())
        table_for(*loaded[0][0].test->arch());
    } catch (const Error& error) {
      loaded[i] = {unreadable(files[i], error)};
    }
  });
  std::vector<Selected> all;
  all.reserve(files.size());
  for (std::vector<Selected>& some : loaded)
    std::move(some.begin(), some.end(), std::back_inserter(all));
  return all;
}

std::vector<Selected> from_catalogue(const std::string& wanted) {
  const Path catalogue = canonical(shipped("litmus"));
  std::error_code ignored;
  // As the documentation names them: litmus/classic/SB.yaml, from any folder.
  for (const Path& path : {catalogue / wanted, catalogue.parent_path() / wanted}) {
    const bool is_inside = path.lexically_normal().string().starts_with(catalogue.string());
    if (is_inside && !wanted.empty() && exists(path, ignored))
      return load_all(find_test_files(path));
  }
  const Error missing("no such file or folder");
  if (wanted.find('/') != std::string::npos) throw missing;
  const std::vector<Path> files = find_test_files(catalogue);
  // No two shipped tests share a name, and most are in a file whose name begins theirs.
  std::vector<Path> likely = files;
  std::erase_if(likely,
                [&](const Path& file) { return !wanted.starts_with(file.stem().string()); });
  for (Selected& each : load_all(likely)) {
    if (each.name == wanted) return {std::move(each)};
  }
  std::vector<Selected> all = load_all(files);
  Strings names;
  for (const Selected& each : all) {
    names.push_back(each.name);
    if (each.test && !contains(names, suite_of(each.file)))
      names.insert(names.begin(), suite_of(each.file));
  }
  std::erase_if(all, [&](const Selected& each) { return !matches(each.name, {wanted}); });
  if (!all.empty()) return all;
  if (contains(shipped_names("configs", ".yaml"), wanted))
    throw Error("this is a selection, not a test; write --config " + wanted);
  const std::string hint = suggest(wanted, names);
  throw Error("no such file, folder, suite or test; " +
              (hint.starts_with("did") ? hint : "see fenceline list"));
}

std::vector<Selected> load_paths(const Strings& paths) {
  std::vector<Selected> all;
  std::vector<Path> files;  // gathered, so that many are read in parallel
  const auto add = [&](std::vector<Selected> more) {
    all.reserve(all.empty() ? more.size() : 0);
    std::move(more.begin(), more.end(), std::back_inserter(all));
  };
  for (const std::string& path : paths) {
    std::error_code ignored;
    try {
      if (holds_results(path)) {
        add(load_all(std::exchange(files, {})));
        add(stored_tests(path));
        continue;
      }
      if (std::filesystem::exists(path, ignored)) {
        for (Path& file : find_test_files(path)) files.push_back(std::move(file));
        continue;
      }
      add(load_all(std::exchange(files, {})));
      add(from_catalogue(path));
    } catch (const Error& error) {
      add(load_all(std::exchange(files, {})));
      all.push_back(unreadable(path, error));
    }
  }
  add(load_all(files));
  const Path here = std::filesystem::current_path();
  std::set<std::string> seen;
  std::erase_if(all, [&](const Selected& each) {
    return paths.size() > 1 &&
           !seen.insert((here / each.file).lexically_normal().string() + "\n" + each.name + "\n" +
                        (each.test ? each.test->mapping : ""))
                .second;
  });
  return all;
}

std::vector<Selected> under_mappings(std::vector<Selected> all, const Strings& mappings) {
  if (mappings.empty()) return all;
  for (const std::string& mapping : mappings) {
    if (mapping != "none") mapping_named(mapping);
  }
  std::vector<Selected> result;
  for (const Selected& each : all) {
    const bool is_portable = each.test && each.test->is_portable();
    for (size_t i = 0; i < (is_portable ? mappings.size() : 1); ++i) {
      result.push_back(each);
      if (is_portable) result.back().test->mapping = mappings[i] == "none" ? "" : mappings[i];
    }
  }
  return result;
}

void fit_to_project(Selected& selected, const Selection& selection) {
  if (!selected.test || selected.test->native() == nullptr) return;
  try {
    if (!selection.takes_programs && selected.test->is_program())
      throw Error(
          "only check and advise take a program; for the other commands, write a C or C++ test");
    if (!selection.build.empty())
      add_flags(selected, flags_in_build(selection.build, *selected.test));
    // Their paths start where the user is, and not beside the test.
    const Path here = selected.test->is_program() ? Path() : std::filesystem::current_path();
    add_flags(selected, beside(selection.compiler_flags, here));
  } catch (const Error& error) {
    selected = unreadable(selected.file, error);
  }
}

// Dealt in order of name, which no folder's place and no shell's sorting can change.
std::vector<Selected> in_shard(std::vector<Selected> all, const runtime::Shard& shard) {
  if (shard.count == 1) return all;
  std::vector<size_t> order(all.size());
  std::iota(order.begin(), order.end(), 0);
  const auto key = [&](size_t i) {
    return std::tuple(all[i].name, Path(all[i].file).filename(),
                      all[i].test ? *all[i].test->text : "");
  };
  std::stable_sort(order.begin(), order.end(), [&](size_t a, size_t b) {
    return all[a].name != all[b].name ? all[a].name < all[b].name : key(a) < key(b);
  });
  std::vector<Selected> mine;
  for (size_t rank = 0; rank < order.size(); ++rank) {
    if (shard.has(rank)) mine.push_back(std::move(all[order[rank]]));
  }
  return mine;
}

}  // namespace

void add_flags(Selected& selected, const Strings& flags) {
  if (flags.empty() || selected.test->native() == nullptr) return;
  NativeCode code = *selected.test->native();
  code.flags.insert(code.flags.end(), flags.begin(), flags.end());
  selected.test->kind = std::make_shared<NativeCode>(std::move(code));
  for (const std::string& flag :
       absolute_flags(flags, Path(selected.test->file).parent_path() / "."))
    selected.added_flags.push_back(flag);
}

Target make_target(const Selection& selection) {
  Target target = make_target(selection.arch, selection.features);
  if (selection.time_limit) target.verdict_seconds = *selection.time_limit;
  target.compiler = selection.compiler;
  target.unroll = selection.unroll;
  return target;
}

std::vector<Selected> select_tests(const Selection& selection) {
  const Filters& filters = selection.filters;
  const bool names_none = !selection.names_tests();
  if (names_none && filters == Filters{})
    throw Error("no tests; name a file, a folder, or a suite such as classic");
  std::vector<Selected> all =
      load_paths(names_none ? Strings{canonical(shipped("litmus"))} : selection.paths);
  for (const TestText& each : selection.generated) {
    const Path file = "generated/" + each.name + ".yaml";
    all.push_back({each.name, file, std::move(parse_tests(each.text, file).at(0))});
  }
  std::erase_if(all, [&](const Selected& each) {
    return each.test && filters != Filters{} &&
           !(filters.pass(suite_of(each.file), each.test->tags, each.name) &&
             filters.pass_threads(*each.test));
  });
  for (Selected& each : all) fit_to_project(each, selection);
  if (all.empty()) throw Error("no test passes the filters; see fenceline list");
  return in_shard(under_mappings(std::move(all), selection.mappings), selection.shard);
}

}  // namespace fenceline
