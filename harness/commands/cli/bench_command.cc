#include <fmt/format.h>
#include <unistd.h>

#include "commands/bench/measure.h"
#include "commands/cli/commands.h"
#include "commands/cli/output.h"
#include "commands/cli/progress_bar.h"
#include "reporting/formats/cost_tables.h"
#include "reporting/formats/tables.h"
#include "reporting/results/json.h"
#include "runtime/engine/clock.h"
#include "runtime/result_folder.h"

namespace fenceline {

int benchmark_and_store(const Campaign& campaign, const Strings& flags, bool prints_text,
                        Results& results) {
  // A folder that cannot be written should be found out before the measuring, not after.
  std::optional<runtime::OutputFolder> folder;
  const auto open_folder = [&] {
    folder.emplace(campaign.out, runtime::OutputFolder::Existing::kKeep);
  };
  if (!campaign.out.empty()) open_folder();
  if (folder && exists(folder->path() / runtime::kCostsFile)) {
    throw Error(folder->path().string() + " already holds costs; choose another --out");
  }
  ProgressBar bar;
  const double started = runtime::now_seconds();
  const bool is_console = contains(flags, "--benchmark_format=console");
  Measured measured =
      run_benchmarks(campaign, campaign.bench.value_or(BenchPlan{}), campaign.cpus, flags,
                     [&](const std::string& name, double fraction) {
                       if (!folder) open_folder();
                       if (!is_console)
                         bar.show({name, 0, 0, fraction,
                                   seconds_left(runtime::now_seconds() - started, fraction)});
                     });
  bar.clear();
  for (const Diagnostic& error : measured.errors) complain(error);
  if (!measured.checked.empty()) {
    remark(
        fmt::format("Emulated: {} benchmarks ran, and their times are not shown, because they "
                    "say nothing about real hardware.",
                    measured.checked.size()));
    if (prints_text && !contains(flags, "--benchmark_format=json"))
      print(join(measured.checked, "\n") + "\n");
  }
  measured.results.costs.command = campaign.command;
  results.machine = measured.results.machine;
  results.costs = measured.results.costs;
  if (!results.costs.empty()) {
    if (!results.costs.refused.empty() && (measured.has_printed || !prints_text))
      complain(refusals_of(results.costs));
    if (measured.has_printed) {
      for (const std::string& warning : results.costs.warnings) complain("Warning: " + warning);
    } else if (prints_text) {
      show(cost_tables(results.costs, Style::of(STDOUT_FILENO)));
    }
    folder->write(runtime::kCostsFile, json_text(measured.results));
    remark("Costs are in " + folder->path().string());
  }
  return measured.errors.empty() ? 0 : 2;
}

int bench_command(const Options& options) {
  Campaign campaign = campaign_of(options);
  if (!campaign.bench) campaign.bench.emplace();
  if (!options.paths.empty()) campaign.bench->files = options.paths;
  campaign.bench->compilers = options.compilers;
  if (!options.time.empty()) campaign.bench->seconds = campaign.seconds;
  if (!options.nodes.empty()) campaign.bench->nodes = options.nodes;
  const bool prints_text = !options.json && (options.format.empty() || options.format == "text");
  Results results;
  const int status = benchmark_and_store(campaign, options.benchmark_flags, prints_text, results);
  if (options.format == "csv") {
    print(costs_csv_text({{results.machine.name, results}}));
  } else if (options.json || !results.costs.rows.empty()) {
    print_formatted({{results.machine.name, results}}, options);
  }
  return status;
}

}  // namespace fenceline
