#include <fmt/format.h>
#include <unistd.h>

#include "campaign/check.h"
#include "cli/commands.h"
#include "runtime/sysfs_topology.h"

namespace fenceline {

int check_command(const Options& options) {
  const bool draws = options.format == "dot";
  const std::vector<Checked> all =
      check_campaign(campaign_of(options), {options.model, options.explain || draws});
  const Style style = Style::of(STDOUT_FILENO);
  std::string text;
  Strings problems;
  int status = 0;
  size_t expectations = 0;
  for (const Checked& checked : all) {
    if (checked.status == Status::kError) {
      problems.push_back(checked.message);
      status = 2;
      continue;
    }
    expectations += checked.expected.size();
    for (const std::string& wrong : findings_of(checked)) {
      problems.push_back(wrong);
      status = std::max(status, 1);
    }
    if (draws && checked.graphviz.empty())
      problems.push_back(checked.name + ": there is no execution to draw");
    if (!options.json) text += draws ? checked.graphviz : checked_text(checked, style) + "\n";
  }
  if (options.json)
    text = checked_json(runtime::describe_host(runtime::read_sysfs_cpus(runtime::allowed_cpus())),
                        all);
  print(text);
  for (const std::string& problem : problems) complain(problem);
  if (all.size() > 1 && !options.json) {
    complain(fmt::format("{} tests, {} expectations, {} problems", all.size(), expectations,
                         problems.size()));
  }
  return status;
}

}  // namespace fenceline
