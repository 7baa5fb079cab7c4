// Short ways to ask a model about a test.
#pragma once

#include "checker/search/judge.h"
#include "reporting/results/finding_text.h"
#include "support/parsing.h"
#include "support/reference.h"

namespace fenceline {

inline model::Judgement of_source(const Test& test, const std::string& name) {
  return model::judge(test, nullptr, model::model_named(name));
}

inline model::Judgement of_code(const Test& test, const Table& table,
                                const Features& features = {}) {
  const Lowered lowered = lower(test, table, features);
  return model::judge(test, &lowered, model::model_named(table.model));
}

// Empty if there is a verdict.
inline std::string why_unknown(const model::Judgement& judgement) {
  return judgement.why_no_verdict() ? describe(*judgement.why_no_verdict()) : "";
}

inline StateSet spelled(const Test& test, const model::Judgement& judgement) {
  if (judgement.why_no_verdict()) return {"unknown: " + why_unknown(judgement)};
  StateSet states;
  for (const State& state : judgement.found_states()) states.insert(test.question.spell(state));
  return states;
}

}  // namespace fenceline
