#include "check/check.h"

#include <fmt/format.h>

#include "base/parallel.h"
#include "check/court.h"
#include "lint/lint.h"
#include "lower/mapping.h"
#include "search/explain.h"

namespace fenceline {
namespace {

// Each question about a test gets the whole time limit.
using Allowance = std::function<model::Effort()>;

void record(const model::Judgement& judgement, const Test& test, Checked& checked) {
  const Question& question = test.question;
  checked.observation = judgement.observation(question);
  checked.reason = judgement.why_no_verdict();
  checked.is_complete = judgement.is_complete();
  checked.is_of_assertions = question.is_of_assertions;
  checked.is_bounded = judgement.is_bounded();
  checked.has_only_examples = judgement.has_only_examples;
  checked.always_deadlocks = judgement.always_deadlocks();
  checked.assumption = judgement.has_strayed ? model::kStrayingFails : "";
  checked.is_racy = judgement.is_racy();
  checked.needs = judgement.sought_needs;
  checked.lacks = judgement.sought_lacks;
  for (const model::Witnessed& each : judgement.findings) checked.findings.push_back(each.finding);
  for (const State& state : judgement.found_states())
    checked.states.push_back({question.spell(state), 0, question.meets_condition(state)});
  for (const model::Raised& flag : judgement.flags)
    checked.flags.push_back({flag.name, flag.events});
}

std::string answer(const model::Judgement& judgement, const Test& test, Expectation::Of of) {
  if (of == Expectation::Of::kHangs)
    return judgement.find(Finding::Cause::kEndlessLoop) == nullptr ? "false" : "true";
  if (of == Expectation::Of::kCondition)
    return judgement.always_deadlocks() ? "deadlock"
                                        : name_of(judgement.observation(test.question));
  const auto is_race = [](const model::Raised& flag) {
    return flag.is_race || flag.name.ends_with("race");
  };
  return std::any_of(judgement.flags.begin(), judgement.flags.end(), is_race) ? "true" : "false";
}

// `known` is the judgement of `asked`, which need not be made again.
void verify(const Expectation& expectation, const Test& test, const Court& asked,
            const model::Judgement& known, const Allowance& effort, Checked& checked) {
  try {
    const Court court = convene(test, expectation.model, "", {});
    if (!court.refusal.empty()) throw Error(court.refusal);
    const bool is_the_same = court.model == asked.model && checked.features.empty() &&
                             court.arch == asked.arch && !asked.knows_cpu;
    const model::Judgement judgement =
        is_the_same ? known
                    : model::judge(court.decode(test, effort()), *court.model,
                                   expectation.of != Expectation::Of::kCondition, effort());
    // A question that the checker cannot take up is an error, and one that it cannot finish fails.
    const std::optional<Unknown>& gap = judgement.gap();
    if (gap && !gap->is_limit() && judgement.found_states().empty() && judgement.findings.empty()) {
      throw Error(
          fmt::format("what {} allows is unknown, because {}", court.model->name, describe(*gap)));
    }
    // What has been found stands, whatever else was not explored.
    const std::string found = answer(judgement, test, expectation.of);
    const bool is_refuted = found != expectation.answer && contains({"sometimes", "true"}, found);
    checked.expected.push_back({court.model->name, expectation.answer, found, expectation.of,
                                expectation.where, is_refuted ? std::nullopt : gap});
  } catch (const Missing&) {
    return;  // a cross compiler, without which there is no code to ask about
  } catch (const Error& error) {
    throw Error(expectation.where, error.what());
  }
}

// Where a mapping's own model does not end in time, its simpler one is asked.
model::Judgement judge_source(const Test& test, const model::Decoded& decoded,
                              const Allowance& effort, const model::Model*& model) {
  model::Judgement judgement = model::judge(decoded, *model, true, effort());
  const bool is_too_large =
      judgement.gap() && judgement.gap()->is_limit() && !judgement.is_bounded();
  if (!is_too_large || test.mapping.empty() || mapping_named(test.mapping).simpler_model.empty())
    return judgement;
  model = &model::model_named(mapping_named(test.mapping).simpler_model);
  return model::judge(decoded, *model, true, effort());
}

void check_promise(const Test& test, const model::Judgement& machine, const Allowance& effort,
                   Checked& checked) {
  const model::Model* promising = &model::model_named(language_model_of(test));
  const model::Judgement promised =
      judge_source(test, model::decode(test, nullptr, promising->dialect()), effort, promising);
  checked.promise = promising->name;
  if (const std::optional<Unknown> why = promised.why_no_verdict())
    checked.promise_note = describe(*why);
  if (promised.has_only_examples) checked.promise_note = "there are too many states to compare";
  if (promised.is_racy().value_or(false)) checked.promise_note = "the program has a race";
  for (const State& state : machine.found_states()) {
    if (checked.promise_note.empty() && !promised.all_states()->contains(state))
      checked.broken.push_back(test.question.spell(state));
  }
  if (checked.promise_note.empty() && checked.broken.empty() && machine.all_states() == nullptr)
    checked.promise_note = "not all the states of the code are known";
}

// Finds the test's `warnings` too, where that takes no more decoding.
void check_test(const Test& test, const Selection& selection, const CheckRequest& request,
                const Allowance& effort, Checked& checked,
                std::optional<std::vector<Warning>>& warnings) {
  checked.quantifier = test.question.quantifier;
  checked.source = test.source;
  checked.thread_names = test.thread_names();
  if (test.stated) checked.stated = name_of(*test.stated);
  checked.condition = test.question.spell(test.question.condition);
  Court court = convene(test, request.model, selection.arch, selection.features, request.cat,
                        selection.compiler);
  checked.model = court.model->name;
  if (!court.refusal.empty()) {
    checked.status = Status::kSkipped;
    checked.message = court.refusal;
    return;
  }
  const bool is_of_source = court.arch.empty();
  if (!is_of_source) {
    checked.arch = court.arch;
    checked.features = selection.features.value_or(Strings{});
  }
  const model::Decoded decoded = court.decode(test, effort());
  if (court.compiled) {
    checked.compiler = court.compiled->compiler();
    for (const Warning& warning : court.compiled->library().warnings)
      checked.warnings.push_back(warning.describe(checked.file));
  } else if (!warnings && decoded.subject && test.is_portable() == is_of_source) {
    warnings = warnings_of(test, court.code(), decoded);
  }
  const model::Judgement judgement = request.model.empty() && is_of_source
                                         ? judge_source(test, decoded, effort, court.model)
                                         : model::judge(decoded, *court.model, true, effort());
  if (checked.model != court.model->name) {
    checked.too_large_for = std::exchange(checked.model, court.model->name);
  }
  record(judgement, test, checked);
  if (court.lowered && (!test.mapping.empty() || test.linux_kernel) && !checked.states.empty())
    check_promise(test, judgement, effort, checked);
  const bool tests_compiler = court.compiled && !test.native;
  if (tests_compiler && !checked.states.empty())
    check_promise(court.compiled->test(), judgement, effort, checked);
  if (request.explains && (!checked.states.empty() || !checked.findings.empty())) {
    const model::Explanation explanation =
        model::explain(decoded, *court.model, judgement, effort());
    checked.explanation = explanation.text;
    checked.graphviz = explanation.graphviz;
  }
  const bool is_chosen = !request.model.empty() || !selection.arch.empty();
  // What a test expects of a machine is for the code that it has without --compiler.
  if (!selection.compiler.empty()) return;
  for (const Expectation& expectation : test.expectations) {
    // What a test expects of a machine is for its own mapping.
    const bool is_remapped =
        !selection.mappings.empty() && !arch_of_model(expectation.model, "").empty();
    if (!is_remapped && (!is_chosen || Path(expectation.model).stem() == checked.model))
      verify(expectation, test, court, judgement, effort, checked);
  }
}

// Each gets those of the features that it has, and one that none has is left to be refused.
std::vector<Selection> for_each_arch(const Selection& selection, const Strings& archs) {
  if (archs.empty()) return {selection};
  std::vector<Selection> targets;
  for (const std::string& arch : archs) {
    Selection& target = targets.emplace_back(selection);
    target.arch = arch;
    if (!target.features) continue;
    std::erase_if(*target.features, [&](const std::string& feature) {
      const auto has_it = [&](const std::string& each) {
        return table_for(each).features.contains(lower_case(feature));
      };
      return !has_it(arch) && std::any_of(archs.begin(), archs.end(), has_it);
    });
  }
  return targets;
}

}  // namespace

bool expectation_holds(const Test& test, const Expectation& expectation,
                       const model::Effort& effort) {
  Checked checked;
  try {
    verify(
        expectation, test, {}, {}, [&] { return effort; }, checked);
  } catch (const Error&) {
    return false;
  }
  return mismatches_of(checked).empty();
}

std::vector<Checked> check_tests(const Selection& selection, const CheckRequest& request) {
  if (!request.model.empty()) model::model_named(request.model, request.cat);
  std::vector<Selected> selected = select_tests(selection);
  const std::vector<Selection> targets = for_each_arch(selection, request.archs);
  std::vector<Checked> results(selected.size() * targets.size());
  // Only a large search takes more threads, and those tend to be left when the rest have ended.
  const size_t threads = usable_threads();
  const Allowance effort = [&] {
    return model::Effort{selection.time_limit.value_or(model::Effort::kUsualSeconds), threads,
                         selection.unroll};
  };
  parallel_for(selected.size(), threads, [&](size_t i) {
    const Selected each = std::move(selected[i]);  // so that freeing it is shared out too
    Checked start;
    start.name = each.name;
    start.file = each.file;
    start.message = each.error;
    std::optional<std::vector<Warning>> warnings;
    for (size_t target = 0; target < targets.size(); ++target) {
      Checked& checked = results[i * targets.size() + target] = start;
      if (!request.archs.empty()) checked.arch = targets[target].arch;
      try {
        if (each.test) check_test(*each.test, targets[target], request, effort, checked, warnings);
      } catch (const MissingPackage& missing) {
        checked.status = Status::kSkipped;
        checked.message = missing.what();
      } catch (const Error& error) {
        checked.message = error.describe(checked.file);
      }
      if (checked.status == Status::kOk && !checked.message.empty())
        checked.status = Status::kError;
    }
    if (!warnings) warnings = each.test ? warnings_of(*each.test) : std::vector<Warning>{};
    for (size_t target = 0; target < targets.size(); ++target) {
      for (const Warning& warning : *warnings)
        results[i * targets.size() + target].warnings.push_back(warning.describe(each.file));
    }
  });
  return results;
}

}  // namespace fenceline
