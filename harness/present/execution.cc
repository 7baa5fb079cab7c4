#include "present/execution.h"

#include <algorithm>

#include "check/court.h"
#include "results/standing.h"
#include "search/explain.h"

namespace fenceline {
namespace {

Sketch explained(const Test& test, const std::string& model, const std::string& arch,
                 const Strings& features) {
  constexpr double kSeconds = 0.25;
  const Court court = convene(test, model, arch, features);
  if (!court.refusal.empty()) return {};
  const model::Effort effort{kSeconds};
  const model::Decoded decoded = court.decode(test, effort);
  const model::Judgement judgement = model::judge(decoded, *court.model, false, effort);
  return model::explain(decoded, *court.model, judgement, {kSeconds}).sketch;
}

}  // namespace

Sketch execution_of(const TestResult& result, const std::optional<Test>& source) {
  if (!source || source->native || !result.chosen_compiler.empty()) return result.execution;
  if (result.allowed.empty() || result.quantifier == Quantifier::kNone) return {};
  try {
    Test test = *source;
    test.mapping = result.mapping;
    Sketch sketch = explained(test, "", result.arch, result.features);
    const Standing standing = standing_of(result);
    const bool is_ruled_out = standing == Standing::kForbidden || standing == Standing::kViolated;
    const bool has_cycle = std::ranges::any_of(sketch.edges, &Sketch::Edge::is_in_cycle);
    // Where the machine's model allows what the kernel's forbids, the kernel's has the reason.
    return is_ruled_out && !has_cycle && result.source_model == "lkmm"
               ? explained(test, "lkmm", "", {})
               : sketch;
  } catch (const Error& error) {
    return {std::string("No execution can be shown: ") + error.what() + "."};
  }
}

}  // namespace fenceline
