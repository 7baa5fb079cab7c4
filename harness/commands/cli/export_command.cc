#include <fmt/format.h>

#include "commands/campaign/export.h"
#include "commands/cli/commands.h"

namespace fenceline {

int export_command(const Options& options) {
  Campaign campaign = campaign_of(options);
  if (options.bench && !campaign.bench) campaign.bench.emplace();
  const Exported exported = export_campaign(campaign, options.simulator);
  warn(exported.warnings);
  int status = 0;
  for (const TestResult& result : exported.left_out) {
    status = std::max(status, exit_status(result));
    complain(result.status == Status::kSkipped
                 ? Diagnostic{"skipped: " + result.message.text(), result.file}
                 : result.message);
  }
  if (exported.program.empty()) throw Error("there is no test to export");
  complain(fmt::format(
      "Exported {} test{}{}", exported.tests, exported.tests == 1 ? "" : "s",
      exported.benchmarks == 0 ? "" : fmt::format(" and {} benchmarks", exported.benchmarks)));
  print(exported.program.string() + "\n");
  return status;
}

}  // namespace fenceline
