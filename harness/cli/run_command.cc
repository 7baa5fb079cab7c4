#include <unistd.h>

#include "base/interrupt.h"
#include "campaign/run.h"
#include "cli/commands.h"
#include "cli/output.h"
#include "cli/progress_bar.h"
#include "results/histogram.h"
#include "results/summary.h"
#include "runtime/folder.h"

namespace fenceline {
namespace {

bool is_text(const Options& options) {
  return !options.json && (options.format.empty() || options.format == "text");
}

Outcome run_and_show(const Campaign& campaign, const Options& options) {
  constexpr size_t kMostHistograms = 24;
  const Style style = Style::of(STDOUT_FILENO);
  ProgressBar bar;
  bool is_brief = false;
  Listener listener;
  listener.started = [&](size_t tests) { is_brief = tests > kMostHistograms && !options.verbose; };
  listener.progress = [&](const Progress& progress) { bar.show(progress); };
  listener.finished = [&](const TestResult& result) {
    bar.clear();
    if (is_text(options) &&
        (result.status != Status::kError || result.report.tally.iterations > 0)) {
      print(is_brief && exit_status(result) == 0 ? one_line(result, style)
                                                 : histogram_text(result, style) + "\n");
    }
    if (result.status == Status::kError) complain(result.message);
    if (result.status == Status::kSkipped && options.format == "litmus7")
      complain(result.file + ": skipped: " + result.message);
  };
  Outcome outcome = run_campaign(campaign, listener);
  bar.clear();
  if (is_text(options) && outcome.results.tests.size() > 1)
    print((is_brief ? "\n" : "") + summary_text(outcome.results.tests, style));
  return outcome;
}

}  // namespace

int run_command(const Options& options) {
  Campaign campaign = campaign_of(options);
  if (campaign.bench && campaign.paths.empty()) return bench_command(options);
  catch_interrupts();
  Outcome outcome = run_and_show(campaign, options);
  int status = 0;
  // The benchmarks belong to the first shard, and are not repeated on resuming.
  if (campaign.bench && campaign.shard.index == 1 && interrupted() == 0 &&
      !outcome.folder.empty() && !exists(outcome.folder / runtime::kCostsFile)) {
    release_interrupts();
    campaign.out = outcome.folder;
    if (is_text(options)) print("\n");
    status = benchmark_and_store(campaign, {}, is_text(options), outcome.results);
  }
  std::vector<Column> columns;
  columns.push_back({outcome.folder.filename(), std::move(outcome.results)});
  print_formatted(columns, options);
  if (!outcome.folder.empty()) complain("Results are in " + outcome.folder.string());
  return status_after_interrupt(std::max(status, exit_status(columns)));
}

}  // namespace fenceline
