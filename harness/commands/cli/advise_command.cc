#include <unistd.h>

#include "checker/cat/model.h"
#include "checker/lint/lint.h"
#include "commands/advise/code/code_advice.h"
#include "commands/advise/own_text.h"
#include "commands/cli/commands.h"
#include "reporting/formats/advice_text.h"
#include "reporting/formats/code_advice_text.h"
#include "reporting/results/stored.h"

namespace fenceline {
namespace {

AdviceRequest advice_request(const Options& options) {
  AdviceRequest request{.model = options.model,
                        .measures = !options.estimate,
                        .weights = options.weights,
                        .edited = options.edited};
  for (const std::string& path : options.edited) {
    if (!exists(Path(path))) throw Error("--edit: there is no " + path);
  }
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

Advice advise(const Selected& selected, const Selection& selection, const AdviceRequest& request) {
  Advice advice{selected.name, selected.file, selected.test ? Status::kOk : Status::kError,
                selected.error};
  if (!selected.test) return advice;
  const Test& test = *selected.test;
  advice.thread_names = test.thread_names();
  for (const Warning& warning : warnings_of(test)) advice.warnings.push_back(warning.in(test.file));
  if (test.is_assembly()) {
    advice.status = Status::kSkipped;
    advice.message = {"it is assembly, which has no memory orders to choose"};
    return advice;
  }
  try {
    if (test.native()) {
      orders::advise_on_code(test, selection, request, advice);
    } else {
      advise_on_portable(test, selection, request, advice);
    }
  } catch (const MissingPackage& missing) {
    advice.status = Status::kSkipped;
    advice.message = {missing.what()};
  } catch (const Error& error) {
    advice.status = Status::kError;
    advice.message = test.native() ? error.in(test.file) : Diagnostic{error.what(), test.file};
  }
  return advice;
}

// Its lines have the bytes that their file has, whatever those mean.
void write_patch(const std::string& patch) {
  if (!write_all(STDOUT_FILENO, patch))
    throw Error("cannot write to standard output: " + last_system_error());
}

// One test's advice knows nothing of what another needs of the same header.
void write_files(Advice& advice, const std::vector<Advice>& all) {
  for (const auto& [file, original] : advice.originals) {
    for (const Advice& other : all) {
      if (&other != &advice && contains(other.editable, file))
        throw Error("--write has left " + file + " alone, because " + other.name +
                    " uses it too; give one test that has every operation");
    }
    if (read_file(file) != original)
      throw Error(file + " has changed meanwhile, so --write has left it alone");
  }
  for (const auto& [file, text] : advice.fixes[0].files) replace_file(file, text);
}

// From the end, so that the lines of a file's earlier tests stay where they are.
void write_all_back(std::vector<Advice>& all) {
  for (size_t i = all.size(); i-- > 0;) {
    Advice& advice = all[i];
    if ((advice.diff.empty() && advice.patch.empty()) || advice.gap) continue;
    try {
      if (!advice.why_copied.empty())
        throw Error("--write has left " + advice.name + " alone, because " + advice.why_copied);
      if (!advice.fixes[0].passes_check)
        throw Error(
            "--write has left " + advice.name +
            " alone, because the fix makes its expected verdicts untrue; remove them first");
      advice.is_of_code
          ? write_files(advice, all)
          : write_back(advice.file, advice.first_line, advice.text, advice.fixes[0].text);
      advice.is_written = true;
    } catch (const Error& error) {
      advice.message = error.in(advice.file);
    }
  }
}

}  // namespace

int advise_command(const Options& options) {
  Campaign campaign = campaign_of(options);
  campaign.takes_programs = true;
  const AdviceRequest request = advice_request(options);
  for (const std::string& path : options.write ? campaign.paths : Strings{}) {
    if (!exists(Path(path)))
      throw Error("--write changes only the files that it is given; " + path + " is none");
  }
  std::vector<Advice> all;
  const auto tell = [&](const Advice& advice) {
    if (options.json || advice.status == Status::kError) return;
    if (options.format == "diff") return write_patch(advice.patch);
    if (!advice.is_of_code) return show(advice_text(advice, Style::of(STDOUT_FILENO)) + "\n");
    const CodeAdviceText text = code_advice_text(advice, Style::of(STDOUT_FILENO));
    show(text.before_patch);
    write_patch(advice.patch);
    show(text.after_patch + "\n");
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
    has_advice =
        has_advice || (!advice.fixes.empty() && advice.covered.empty() && options.format != "diff");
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
