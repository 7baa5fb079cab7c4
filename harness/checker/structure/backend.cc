#include "checker/structure/backend.h"

#include "checker/search/binary.h"

namespace fenceline::structure {
namespace {

// A test whose states are the run's histories.
Test test_for(const Test& structure, const ScenarioRun& run) {
  Structure own = *structure.structure();
  own.run = run;
  NativeCode code = *structure.native();
  code.structure = std::make_shared<Structure>(std::move(own));
  code.has_after = true;
  Test test = structure;
  test.kind = std::make_shared<NativeCode>(std::move(code));

  const Scenario& scenario = run.scenario;
  std::vector<Invocations> parts = scenario.threads;
  if (run.mode != ScenarioRun::Mode::kAtOnce) parts = {scenario.racing()};
  parts.push_back(scenario.after);
  test.threads.assign(parts.size(), {});
  Question& question = test.question;
  for (int part = 0; part < std::ssize(parts); ++part) {
    for (const Invocation& call : parts[part]) {
      const Strings& registers = structure.structure()->operations[call.operation].registers;
      for (size_t word = 0; word < run.words_of_call(); ++word)
        question.observed.push_back(
            {part, word > 0 && word <= registers.size() ? registers[word - 1] : ""});
    }
  }
  question.shown = static_cast<int>(question.observed.size());
  if (run.sought.empty()) return test;
  question.quantifier = Quantifier::kExists;
  question.condition.kind = Formula::Kind::kAnd;
  for (int i = 0; i < question.shown; ++i)
    question.condition.operands.push_back(
        {.kind = Formula::Kind::kWithValue, .observable = i, .value = {run.sought[i]}});
  return test;
}

Explored explored_in(const model::Judgement& judgement) {
  Explored explored;
  for (const State& state : judgement.found_states()) {
    History& history = explored.histories.emplace_back();
    for (const Value& value : state) history.push_back(value.number);
  }
  for (const model::Witnessed& each : judgement.findings) explored.findings.push_back(each.finding);
  explored.gap = judgement.gap();
  return explored;
}

class SourceBackend : public Backend {
 public:
  SourceBackend(const Test& test, const std::string& command)
      : test_(test), program_(test, command) {
    compiler = program_.compiler();
    warnings = program_.built().warnings;
  }

  [[nodiscard]] std::unique_ptr<Backend> clone() const override {
    return std::make_unique<SourceBackend>(*this);
  }
  void try_orders(const OrderTrial& orders) override { program_.orders = orders; }

  Explored explore(const ScenarioRun& run, const model::Effort& effort, bool is_thorough) override {
    constexpr double kSecondsAfterFinding = 1;
    double patience = is_thorough ? std::min(kSecondsAfterFinding / effort.seconds, 0.5) : 0;
    // In turn, a call that waits only rules out that order.
    if (run.mode != ScenarioRun::Mode::kAtOnce) patience = 1;
    SourceVerdict verdict = program_.judge(test_for(test_, run), effort, patience);
    Explored explored = explored_in(verdict.judgement);
    explored.executions = verdict.details.counts.executions;
    explored.uses = std::move(verdict.uses);
    explored.details = std::move(verdict.details);
    return explored;
  }

 private:
  Test test_;
  SourceProgram program_;
};

class CompiledBackend : public Backend {
 public:
  CompiledBackend(std::shared_ptr<const Compiled> compiled, const model::Model& model,
                  bool knows_cpu)
      : compiled_(std::move(compiled)), model_(model), knows_cpu_(knows_cpu) {
    compiler = compiled_->compiler();
    warnings = compiled_->library().warnings;
  }

  [[nodiscard]] std::unique_ptr<Backend> clone() const override {
    return std::make_unique<CompiledBackend>(compiled_, model_, knows_cpu_);
  }

  Explored explore(const ScenarioRun& run, const model::Effort& effort, bool is_thorough) override {
    if (!binary_) binary_ = compiled_->binary(knows_cpu_);
    const auto binary =
        binary_->for_scenario(std::make_shared<Test>(test_for(compiled_->test(), run)),
                              run.mode != ScenarioRun::Mode::kAtOnce);
    const model::Judgement judgement = binary->judge(model_, true, effort);
    Explored explored = explored_in(judgement);
    explored.executions = judgement.executions.value_or(0);
    if (is_thorough && judgement.sought_exhibit) {
      Finding finding{Finding::Cause::kHistory};
      std::tie(finding.needs, finding.lacks) =
          std::tie(judgement.sought_needs, judgement.sought_lacks);
      explored.findings.push_back(finding);
      explored.explanation.push_back({finding, judgement.sought_exhibit->execution});
    }
    for (const model::Witnessed& each : judgement.findings) {
      if (is_thorough && each.view) explored.explanation.push_back({each.finding, each.view});
    }
    return explored;
  }

 private:
  std::shared_ptr<const Compiled> compiled_;
  const model::Model& model_;
  bool knows_cpu_;
  std::shared_ptr<const model::Binary> binary_;
};

}  // namespace

MakeBackend source_backend(const std::string& compiler) {
  return [=](const Test& test) { return std::make_unique<SourceBackend>(test, compiler); };
}

MakeBackend compiled_backend(const Table& table, const Features& features,
                             const std::string& compiler, const model::Model& model,
                             bool knows_cpu) {
  return [=, &table, &model](const Test& test) {
    return std::make_unique<CompiledBackend>(
        std::make_shared<Compiled>(test, table, features, compiler, true), model, knows_cpu);
  };
}

}  // namespace fenceline::structure
