#include <fmt/format.h>

#include <unistd.h>
#include <algorithm>
#include <mutex>

#include "commands/check/check.h"
#include "commands/cli/commands.h"
#include "commands/cli/progress_bar.h"
#include "ir/arch.h"
#include "reporting/formats/checked_for_ci.h"
#include "reporting/formats/checked_text.h"
#include "reporting/formats/summary.h"
#include "reporting/results/checked_json.h"
#include "reporting/results/explanation_text.h"
#include "reporting/results/source_text.h"
#include "runtime/sysfs_topology.h"

namespace fenceline {

namespace {

// Empty unless --arch is a list, or all.
std::vector<Arch> architectures_in(const std::string& option) {
  if (lower_case(option) == "all") return architectures();
  std::vector<Arch> archs;
  for (const std::string& name :
       option.find(',') == std::string::npos ? Strings{} : split(option, ',')) {
    if (const Arch arch = arch_named(trim(name)); std::ranges::count(archs, arch) == 0)
      archs.push_back(arch);
  }
  return archs;
}

model::CatOptions cat_options(const Options& options) {
  for (const std::string& folder : options.includes) {
    if (!is_directory(Path(folder))) throw Error("-I: " + folder + " is not a folder");
  }
  return {options.bell, options.includes, options.variants};
}

bool is_doubtful(const Checked& checked) {
  return !checked.warnings.empty() || checked.lacks_verdict() || checked.is_partial() ||
         checked.is_violable() || !checked.findings.empty() || checked.has_strayed ||
         !checked.too_large_for.empty() ||
         (checked.of_source && !checked.of_source->findings.empty());
}

bool is_failed_program(const Checked& checked) {
  return checked.has_no_condition() && (checked.is_partial() || !checked.findings.empty());
}

}  // namespace

int check_command(const Options& options) {
  const bool draws = options.format == "dot";
  const std::vector<Arch> archs = architectures_in(options.arch);
  Options common = options;
  if (!archs.empty()) common.arch.clear();
  Campaign selection = campaign_of(common);
  selection.takes_programs = true;
  ProgressBar bar;
  std::mutex bar_mutex;
  const auto show_activity = [&](const std::string& activity, double fraction) {
    Progress progress;
    progress.fraction = fraction;
    progress.activity = activity;
    const std::lock_guard lock(bar_mutex);
    bar.show(progress);
  };
  const auto show_progress = [&](const std::string& name, const ExplorationCounts& counts) {
    const auto done = static_cast<double>(counts.executions + counts.blocked);
    show_activity(name + ": " + progress_of(counts),
                  counts.estimate > done ? done / counts.estimate : 0);
  };
  const auto show_scenarios = [&](const std::string& name, int calls, double fraction) {
    show_activity(fmt::format("{}: scenarios of {} calls", name, calls), fraction);
  };
  const std::vector<Checked> all =
      check_tests(selection, {options.model, options.explain || draws, cat_options(options), archs,
                              show_progress, show_scenarios,
                              options.out.empty() ? kUsualFailures : options.out});
  bar.clear();

  const Style style = Style::of(STDOUT_FILENO);
  const bool is_for_ci = options.format == "junit" || options.format == "sarif";
  const bool is_table = !archs.empty() && !draws;
  const size_t tests = all.size() / std::max<size_t>(archs.size(), 1);
  const bool is_brief = tests > kFewTests && !options.verbose && !options.explain && !draws;
  std::vector<Diagnostic> problems;
  int status = 0;
  size_t expectations = 0;
  for (const Checked& checked : all) {
    if (checked.status == Status::kError) {
      if (problems.empty() || problems.back() != checked.message)
        problems.push_back(checked.message);
      status = 2;
      continue;
    }
    expectations += checked.expected.size();
    for (const Diagnostic& wrong : mismatches_of(checked)) {
      problems.push_back(wrong);
      status = std::max(status, 1);
    }
    if ((options.strict && is_doubtful(checked)) || is_failed_program(checked))
      status = std::max(status, 1);
    const std::string graph =
        draws ? explanation_graphviz(checked.explanation, checked.model, checked.name) : "";
    if (draws && graph.empty())
      problems.push_back({checked.name + ": there is no execution to draw"});
    if (options.json || is_for_ci || is_brief || (is_table && !options.explain)) continue;
    draws ? print(graph)
          : show(checked_text(checked, options.explain, style) + "\n", jargon_of(checked));
  }
  if (options.json) {
    print(checked_json(runtime::describe_host(runtime::read_sysfs_cpus(runtime::allowed_cpus())),
                       all));
  } else if (is_for_ci) {
    print(options.format == "junit" ? checked_junit(all) : checked_sarif(all));
  } else if (is_brief || is_table) {
    show(is_brief ? checked_summary(all, names_of(archs), style)
                  : checked_table(all, names_of(archs), style));
  }
  for (const Checked& checked : all) warn(checked.warnings);
  for (const Diagnostic& problem : problems) complain(problem);
  if (tests > 1 && !options.json) {
    complain(fmt::format("{} tests{}, {} expectations, {} problems{}", tests,
                         archs.size() > 1 ? fmt::format(" on {} architectures", archs.size()) : "",
                         expectations, problems.size(), checked_counts(all)));
  }
  return status;
}

}  // namespace fenceline
