#include "commands/check/check.h"

#include <fmt/format.h>

#include <map>
#include <mutex>

#include "base/parallel.h"
#include "checker/lint/lint.h"
#include "checker/model_choice.h"
#include "checker/search/explain.h"
#include "checker/source/source_verdict.h"
#include "codegen/lower/mapping.h"
#include "commands/check/askings.h"
#include "commands/check/structures.h"
#include "frontend/common/question.h"
#include "reporting/results/finding_text.h"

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
  checked.has_strayed = judgement.has_strayed;
  checked.is_racy = judgement.is_racy();
  checked.needs = judgement.sought_needs;
  checked.lacks = judgement.sought_lacks;
  for (const model::Witnessed& each : judgement.findings) checked.findings.push_back(each.finding);
  for (const State& state : judgement.found_states())
    checked.states.push_back({question.spell(state), 0, question.meets_condition(state)});
  checked.flags = judgement.flags;
  checked.executions = judgement.executions;
}

// The model has no meaning for something that the test does.
bool is_outside_model(const Unknown& gap) {
  return gap.reason == Unknown::Reason::kNotTheKernels ||
         gap.reason == Unknown::Reason::kGracePeriod;
}

Expectation::Answer answer(const model::Judgement& judgement, const Test& test,
                           Expectation::Of of) {
  using enum Expectation::Answer;
  if (of == Expectation::Of::kHangs)
    return judgement.find(Finding::Cause::kEndlessLoop) == nullptr ? kFalse : kTrue;
  if (of == Expectation::Of::kCondition)
    return judgement.always_deadlocks() ? kDeadlock
                                        : answer_for(judgement.observation(test.question));
  const auto is_race = [](const Flag& flag) { return flag.is_race || flag.name.ends_with("race"); };
  return std::ranges::any_of(judgement.flags, is_race) ? kTrue : kFalse;
}

model::Judgement judge_for(const Expectation& expectation, const Test& test,
                           const ModelChoice& choice, const model::Effort& effort) {
  if (choice.replays_source) return judge_source_code(test, "", effort).judgement;
  return model::judge(choice.decode(test, effort), *choice.model,
                      expectation.of != Expectation::Of::kCondition, effort);
}

// `known` is the judgement of `asked`, which need not be made again.
void verify(const Expectation& expectation, const Test& test, const ModelChoice& asked,
            const model::Judgement& known, const Allowance& effort, Checked& checked) {
  try {
    const ModelChoice choice = choose_model(test, expectation.model, {}, {});
    if (!choice.refusal.empty()) throw Error(choice.refusal);
    const bool is_the_same = choice.model == asked.model && checked.features.empty() &&
                             choice.arch == asked.arch && !asked.knows_cpu;
    const model::Judgement judgement =
        is_the_same ? known : judge_for(expectation, test, choice, effort());
    // A question that the checker cannot take up is an error, and one that it cannot finish fails.
    const std::optional<Unknown>& gap = judgement.gap();
    if (gap && !gap->is_limit() && judgement.found_states().empty() && judgement.findings.empty()) {
      throw Error(
          fmt::format("what {} allows is unknown, because {}", choice.model->name, describe(*gap)));
    }
    // What has been found stands, whatever else was not explored.
    const Expectation::Answer found = answer(judgement, test, expectation.of);
    const bool is_refuted =
        found != expectation.answer &&
        (found == Expectation::Answer::kSometimes || found == Expectation::Answer::kTrue);
    checked.expected.push_back({choice.model->name, expectation.answer, found, expectation.of,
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
  if (const std::optional<Unknown> why = promised.why_no_verdict()) checked.promise_note = *why;
  if (promised.has_only_examples) checked.promise_note = Checked::Excuse::kTooManyStates;
  if (promised.is_racy().value_or(false)) checked.promise_note = Checked::Excuse::kRace;
  if (checked.promise_note) return;
  for (const State& state : machine.found_states()) {
    if (!promised.all_states()->contains(state))
      checked.broken.push_back(test.question.spell(state));
  }
  if (checked.broken.empty() && machine.all_states() == nullptr)
    checked.promise_note = Checked::Excuse::kIncomplete;
}

model::Judgement check_source_code(const Test& test, const Selection& selection,
                                   const CheckRequest& request, const Allowance& effort,
                                   Checked& checked) {
  checked.model = kSourceModel;
  if (test.structure() != nullptr) {
    check_structure(test, structure::source_backend(selection.compiler), selection, request,
                    checked);
    return {};
  }
  SourceVerdict verdict =
      judge_source_code(test, selection.compiler, effort(), [&](const ExplorationCounts& counts) {
        if (request.show_progress) request.show_progress(checked.name, counts);
      });
  checked.compiler = verdict.compiler;
  checked.details = std::move(verdict.details);
  checked.thread_names.resize(test.threads.size());
  checked.thread_names.emplace_back("main");
  for (const Warning& warning : verdict.warnings)
    checked.warnings.push_back(warning.in(checked.file));
  record(verdict.judgement, test, checked);
  return std::move(verdict.judgement);
}

// Beside the verdict on its compiled code, which stands even if this cannot be had.
Checked second_verdict(const Test& test, const Selection& selection, const CheckRequest& request,
                       const Allowance& effort, Checked source) {
  try {
    check_source_code(test, selection, request, effort, source);
    source.warnings.clear();
  } catch (const Error& error) {
    source.model = kSourceModel;
    source.status = Status::kSkipped;
    source.message = error.in(source.file);
  }
  return source;
}

void verify_all(const Test& test, const Selection& selection, const CheckRequest& request,
                const ModelChoice& choice, const model::Judgement& judgement,
                const Allowance& effort, Checked& checked) {
  const bool is_chosen = !request.model.empty() || selection.arch.has_value();
  // What a test expects of a machine is for the code that it has without --compiler.
  if (!selection.compiler.empty()) return;
  for (const Expectation& expectation : test.expectations) {
    // What a test expects of a machine is for its own mapping.
    const bool is_remapped = !selection.mappings.empty() && arch_of_model(expectation.model);
    if (!is_remapped && (!is_chosen || Path(expectation.model).stem() == checked.model))
      verify(expectation, test, choice, judgement, effort, checked);
  }
}

// Finds the test's `warnings` too, where that takes no more decoding.
void check_test(const Test& test, const Selection& selection, const CheckRequest& request,
                const Allowance& effort, Checked& checked,
                std::optional<std::vector<Warning>>& warnings) {
  checked.quantifier = test.question.quantifier;
  checked.source = test.source;
  checked.has_main = test.is_program();
  if (test.is_program()) warnings.emplace();
  checked.thread_names = test.thread_names();
  checked.stated = test.stated;
  checked.condition = test.question.spell(test.question.condition);
  ModelChoice choice = choose_model(test, request.model, selection.arch, selection.features,
                                    request.cat, selection.compiler);
  checked.model = choice.model->name;
  if (!choice.refusal.empty()) {
    checked.status = Status::kSkipped;
    checked.is_refused = true;
    checked.message = {choice.refusal};
    return;
  }
  if (choice.replays_source) {
    const model::Judgement judgement = check_source_code(test, selection, request, effort, checked);
    return verify_all(test, selection, request, choice, judgement, effort, checked);
  }
  const Checked start = test.native() ? checked : Checked{};
  const bool is_of_source = !choice.arch;
  if (!is_of_source) {
    checked.arch = choice.arch;
    checked.features = selection.features.value_or(Strings{});
  }
  if (test.structure() != nullptr) {
    const Target target = make_target(choice.arch, checked.features);
    return check_structure(
        test,
        structure::compiled_backend(*target.table, target.features, selection.compiler,
                                    *choice.model, choice.knows_cpu),
        selection, request, checked);
  }
  const model::Decoded decoded = choice.decode(test, effort());
  if (choice.compiled) {
    checked.compiler = choice.compiled->compiler();
    for (const Warning& warning : choice.compiled->library().warnings)
      checked.warnings.push_back(warning.in(checked.file));
  } else if (!warnings && decoded.subject && test.is_assembly() != is_of_source) {
    warnings = warnings_of(test, choice.code(), decoded);
  }
  const bool has_promise = choice.lowered && (!test.mapping.empty() || test.linux_kernel);
  const bool tests_compiler = choice.compiled && !test.native();
  const Allowance listing = [&] {
    model::Effort own = effort();
    if (!has_promise && !tests_compiler) own.most_states = request.most_states;
    return own;
  };
  const model::Judgement judgement = request.model.empty() && is_of_source
                                         ? judge_source(test, decoded, listing, choice.model)
                                         : model::judge(decoded, *choice.model, true, listing());
  checked.is_refused =
      request.asks_all_models && judgement.gap() && is_outside_model(*judgement.gap());
  if (checked.model != choice.model->name) {
    checked.too_large_for = std::exchange(checked.model, choice.model->name);
  }
  record(judgement, test, checked);
  if (checked.states.size() > request.most_states) keep_examples(checked);
  if (has_promise && !checked.states.empty()) check_promise(test, judgement, effort, checked);
  if (tests_compiler && !checked.states.empty())
    check_promise(choice.compiled->test(), judgement, effort, checked);
  if (request.explains && (!checked.states.empty() || !checked.findings.empty()))
    checked.explanation = model::explain(decoded, *choice.model, judgement, effort());
  verify_all(test, selection, request, choice, judgement, effort, checked);
  if (test.native() && request.model.empty() && !selection.arch)
    checked.of_source =
        std::make_shared<Checked>(second_verdict(test, selection, request, effort, start));
}

// `checked` has its name and file already.
void ask(const Test& test, const Asking& asking, const Allowance& effort, Checked& checked,
         std::optional<std::vector<Warning>>& warnings) {
  try {
    check_test(test, asking.selection, asking.request, effort, checked, warnings);
  } catch (const MissingPackage& missing) {
    checked.status = Status::kSkipped;
    checked.message = {missing.what()};
  } catch (const Error& error) {
    checked.status = Status::kError;
    checked.message = error.in(checked.file);
  }
}

void set_outcome(const std::string& outcome, Selected& selected) {
  try {
    if (selected.test->is_program() || selected.test->structure() != nullptr)
      throw Error("a program or a structure has no outcomes to ask about");
    ask_for_outcome(outcome, *selected.test);
  } catch (const Error& error) {
    selected.error = {std::string("--outcome: ") + error.what(), selected.file};
    selected.test.reset();
  }
}

std::vector<Checked> check_selected(Selected selected, const Selection& selection,
                                    const CheckRequest& request, const Allowance& effort) {
  if (selected.test && !request.outcome.empty()) set_outcome(request.outcome, selected);
  const std::optional<Test>& test = selected.test;
  Checked start;
  start.name = selected.name;
  start.file = selected.file;
  start.message = selected.error;
  start.status = test ? Status::kOk : Status::kError;
  start.is_of_outcome = !request.outcome.empty();
  std::optional<std::vector<Warning>> warnings;
  std::vector<Checked> results;
  for (const Asking& asking : askings_for(test, selection, request)) {
    Checked& checked = results.emplace_back(start);
    if (!request.archs.empty()) checked.arch = asking.selection.arch;
    if (test) ask(*test, asking, effort, checked, warnings);
  }
  if (request.asks_all_models && !std::ranges::all_of(results, &Checked::is_refused))
    std::erase_if(results, std::mem_fn(&Checked::is_refused));
  if (const Checked& first = results.front(); !request.archs.empty() && request.model.empty() &&
                                              first.status == Status::kOk && test->native()) {
    std::tie(start.has_main, start.quantifier, start.condition, start.thread_names) =
        std::tie(first.has_main, first.quantifier, first.condition, first.thread_names);
    const auto source =
        std::make_shared<Checked>(second_verdict(*test, selection, request, effort, start));
    for (Checked& checked : results) checked.source_beside = source;
  }
  if (!warnings) warnings = test ? warnings_of(*test) : std::vector<Warning>{};
  for (Checked& checked : results) {
    for (const Warning& warning : *warnings) checked.warnings.push_back(warning.in(selected.file));
  }
  return results;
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

void check_each(std::vector<Selected> selected, Selection selection, const CheckRequest& request,
                const std::function<void(std::vector<Checked>)>& take) {
  // Only a large search takes more threads, and those tend to be left when the rest have ended.
  const size_t threads = usable_threads();
  const Allowance effort = [&] {
    return model::Effort{selection.time_limit.value_or(model::Effort::kUsualSeconds), threads,
                         selection.unroll};
  };
  // It is copied for each question, so it should not hold every test's path or text.
  selection.paths.clear();
  selection.generated.clear();
  std::mutex mutex;
  std::map<size_t, std::vector<Checked>> early;  // done before one that comes first
  size_t taken = 0;
  parallel_for(selected.size(), threads, [&](size_t i) {
    // Moved, so that freeing it is shared out too.
    std::vector<Checked> results =
        check_selected(std::move(selected[i]), selection, request, effort);
    const std::lock_guard lock(mutex);
    early[i] = std::move(results);
    while (!early.empty() && early.begin()->first == taken) {
      ++taken;
      take(std::move(early.extract(early.begin()).mapped()));
    }
  });
}

std::vector<Checked> check_tests(const Selection& selection, const CheckRequest& request) {
  if (!request.model.empty()) model::model_named(request.model, request.cat);
  std::vector<Checked> all;
  check_each(select_tests(selection), selection, request,
             [&](std::vector<Checked> some) { std::ranges::move(some, std::back_inserter(all)); });
  return all;
}

}  // namespace fenceline
