#include <fmt/format.h>
#include <unistd.h>

#include "check/check.h"
#include "cli/commands.h"
#include "host/sysfs_topology.h"
#include "print/checked_text.h"
#include "print/summary.h"
#include "results/checked_json.h"
#include "test/arch.h"

namespace fenceline {

namespace {

// Empty unless --arch is a list, or all.
Strings architectures_in(const std::string& option) {
  if (lower_case(option) == "all") return architectures();
  Strings archs;
  for (const std::string& name :
       option.find(',') == std::string::npos ? Strings{} : split(option, ',')) {
    if (const std::string arch = canonical_arch(trim(name)); !contains(archs, arch))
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
         checked.is_violable() || !checked.findings.empty() || !checked.assumption.empty() ||
         !checked.too_large_for.empty();
}

}  // namespace

int check_command(const Options& options) {
  const bool draws = options.format == "dot";
  const Strings archs = architectures_in(options.arch);
  Options common = options;
  if (!archs.empty()) common.arch.clear();
  const std::vector<Checked> all = check_tests(
      campaign_of(common), {options.model, options.explain || draws, cat_options(options), archs});

  const Style style = Style::of(STDOUT_FILENO);
  const bool is_table = !archs.empty() && !draws;
  const size_t tests = all.size() / std::max<size_t>(archs.size(), 1);
  const bool is_brief = tests > kFewTests && !options.verbose && !options.explain && !draws;
  Strings parts;
  Strings problems;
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
    for (const std::string& wrong : mismatches_of(checked)) {
      problems.push_back(wrong);
      status = std::max(status, 1);
    }
    if (options.strict && is_doubtful(checked)) status = std::max(status, 1);
    if (draws && checked.graphviz.empty())
      problems.push_back(checked.name + ": there is no execution to draw");
    if (!options.json && !is_brief && (!is_table || options.explain))
      parts.push_back(draws ? checked.graphviz : checked_text(checked, style) + "\n");
  }
  if (options.json) {
    print(checked_json(runtime::describe_host(runtime::read_sysfs_cpus(runtime::allowed_cpus())),
                       all));
  } else if (is_brief || is_table) {
    parts.push_back(is_brief ? checked_summary(all, archs, style)
                             : checked_table(all, archs, style));
  }
  for (const std::string& part : parts) (draws ? print : show)(part);
  for (const Checked& checked : all) warn(checked.warnings);
  for (const std::string& problem : problems) complain(problem);
  if (tests > 1 && !options.json) {
    complain(fmt::format("{} tests{}, {} expectations, {} problems{}", tests,
                         archs.size() > 1 ? fmt::format(" on {} architectures", archs.size()) : "",
                         expectations, problems.size(), checked_counts(all)));
  }
  return status;
}

}  // namespace fenceline
