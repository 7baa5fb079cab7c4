#include "commands/advise/code/code_timing.h"

#include "base/installation.h"
#include "base/process.h"
#include "codegen/compile/scenario_code.h"
#include "commands/convert/convert.h"
#include "reporting/results/stored.h"

namespace fenceline::orders {
namespace {

// Each is a file of its own, so that they are built at the same time.
void write_benchmarks(Test test, const std::string& name, const Path& folder, Strings& files) {
  const NativeCode code = *test.native();
  const auto write = [&](const std::string& full_name, const std::string& more) {
    test.name = full_name;
    files.push_back(folder / (safe_file_name(full_name) + ".yaml"));
    write_file(files.back(), native_yaml(test, folder) + more);
  };
  if (!code.structure) return write(name, "");
  for (const int threads : {1, 2}) {
    test.kind =
        std::make_shared<NativeCode>(code_of_scenario(code, usual_work(*code.structure, threads)));
    test.threads.assign(threads, {});
    write(name + (threads == 1 ? "/alone" : "/together"), "sweep: lasting\n");
  }
}

Costs costs_of(const Strings& files, const Path& out, const std::string& compiler) {
  Strings command = {own_program(), "bench", "--time", "3s", "--out", out};
  if (!compiler.empty()) command.insert(command.end(), {"--compiler", compiler});
  command.insert(command.end(), files.begin(), files.end());
  run_process(command);
  if (!exists(out) || is_empty(out)) return {};
  for (const Results& results : read_stored(out, [](const Diagnostic&) {})) {
    if (!results.costs.empty()) return results.costs;
  }
  return {};
}

}  // namespace

std::vector<Advice::Timing> time_fix(const Test& before, const Test& after,
                                     const std::string& compiler) {
  const TemporaryFolder folder;
  Strings files;
  write_benchmarks(after, "after", folder.path(), files);
  const Strings mended = files;
  write_benchmarks(before, "before", folder.path(), files);
  Costs costs = costs_of(files, folder / "both", compiler);
  if (costs.empty()) costs = costs_of(mended, folder / "mended", compiler);
  const auto find = [&](const std::string& row) -> std::optional<Estimate> {
    const auto cost = std::ranges::find(costs.rows, row, &Cost::row);
    return cost == costs.rows.end() ? std::nullopt : std::optional(cost->estimate());
  };
  std::vector<Advice::Timing> timings;
  for (const std::string way : {"alone", "in-turn", "together"}) {
    const auto is_it = [&](const std::string& title) { return title.starts_with("after/" + way); };
    if (find("after/" + way) || std::ranges::any_of(costs.refused, is_it))
      timings.push_back({way == "together", find("before/" + way), find("after/" + way)});
  }
  return timings;
}

}  // namespace fenceline::orders
