#include "commands/triage/symptom.h"

#include "checker/search/explain.h"
#include "commands/convert/convert.h"
#include "frontend/load.h"
#include "ir/instruction.h"
#include "reporting/results/finding_text.h"

namespace fenceline {
namespace {

constexpr const char* kTestFile = "test.yaml";

Test read_back(const std::string& yaml) { return std::move(parse_tests(yaml, kTestFile).at(0)); }

size_t line_of(const Thread& thread, const EventView& event) {
  const auto is_it = [&](const AssemblyLine& line) { return line.where.line == event.where.line; };
  const auto found = std::ranges::find_if(thread.assembly, is_it);
  if (found == thread.assembly.end()) throw Error("an access in its cycle is of no instruction");
  return found - thread.assembly.begin();
}

void add_suspects(const ExecutionView& execution, const Edge& edge, Symptom& symptom) {
  const EventView& from = execution.events[edge.from];
  const EventView& to = execution.events[edge.to];
  const Thread& thread = symptom.test.threads[from.thread];
  const auto mnemonic = [&](size_t line) {
    const Instruction instruction = parse_instruction(thread.assembly[line].text);
    return (instruction.locked ? "lock " : "") + instruction.mnemonic;
  };
  Ordering ordering{from.thread, line_of(thread, from), line_of(thread, to)};
  ordering.first = mnemonic(ordering.from);
  ordering.second = mnemonic(ordering.to);
  ordering.relation = edge.name;
  ordering.rule = edge.rule;
  for (int between = edge.from + 1; between < edge.to; ++between) {
    const EventView& event = execution.events[between];
    if (event.thread == from.thread && event.kind == EventView::Kind::kFence)
      ordering.fences.push_back(lower_case(thread.assembly[line_of(thread, event)].text));
  }
  for (const std::string& fence : ordering.fences) symptom.suspects[{fence}].push_back(ordering);
  const auto letter = [](const EventView& event) {
    return event.kind == EventView::Kind::kRead ? 'R' : 'W';
  };
  const bool are_plain = from.sets.empty() && to.sets.empty();
  symptom.suspects[{"", edge.rule, are_plain ? std::string{letter(from), letter(to)} : ""}]
      .push_back(ordering);
}

// A fence between a load-reserve and its store-conditional could make that fail for ever.
bool is_inside_loop(const std::vector<AssemblyLine>& code, size_t place) {
  Strings labels;
  for (size_t i = 0; i < place; ++i) {
    if (code[i].is_label())
      labels.push_back(code[i].label() + (is_number(code[i].label()) ? "b" : ""));
  }
  return std::any_of(
      code.begin() + static_cast<long>(place), code.end(), [&](const AssemblyLine& line) {
        return !line.is_label() && std::ranges::any_of(parse_instruction(line.text).operands,
                                                       [&](const std::string& operand) {
                                                         return contains(labels, operand);
                                                       });
      });
}

}  // namespace

size_t Symptom::instructions() const {
  size_t count = 0;
  for (const Thread& thread : test.threads)
    count +=
        thread.assembly.size() - std::ranges::count_if(thread.assembly, &AssemblyLine::is_label);
  return count;
}

Test test_for_state(const Test& test, const std::string& state, const Target& target) {
  Test source = test;
  source.question.assertions.clear();
  if (test.is_portable())
    source = as_assembly_test(source, lower(test, *target.table, target.features));
  // The registers now have the machine's names, but each has kept its place in the state.
  Question& question = source.question;
  const Strings labelled = words(question.spell(State(question.observed.size())));
  const Strings values = words(state);
  if (values.size() != labelled.size()) throw Error("its stored state is not one of its test's");
  Strings parts;
  for (size_t i = 0; i < values.size(); ++i)
    parts.push_back(split(labelled[i], '=').front() + "=" +
                    split(split(values[i], '=').back(), ';')[0]);
  if (question.filter.kind != Formula::Kind::kTrue)
    parts.push_back("(" + question.spell(question.filter) + ")");
  question.quantifier = Quantifier::kNone;
  question.condition = question.filter = {};
  question.shown = 0;
  question.is_of_assertions = false;
  source.doc = source.source = "";
  source.tags.clear();
  source.weights.clear();
  source.expectations.clear();
  source.stated.reset();
  for (Thread& thread : source.threads) thread.name.clear();
  return read_back(to_yaml(source) + "forbidden: '" + join(parts, " /\\ ") + "'\n");
}

std::optional<Symptom> diagnose(const Test& test, const Target& target) {
  Symptom symptom{read_back(to_yaml(test))};
  const Lowered lowered = lower(symptom.test, *target.table, target.features);
  const model::Model& own = model::model_named(target.table->model);
  const model::Decoded decoded = model::decode(symptom.test, &lowered);
  const model::Judgement judgement = model::judge(decoded, own, true, {target.verdict_seconds});
  const std::optional<Observation> observation = judgement.observation(symptom.test.question);
  if (!observation) throw Error(describe(judgement.why_no_verdict().value_or(Unknown{})));
  if (observation != Observation::kNever) return std::nullopt;
  if (!judgement.findings.empty()) throw Error(describe(judgement.findings[0].finding));
  symptom.explanation = model::explain(decoded, own, judgement, {10 * target.verdict_seconds});
  const Exhibit& exhibit = symptom.explanation.at(0);
  const auto* forbidden = std::get_if<Exhibit::Forbidden>(&exhibit.claim);
  if (forbidden != nullptr && exhibit.execution) {
    symptom.axiom = forbidden->axiom;
    for (const Edge& edge : exhibit.cycle) {
      if (!edge.rule.empty()) add_suspects(*exhibit.execution, edge, symptom);
    }
  } else if (!std::holds_alternative<Exhibit::NoneAtAll>(exhibit.claim)) {
    throw Error("no execution with that state was found in time");
  }
  if (symptom.suspects.empty()) symptom.suspects[{.axiom = symptom.axiom}] = {};
  return symptom;
}

std::string full_fence(const Target& target) {
  return target.table->sequence({.operation = Operation::kFence, .order = Order::kOrdered}, false,
                                target.features);
}

Test with_fences(Test test, const std::vector<Ordering>& orderings, const Target& target) {
  std::set<std::pair<int, size_t>, std::greater<>> places;
  for (const Ordering& each : orderings) {
    size_t place = each.to;
    while (place > each.from && is_inside_loop(test.threads[each.thread].assembly, place)) --place;
    places.emplace(each.thread, place > each.from ? place : each.to);
  }
  for (const auto& [thread, place] : places) {
    std::vector<AssemblyLine>& code = test.threads[thread].assembly;
    code.insert(code.begin() + static_cast<long>(place), {full_fence(target)});
  }
  return test;
}

}  // namespace fenceline
