#include "commands/campaign/hunting.h"

#include <fmt/format.h>

#include "base/parallel.h"
#include "checker/structure/survey.h"
#include "codegen/compile/repertoire_source.h"
#include "ir/arch.h"
#include "reporting/results/finding_text.h"
#include "reporting/results/scenario_text.h"

namespace fenceline {
namespace {

Question question_of(const Repertoire& repertoire, const Structure& structure, int after) {
  Question question;
  question.legends = {"some sequential order gives the results"};
  size_t most = 0;
  for (const Scenario& scenario : repertoire.scenarios) {
    question.legends.push_back(scenario_line(scenario, structure, {}, "%"));
    most = std::max<size_t>(most, std::ranges::count(question.legends.back(), '%'));
  }
  for (size_t i = 0; i <= std::min(most, kMostShownResults); ++i)
    question.observed.push_back({after, fmt::format("r{}", i)});
  question.shown = static_cast<int>(question.observed.size());
  question.quantifier = Quantifier::kForbidden;
  question.condition = {.kind = Formula::Kind::kNot,
                        .operands = {{.kind = Formula::Kind::kWithValue}}};
  return question;
}

Test hunting_test_by(const structure::MakeBackend& make_backend, const Test& structure,
                     const Target& target, int threads) {
  const model::Effort effort{structure::kUsualSurveySeconds, usable_threads(), target.unroll};
  structure::Survey survey(structure, make_backend, effort);
  Repertoire repertoire{
      .scenarios = {}, .allowed = {}, .is_anonymous = survey.habits().is_anonymous};
  try {
    for (const auto& specification : survey.specifications(threads, effort)) {
      for (const structure::Specification::Key& key : specification->keys())
        repertoire.allowed.push_back(hash_of_key(repertoire.scenarios.size(), key));
      repertoire.scenarios.push_back(specification->scenario());
    }
  } catch (const structure::Examined& wrong) {
    throw Error(fmt::format("even on one thread, it can {} in {}; fenceline check says more",
                            deed_of(wrong.explored.findings.at(0)),
                            scenario_line(wrong.failure.scenario, *survey.test().structure())));
  }
  std::ranges::sort(repertoire.allowed);
  Test test = survey.test();
  Structure own = *test.structure();
  test.threads.assign(threads + 1, {});
  test.question = question_of(repertoire, own, threads);
  own.repertoire = std::make_shared<Repertoire>(std::move(repertoire));
  NativeCode code = *test.native();
  code.has_after = true;
  code.structure = std::make_shared<Structure>(std::move(own));
  test.kind = std::make_shared<NativeCode>(std::move(code));
  return test;
}

}  // namespace

Test hunting_test(const Test& structure, const Target& target, int threads) {
  // The source's checker is the quicker, and the other follows more kinds of code.
  std::optional<Unknown> why;
  for (const bool is_source : {true, false}) {
    if (is_source && target.table->arch != host_arch()) continue;
    try {
      return hunting_test_by(
          is_source ? structure::source_backend(target.compiler)
                    : structure::compiled_backend(*target.table, target.features, target.compiler,
                                                  model::model_named(target.table->model), true),
          structure, target, threads);
    } catch (const Unknown& unknown) {
      why = unknown;
    }
  }
  throw Error("what its calls give on one thread is unknown, because " + describe(*why));
}

}  // namespace fenceline
