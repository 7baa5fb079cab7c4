#include <fmt/format.h>

#include <unistd.h>
#include <algorithm>
#include <mutex>

#include "commands/check/check.h"
#include "commands/cli/commands.h"
#include "commands/cli/pictures.h"
#include "commands/cli/progress_bar.h"
#include "ir/arch.h"
#include "reporting/formats/checked_for_ci.h"
#include "reporting/formats/checked_text.h"
#include "reporting/formats/model_table.h"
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

// Prints each test's results as they come, and keeps what the closing lines need.
class CheckPrinter {
 public:
  CheckPrinter(const Options& options, const CheckRequest& request, size_t tests,
               std::optional<Pictures> pictures)
      : options_(options), request_(request), tests_(tests), pictures_(std::move(pictures)) {
    if (options.json)
      print(CheckedJson::start(
          runtime::describe_host(runtime::read_sysfs_cpus(runtime::allowed_cpus()))));
  }

  void take(std::vector<Checked> results) {
    if (request_.asks_all_models && is_text() && !is_brief() && results[0].status != Status::kError)
      show(model_table(results, style_) + "\n");
    for (Checked& checked : results) {
      note_problems(checked);
      if (options_.json) {
        print(json_.next(checked));
      } else if (checked.status != Status::kError) {
        print_one(checked);
      }
      // The closing lines ask only which kinds of state there are.
      if (options_.json) keep_examples(checked);
      all_.push_back(std::move(checked));
    }
  }

  int finish() {
    const Strings archs = names_of(request_.archs);
    if (options_.json) {
      print(CheckedJson::end());
    } else if (is_for_ci()) {
      print(options_.format == "junit" ? checked_junit(all_) : checked_sarif(all_));
    } else if (is_brief() || (is_text() && !archs.empty())) {
      show(is_brief() ? checked_summary(all_, archs, style_) : checked_table(all_, archs, style_));
    }
    for (const Checked& checked : all_) warn(checked.warnings);
    for (const Diagnostic& problem : problems_) complain(problem);
    if (tests_ > 1 && !options_.json) {
      complain(
          fmt::format("{} tests{}, {} expectations, {} problems{}", tests_,
                      archs.size() > 1 ? fmt::format(" on {} architectures", archs.size()) : "",
                      expectations_, problems_.size(), checked_counts(all_)));
    }
    return status_;
  }

 private:
  [[nodiscard]] bool is_for_ci() const {
    return options_.format == "junit" || options_.format == "sarif";
  }
  [[nodiscard]] bool is_text() const {
    return !options_.json && !is_for_ci() && !pictures_ && options_.format != "dot";
  }
  [[nodiscard]] bool is_brief() const {
    return is_text() && tests_ > kFewTests && !options_.verbose && !request_.explains;
  }
  [[nodiscard]] bool has_table() const {
    return request_.asks_all_models || !request_.archs.empty();
  }

  void note_problems(const Checked& checked) {
    if (checked.status == Status::kError) {
      if (problems_.empty() || problems_.back() != checked.message)
        problems_.push_back(checked.message);
      status_ = 2;
      return;
    }
    expectations_ += checked.expected.size();
    const std::vector<Diagnostic> wrong = mismatches_of(checked);
    problems_.insert(problems_.end(), wrong.begin(), wrong.end());
    if (!wrong.empty() || (options_.strict && is_doubtful(checked)) || is_failed_program(checked))
      status_ = std::max(status_, 1);
  }

  void print_one(const Checked& checked) {
    bool lacks_execution = false;
    if (pictures_) {
      lacks_execution = !pictures_->draw(checked, has_table());
    } else if (options_.format == "dot") {
      const std::string graph =
          explanation_graphviz(checked.explanation, checked.model, checked.name);
      lacks_execution = graph.empty();
      print(graph);
    } else if (is_text() && !is_brief() && (!has_table() || options_.explain)) {
      show(checked_text(checked, options_.explain || checked.is_of_outcome, style_) + "\n",
           jargon_of(checked));
    }
    if (lacks_execution) problems_.push_back({checked.name + ": there is no execution to draw"});
  }

  const Options& options_;
  const CheckRequest& request_;
  const size_t tests_;
  const Style style_ = Style::of(STDOUT_FILENO);
  std::optional<Pictures> pictures_;
  CheckedJson json_;
  std::vector<Checked> all_;
  std::vector<Diagnostic> problems_;
  size_t expectations_ = 0;
  int status_ = 0;
};

CheckRequest check_request(const Options& options, bool draws) {
  CheckRequest request{.model = options.model,
                       .cat = cat_options(options),
                       .archs = architectures_in(options.arch),
                       .asks_all_models = lower_case(options.model) == "all",
                       .outcome = options.outcome};
  const bool names_picture = draws && Path(options.out).has_extension();
  request.failures = options.out.empty() || names_picture ? kUsualFailures : options.out;
  // The table of models names the axiom that forbids.
  request.explains = options.explain || draws || options.format == "dot" ||
                     !options.outcome.empty() || (request.asks_all_models && !options.json);
  if (request.asks_all_models) {
    if (!request.archs.empty())
      throw Error("--model all has every architecture already; leave out --arch");
    request.model.clear();
  }
  if (!request.model.empty()) model::model_named(request.model, request.cat);
  return request;
}

}  // namespace

int check_command(const Options& options) {
  constexpr size_t kMostStatesOfMany = 1000;
  std::optional<Pictures> pictures = Pictures::asked_for(options);
  CheckRequest request = check_request(options, pictures.has_value());
  Options common = options;
  if (!request.archs.empty()) common.arch.clear();
  Campaign selection = campaign_of(common);
  selection.takes_programs = true;
  std::vector<Selected> selected = select_tests(selection);
  if (selected.size() > kFewTests && !options.verbose) request.most_states = kMostStatesOfMany;
  if (pictures && !pictures->takes_many() &&
      (selected.size() > 1 || request.asks_all_models || request.archs.size() > 1))
    throw Error("that is several pictures; give --out a folder for them");

  ProgressBar bar;
  std::mutex screen;
  const auto show_activity = [&](const std::string& activity, double fraction) {
    Progress progress;
    progress.fraction = fraction;
    progress.activity = activity;
    const std::lock_guard lock(screen);
    bar.show(progress);
  };
  request.show_progress = [&](const std::string& name, const ExplorationCounts& counts) {
    const auto done = static_cast<double>(counts.executions + counts.blocked);
    show_activity(name + ": " + progress_of(counts),
                  counts.estimate > done ? done / counts.estimate : 0);
  };
  request.show_scenarios = [&](const std::string& name, int calls, double fraction) {
    show_activity(fmt::format("{}: scenarios of {} calls", name, calls), fraction);
  };
  CheckPrinter printer(options, request, selected.size(), std::move(pictures));
  check_each(std::move(selected), selection, request, [&](std::vector<Checked> results) {
    const std::lock_guard lock(screen);
    bar.clear();
    printer.take(std::move(results));
  });
  return printer.finish();
}

}  // namespace fenceline
