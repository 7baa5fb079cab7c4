#include "reporting/figures/execution.h"

#include <algorithm>

#include "checker/model_choice.h"
#include "checker/search/explain.h"
#include "reporting/results/explanation_text.h"
#include "reporting/results/standing.h"

namespace fenceline {
namespace {

Sketch explained(const Test& test, const std::string& model, std::optional<Arch> arch,
                 const Strings& features) {
  constexpr double kSeconds = 0.25;
  const ModelChoice choice = choose_model(test, model, arch, features);
  if (!choice.refusal.empty()) return {};
  const model::Effort effort{kSeconds};
  const model::Decoded decoded = choice.decode(test, effort);
  const model::Judgement judgement = model::judge(decoded, *choice.model, false, effort);
  return sketch_of(model::explain(decoded, *choice.model, judgement, {kSeconds}),
                   choice.model->name);
}

}  // namespace

Sketch execution_of(const TestResult& result, const std::optional<Test>& source) {
  if (!source || source->native() || !result.chosen_compiler.empty()) return result.execution;
  if (result.allowed.empty() || result.quantifier == Quantifier::kNone) return {};
  try {
    Test test = *source;
    test.mapping = result.mapping;
    Sketch sketch = explained(test, "", arch_named(result.arch), result.features);
    const Standing standing = standing_of(result);
    const bool is_ruled_out = standing == Standing::kForbidden || standing == Standing::kViolated;
    const bool has_cycle = std::ranges::any_of(sketch.edges, &Sketch::Edge::is_in_cycle);
    // Where the machine's model allows what the kernel's forbids, the kernel's has the reason.
    return is_ruled_out && !has_cycle && result.source_model == kKernelModel
               ? explained(test, kKernelModel, {}, {})
               : sketch;
  } catch (const Error& error) {
    return {std::string("No execution can be shown: ") + error.what() + "."};
  }
}

}  // namespace fenceline
