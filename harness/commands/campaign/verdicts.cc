#include "commands/campaign/verdicts.h"

#include "checker/schedules/schedules.h"
#include "checker/search/explain.h"
#include "checker/search/judge.h"
#include "reporting/results/explanation_text.h"
#include "reporting/results/finding_text.h"

namespace fenceline {
namespace {

std::string why_not_whole(const model::Judgement& judgement) {
  if (judgement.gap()) return describe(*judgement.gap());
  if (judgement.has_only_examples) return describe(Unknown{Unknown::Reason::kStates});
  if (judgement.has_made_up_numbers) return describe(Unknown{Unknown::Reason::kMadeUpNumber});
  return judgement.has_strayed ? kStrayingFails : "";
}

// The machine's model may use most of the time on larger and larger bounds. What is asked after it
// keeps to the bound that it came to, and has a share of its own.
model::Effort follow_up(const model::Effort& first, const model::Judgement& machine) {
  return {first.seconds / 2, 1, machine.is_bounded() ? std::optional(first.rounds) : first.unroll};
}

// A language's model promises nothing of a test that races, or that misuses a lock or RCU. Gives
// the states that are left, if they are known to be all.
std::optional<std::set<State>> apply_source_model(const Test& test, const std::string& name,
                                                  const model::Effort& effort,
                                                  const model::Judgement& machine,
                                                  TestResult& result) {
  const model::Judgement source =
      model::judge(test, nullptr, model::model_named(name), true, effort);
  if (source.always_deadlocks())
    throw Error(test.name + ": it would never end, because " + describe(*source.why_no_state));
  if (source.all_states() == nullptr || !source.flags.empty()) return std::nullopt;
  std::set<State> states = *source.all_states();
  if (machine.all_states() == nullptr) {
    result.model = name;
    result.model_note.clear();
    return states;
  }
  result.source_model = name;
  std::erase_if(states, [&](const State& state) { return !machine.all_states()->contains(state); });
  return states;
}

// With no `source_model`, the machine's alone.
model::Judgement judge_code(const Test& test, const model::Decoded& decoded, const Table& table,
                            const std::string& source_model, const model::Effort& effort,
                            runtime::Plan& plan, TestResult& result) {
  const model::Model& own = model::model_named(result.model = table.model);
  model::Judgement machine = model::judge(decoded, own, false, effort);
  const Finding* stray = machine.find(Finding::Cause::kOutOfBounds);
  if (stray != nullptr && !test.native())
    throw Error(test.name + ": " + describe(*stray) + ", which would spoil other iterations");
  result.model_note = why_not_whole(machine);
  const model::Effort rest = follow_up(effort, machine);
  const std::optional<std::set<State>> narrowed =
      source_model.empty() ? std::nullopt
                           : apply_source_model(test, source_model, rest, machine, result);
  const std::set<State>& allowed = narrowed ? *narrowed : machine.found_states();
  plan.allows_no_others = result.model_note.empty();
  if (allowed.empty()) return machine;
  const model::Judgement sequential =
      model::judge(decoded, model::model_named(kSequentialModel), false, rest);
  for (const State& state : allowed) {
    // An interleaving that was not explored might also reach it.
    runtime::Verdict verdict =
        sequential.all_states() != nullptr ? runtime::Verdict::kWeak : runtime::Verdict::kUnknown;
    if (sequential.found_states().contains(state)) verdict = runtime::Verdict::kSequential;
    plan.allowed.push_back({state, verdict});
    result.allowed.push_back({test.question.spell(state), 0, test.question.meets_condition(state),
                              verdict, test.question.fails_assertion(state)});
  }
  add_schedules(decoded, own, plan, rest);
  return machine;
}

}  // namespace

void add_verdicts(const Test& test, const Lowered& lowered, const Target& target,
                  runtime::Plan& plan, TestResult& result) {
  const model::Effort effort{target.verdict_seconds, 1, target.unroll};
  judge_code(test, model::decode(test, &lowered), *lowered.table,
             test.linux_kernel && test.mapping.empty() ? kKernelModel : "", effort, plan, result);
}

void add_verdicts(Compiled& compiled, const Target& target, runtime::Plan& plan,
                  TestResult& result) {
  const model::Effort effort{target.verdict_seconds, 1, target.unroll};
  const model::Decoded decoded = compiled.decode(effort);
  const Test& test = compiled.test();
  plan = compiled.plan();
  const model::Judgement machine = judge_code(test, decoded, *target.table,
                                              test.native() ? "" : kCppModel, effort, plan, result);
  if (machine.is_complete() && !machine.changes_globals) plan.globals = {};
  plan.tries_orders = test.native() && !plan.allows_no_others;
  if (!plan.allowed.empty() && test.question.quantifier != Quantifier::kNone) {
    const model::Model& own = model::model_named(target.table->model);
    result.execution =
        sketch_of(model::explain(decoded, own, machine, {effort.seconds / 4}), own.name);
  }
}

}  // namespace fenceline
