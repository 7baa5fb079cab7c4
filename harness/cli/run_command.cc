#include <unistd.h>

#include "base/interrupt.h"
#include "campaign/run.h"
#include "cli/commands.h"
#include "cli/progress_bar.h"
#include "results/histogram.h"
#include "results/json.h"
#include "results/litmus7_log.h"

namespace fenceline {

int run_command(const Options& options) {
  const Campaign campaign = campaign_of(options);
  const Style style = Style::of(STDOUT_FILENO);
  catch_interrupts();
  ProgressBar bar;
  int status = 0;
  Listener listener;
  listener.progress = [&](const Progress& progress) { bar.show(progress); };
  listener.finished = [&](const TestResult& result) {
    bar.clear();
    status = std::max(status, exit_status(result));
    if (options.format == "litmus7") {
      print(litmus7_log(result));
      if (result.status == Status::kSkipped) complain(result.file + ": skipped: " + result.message);
    } else if (!options.json &&
               (result.status != Status::kError || result.report.tally.iterations > 0)) {
      print(histogram_text(result, style) + "\n");
    }
    if (result.status == Status::kError) complain(result.message);
  };
  const Outcome outcome = run_campaign(campaign, listener);
  bar.clear();
  if (options.json) print(json_text(outcome.results));
  if (!outcome.folder.empty()) complain("Results are in " + outcome.folder.string());
  return status_after_interrupt(status);
}

}  // namespace fenceline
