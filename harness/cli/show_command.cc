#include "campaign/selection.h"
#include "campaign/target.h"
#include "cli/commands.h"
#include "lower/lowered.h"

namespace fenceline {

int show_command(const Options& options) {
  const Campaign campaign = campaign_of(options);
  int status = 0;
  std::string separator;
  for (const Selected& selected : select_tests(campaign.paths)) {
    std::string error = selected.error;
    try {
      if (const std::optional<Test>& test = selected.test) {
        const Target target =
            make_target(campaign.arch.empty() ? test->arch : campaign.arch, campaign.features);
        const std::string text = listing(*test, lower(*test, *target.table, target.features));
        print(std::exchange(separator, "\n") + text);
      }
    } catch (const Error& problem) {
      error = problem.describe(selected.file);
    }
    if (error.empty()) continue;
    complain(error);
    status = 2;
  }
  return status;
}

}  // namespace fenceline
