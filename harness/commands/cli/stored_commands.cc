// The commands that read stored results.
#include <fmt/format.h>
#include <unistd.h>

#include <cmath>

#include "base/quantity.h"
#include "commands/check/logs.h"
#include "commands/cli/commands.h"
#include "commands/cli/output.h"
#include "commands/cli/progress_bar.h"
#include "commands/cli/python.h"
#include "commands/triage/triage.h"
#include "reporting/figures/presentation.h"
#include "reporting/formats/comparison.h"
#include "reporting/formats/cost_comparison.h"
#include "reporting/formats/summary.h"
#include "reporting/formats/triage_text.h"
#include "reporting/results/combine.h"
#include "reporting/results/json.h"
#include "runtime/result_folder.h"

namespace fenceline {
namespace {

void store_merged(std::vector<Column>& columns, const Path& out) {
  if (exists(out) && !runtime::result_files(out).empty())
    throw Error(out.string() + " already holds results; choose another --out");
  const runtime::OutputFolder folder(out, runtime::OutputFolder::Existing::kRefuse);
  runtime::FileNamer namer;
  for (auto& [label, results] : columns) {
    for (TestResult& result : results.tests) {
      result.stored_in =
          absolute(folder.path() / namer.name_for(result.title())).lexically_normal();
      folder.write(result.stored_in.filename(), json_text(Results{results.machine, {result}}));
    }
    if (results.costs.empty()) continue;
    const bool is_first = !exists(folder.path() / runtime::kCostsFile);
    folder.write(is_first ? runtime::kCostsFile : namer.name_for("costs"),
                 json_text(Results{results.machine, {}, results.costs}));
  }
  remark("Results are in " + folder.path().string());
}

// A bare 0.1 might mean a tenth or a thousandth.
double parse_percentage(const std::string& text) {
  char* end = nullptr;
  const double number = std::strtod(text.c_str(), &end);
  if (end == text.c_str() || trim(end) != "%" || !(number >= 0) || std::isinf(number))
    throw Error("--fail-above: '" + text + "' is not a percentage, such as 10%");
  return number / 100;
}

void sum_up(const LogVerdicts& verdicts) {
  constexpr size_t kMostUnjudged = 10;
  for (const std::string& finding : verdicts.findings) complain(finding);
  if (!verdicts.findings.empty())
    remark("Tests are matched by name: make sure that the log is of the same version.");
  remark(fmt::format("Judged {} states of {} tests: {} forbidden. {} tests were not judged.",
                     group_digits(verdicts.states), group_digits(verdicts.judged),
                     group_digits(verdicts.findings.size()),
                     group_digits(verdicts.unjudged.size())));
  for (size_t i = 0; i < std::min(verdicts.unjudged.size(), kMostUnjudged); ++i)
    remark("  " + verdicts.unjudged[i]);
}

// `report` refuses a missing or empty folder, so one with no causes gets a file that says so.
// A folder that holds other things is left alone, since it may be one of results.
void note_lack_of_causes(const Triage& found, const Path& out) {
  const Path note = out / "no-causes.json";
  std::error_code ignored;
  remove(note, ignored);
  if (!found.causes.empty() || (exists(out) && !is_empty(out))) return;
  make_folders(out);
  write_file(note, triage_json(found));
}

}  // namespace

int merge_command(const Options& options) {
  int status = 0;
  std::vector<Results> all;
  for (Column& column : read_arguments(options, status)) all.push_back(std::move(column.results));
  std::vector<Column> columns;
  for (Results& results : merge_results(std::move(all)))
    columns.push_back({results.machine.cpu, std::move(results)});
  store_merged(columns, options.out);
  if (!print_formatted(columns, options)) {
    const Style style = Style::of(STDOUT_FILENO);
    for (const auto& [label, results] : columns)
      show(label + ", " + results.machine.kernel + "\n" + summary_text(results.tests, style),
           jargon_of(results.tests));
  }
  return std::max(status, exit_status(columns));
}

int compare_command(const Options& options) {
  int status = 0;
  std::vector<Column> columns = read_arguments(options, status);
  Options of_tests = options;
  of_tests.paths = options.tests;
  const LogVerdicts verdicts =
      options.tests.empty() ? LogVerdicts{} : judge_logs(columns, campaign_of(of_tests));
  std::optional<CostVerdict> guard;
  if (!options.fail_above.empty())
    guard = judge_costs(columns, parse_percentage(options.fail_above));
  const Style style = Style::of(STDOUT_FILENO);
  if (options.json) {
    print(comparison_json(columns, guard ? &*guard : nullptr));
  } else if (!print_formatted(columns, options)) {
    show(guard ? cost_verdict_text(*guard, style, options.verbose)
               : comparison_text(columns, style, options.verbose));
  } else if (guard) {
    remark(trim(cost_verdict_text(*guard, Style::of(STDERR_FILENO), false)));
  }
  if (guard) status = std::max(status, guard->exit_status());
  if (!options.tests.empty()) sum_up(verdicts);
  return std::max(status, verdicts.findings.empty() ? 0 : 1);
}

int triage_command(const Options& options) {
  int status = 0;
  const std::vector<Column> columns = read_arguments(options, status);
  Options own = options;
  own.paths.clear();
  const Campaign given = campaign_of(own);
  ProgressBar bar;
  TriageRequest request{.out = options.out,
                        .cpus = given.cpus,
                        .progress = [&](const std::string& activity) { bar.show({activity}); }};
  if (!options.time.empty()) request.seconds = given.seconds;
  const Triage found = triage(columns, request);
  bar.clear();
  note_lack_of_causes(found, request.out);
  if (options.json) {
    print(triage_json(found));
  } else {
    show(triage_text(found, Style::of(STDOUT_FILENO)));
  }
  return std::max(status, found.violated > 0 ? 1 : 0);
}

int plot_command(const Options& options) {
  int status = 0;
  std::vector<Column> columns = read_arguments(options, status);
  const Filters filters = campaign_of(options).filters;
  const bool is_filtered = filters != Filters{};
  if (is_filtered) {
    keep_only(filters, columns);
    for (Column& column : columns) column.results.costs = {};
    if (line_up(columns).empty())
      throw Error("no result passes the filters; `fenceline compare -v` lists them all");
  }
  const Path first = options.paths[0];
  const Path beside = (is_directory(first) ? first : first.parent_path()) / "plots";
  const Detail detail = options.all || is_filtered ? Detail::kAll : Detail::kNotable;
  ProgressBar bar;
  bar.show({"drawing"});
  draw_plots(presentation_of(columns, detail), options.out.empty() ? beside : Path(options.out),
             options.format, [&](const std::string& file, size_t done, size_t total) {
               bar.clear();
               print(file + "\n");
               if (done < total)
                 bar.show({"drawing", done, total,
                           static_cast<double>(done) / static_cast<double>(total)});
             });
  if (detail == Detail::kNotable && line_up(columns).size() > kFewTests)
    remark("Only outcomes that were seen have a histogram; --name or --all draws others.");
  return status;
}

}  // namespace fenceline
