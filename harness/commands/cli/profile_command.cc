#include <unistd.h>

#include <set>
#include <utility>

#include "base/interrupt.h"
#include "commands/campaign/run.h"
#include "commands/cli/commands.h"
#include "commands/cli/output.h"
#include "commands/cli/progress_bar.h"
#include "commands/selection.h"
#include "reporting/formats/profile_text.h"
#include "reporting/formats/text_table.h"
#include "reporting/results/json.h"
#include "reporting/results/summarise.h"

namespace fenceline {
namespace {

Column measure_profile(Options options, int& status, Path& folder) {
  options.config = "profile";
  Campaign campaign = campaign_of(options);
  catch_interrupts();
  ProgressBar bar;
  Listener listener;
  listener.progress = [&](const Progress& progress) { bar.show(progress); };
  Outcome outcome = run_campaign(campaign, listener);
  bar.clear();
  // A missing compiler or emulator stops every test alike.
  std::set<std::string> causes;
  for (const TestResult& result : outcome.results.tests) {
    if (result.status == Status::kError && causes.insert(result.message.message).second)
      complain(result.message);
  }
  folder = campaign.out = outcome.folder;
  if (!causes.empty()) status = 2;
  if (causes.empty() && interrupted() == 0 &&
      !make_target(campaign.arch, campaign.features).emulated) {
    exit_on_interrupt("Interrupted before the costs; fenceline profile " + shell_word(folder) +
                      " shows the rest.");
    status = benchmark_and_store(campaign, {}, false, outcome.results);
  }
  return {folder.filename(), std::move(outcome.results)};
}

}  // namespace

int profile_command(const Options& options) {
  int status = 0;
  Path folder;
  const std::vector<Column> columns = options.paths.empty()
                                          ? std::vector{measure_profile(options, status, folder)}
                                          : read_arguments(options, status);
  if (options.json && columns.size() > 1) throw Error("--json takes the results of one machine");
  const Style style = Style::of(STDOUT_FILENO);
  std::string separator;
  for (const auto& [label, results] : columns) {
    const std::optional<Profile> profile = profile_of(results);
    if (!profile) {
      complain(label + ": no probe has run there; store some with `fenceline profile --out DIR`");
      status = 2;
    } else if (options.json) {
      print("{\"profile\": " + profile_json(*profile) + ",\n" + json_text(results).substr(1));
    } else {
      print(fitted(std::exchange(separator, "\n") + profile_text(*profile, results, style),
                   style.width));
    }
  }
  if (!folder.empty()) complain("Results are in " + folder.string());
  return status_after_interrupt(std::max(status, exit_status(columns)));
}

}  // namespace fenceline
