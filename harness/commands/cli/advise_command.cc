#include <unistd.h>

#include "checker/cat/model.h"
#include "commands/advise/advise.h"
#include "commands/advise/own_text.h"
#include "commands/cli/commands.h"
#include "reporting/formats/advice_text.h"
#include "reporting/results/stored.h"

namespace fenceline {
namespace {

AdviceRequest advice_request(const Options& options) {
  AdviceRequest request{
      .model = options.model, .measures = !options.estimate, .weights = options.weights};
  if (!options.model.empty()) model::model_named(options.model);
  if (options.costs.empty()) return request;
  for (Column& column :
       read_columns({options.costs}, [](const Diagnostic& each) { complain(each); })) {
    if (column.results.costs.rows.empty()) continue;
    request.costs = std::move(column.results.costs);
    if (!column.results.machine.arch.empty())
      request.costs_arch = arch_named(column.results.machine.arch);
    return request;
  }
  throw Error("--costs: " + options.costs +
              " holds no costs; make them with fenceline bench --out");
}

// From the end, so that the lines of a file's earlier tests stay where they are.
void write_all_back(std::vector<Advice>& all) {
  for (size_t i = all.size(); i-- > 0;) {
    Advice& advice = all[i];
    if (advice.diff.empty() || advice.gap) continue;
    try {
      if (!advice.why_copied.empty())
        throw Error("--write has left " + advice.name + " alone, because " + advice.why_copied);
      if (!advice.fixes[0].passes_check)
        throw Error(
            "--write has left " + advice.name +
            " alone, because the fix makes its expected verdicts untrue; remove them first");
      write_back(advice.file, advice.first_line, advice.text, advice.fixes[0].text);
      advice.is_written = true;
    } catch (const Error& error) {
      advice.message = error.in(advice.file);
    }
  }
}

}  // namespace

int advise_command(const Options& options) {
  const Campaign campaign = campaign_of(options);
  const AdviceRequest request = advice_request(options);
  for (const std::string& path : options.write ? campaign.paths : Strings{}) {
    if (!exists(Path(path)))
      throw Error("--write changes only the files that it is given; " + path + " is none");
  }
  std::vector<Advice> all;
  const auto tell = [&](const Advice& advice) {
    if (!options.json && advice.status != Status::kError)
      show(advice_text(advice, Style::of(STDOUT_FILENO)) + "\n");
  };
  for (const Selected& selected : select_tests(campaign)) {
    warn(all.emplace_back(advise(selected, campaign, request)).warnings);
    if (!options.write) tell(all.back());
  }
  if (options.write) write_all_back(all);
  int status = 0;
  bool has_advice = false;
  for (const Advice& advice : all) {
    if (options.write) tell(advice);
    has_advice = has_advice || !advice.fixes.empty();
    if (advice.status == Status::kSkipped) continue;
    if (!advice.message.empty()) complain(advice.message);
    status = std::max(status, !advice.message.empty()              ? 2
                              : advice.fixes.empty() || advice.gap ? 1
                                                                   : 0);
  }
  if (options.json) {
    print(advice_json(all));
  } else if (has_advice) {
    print("Advice is only as good as the test's condition: what that leaves out may break.\n");
  }
  return status;
}

}  // namespace fenceline
