#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>

#include "base/interrupt.h"
#include "base/quantity.h"
#include "commands/campaign/run.h"
#include "commands/check/check.h"
#include "commands/cli/commands.h"
#include "commands/cli/output.h"
#include "commands/cli/progress_bar.h"
#include "commands/stored_tests.h"
#include "ir/arch.h"
#include "reporting/formats/checked_text.h"
#include "reporting/formats/histogram.h"
#include "reporting/formats/summary.h"
#include "reporting/formats/text_table.h"
#include "runtime/result_folder.h"

namespace fenceline {
namespace {

bool is_text(const Options& options) {
  return !options.json && (options.format.empty() || options.format == "text");
}

Outcome run_and_show(const Campaign& campaign, const Options& options) {
  const Style style = Style::of(STDOUT_FILENO);
  ProgressBar bar;
  bool is_brief = false;
  Listener listener;
  listener.started = [&](size_t tests) {
    is_brief = tests > kFewTests && !options.verbose;
    if (is_brief && is_text(options))
      print(style.faint(fmt::format("{:<31} iterations  its outcome", "test")) + "\n");
  };
  listener.prepared = [&](const TestResult& result) {
    if (!result.warnings.empty()) bar.clear();
    warn(result.warnings);
  };
  listener.progress = [&](const Progress& progress) { bar.show(progress); };
  listener.finished = [&](const TestResult& result) {
    bar.clear();
    if (is_text(options) &&
        (result.status != Status::kError || result.report.tally.iterations > 0)) {
      if (is_brief && exit_status(result) == 0) {
        print(fitted(one_line(result, style), style.width));
      } else {
        show(histogram_text(result, style) + "\n", jargon_of(result));
      }
    }
    if (result.status == Status::kError) complain(result.message);
    if (result.status == Status::kSkipped && options.format == "litmus7")
      complain(result.file + ": skipped: " + result.message.text());
  };
  Outcome outcome = run_campaign(campaign, listener);
  bar.clear();
  if (is_text(options) && outcome.results.tests.size() > 1)
    show((is_brief ? "\n" : "") + summary_text(outcome.results.tests, style),
         jargon_of(outcome.results.tests));
  return outcome;
}

// A run cannot tell which calls its failure needs, or how it came about. The checker can.
void explain_structure(const TestResult& result, Selection selection, const Path& folder) {
  selection.filters.names = {result.name};
  selection.shard = {};
  selection.arch = arch_named(result.arch);
  selection.features = result.features;
  selection.time_limit = model::Effort::kUsualSeconds;
  for (const Checked& checked : check_tests(selection, {.model = "", .failures = folder})) {
    if (checked.file == result.file && checked.structure && checked.structure->failure)
      show(checked_text(checked, false, Style::of(STDOUT_FILENO)));
  }
}

// A stored result is run as it was before, but for what the command line says.
void follow_stored_result(Campaign& campaign) {
  const auto stored = std::ranges::find_if(campaign.paths, holds_results);
  if (stored == campaign.paths.end()) return;
  // Choosing the tests will name any damage.
  for (const Results& results : read_stored(*stored, [](const Diagnostic&) {})) {
    const auto first = std::ranges::find(results.tests, Status::kOk, &TestResult::status);
    if (results.tests.empty()) continue;
    const TestResult& result = first != results.tests.end() ? *first : results.tests[0];
    adopt_target(result, campaign);
    if (!campaign.stress) {
      campaign.stress.emplace();
      for (const auto& [kind, count] : result.report.stress) campaign.stress->insert(kind);
    }
    break;
  }
  // The command that reproduces a violation is to work from any folder.
  if (campaign.out.empty() && !campaign.resume && access(".", W_OK) != 0)
    campaign.out = std::filesystem::temp_directory_path() / ("fenceline-" + runtime::new_run_id());
}

std::string how_to_resume(const Options& options, const Path& folder) {
  Strings words = options.words;
  if (options.out.empty()) words.insert(words.end(), {"--out", folder});
  if (!options.resume) words.emplace_back("--resume");
  return "What was counted is stored. To go on:\n  " + shell_command(words);
}

std::string how_far(const Campaign& campaign, const Outcome& outcome) {
  if (campaign.total_seconds > 0) {
    return fmt::format("Interrupted after {} of {}, with {} of {} tests begun.",
                       format_seconds(outcome.share_of_total * campaign.total_seconds),
                       format_seconds(campaign.total_seconds), outcome.results.tests.size(),
                       outcome.tests);
  }
  const auto& tests = outcome.results.tests;
  const auto cut =
      std::ranges::count_if(tests, [](const TestResult& each) { return each.report.interrupted; });
  return fmt::format("Interrupted with {} of {} test{} finished{}.", std::ssize(tests) - cut,
                     outcome.tests, outcome.tests == 1 ? "" : "s",
                     cut > 0 ? fmt::format(", and {} part of the way", cut) : "");
}

}  // namespace

int run_command(const Options& options) {
  Campaign campaign = campaign_of(options);
  if (campaign.bench && !campaign.names_tests()) return bench_command(options);
  follow_stored_result(campaign);
  catch_interrupts();
  Outcome outcome = run_and_show(campaign, options);
  int status = 0;
  // The benchmarks belong to the first shard, and are not repeated on resuming.
  if (campaign.bench && campaign.shard.index == 1 && interrupted() == 0 &&
      !outcome.folder.empty() && !exists(outcome.folder / runtime::kCostsFile)) {
    exit_on_interrupt("Interrupted with every test finished, but not the benchmarks.\n" +
                      how_to_resume(options, outcome.folder));
    campaign.out = outcome.folder;
    if (is_text(options)) print("\n");
    status = benchmark_and_store(campaign, {}, is_text(options), outcome.results);
  }
  for (const TestResult& result : outcome.results.tests) {
    if (options.strict && !result.warnings.empty()) status = std::max(status, 1);
    if (result.scenarios > 0 && result.has_finding() && is_text(options) && interrupted() == 0)
      explain_structure(result, campaign, kUsualFailures);
  }
  const std::string progress = how_far(campaign, outcome);
  std::vector<Column> columns;
  columns.push_back({outcome.folder.filename(), std::move(outcome.results)});
  print_formatted(columns, options);
  if (!outcome.folder.empty()) remark("Results are in " + outcome.folder.string());
  if (interrupted() != 0 && !outcome.folder.empty())
    complain(progress + "\n" + how_to_resume(options, outcome.folder));
  return status_after_interrupt(std::max(status, exit_status(columns)));
}

}  // namespace fenceline
