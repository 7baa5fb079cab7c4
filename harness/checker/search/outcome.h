// What a candidate execution comes to: a final state, findings, or something that is not followed.
#pragma once

#include "checker/search/explorer.h"

namespace fenceline::model {

struct Outcome {
  std::optional<State> state{};  // if every thread has ended, and the filter lets it through
  std::vector<Finding> findings{};
  std::optional<Unknown> unknown{};
  bool is_real = true;  // as a Layout is
};

class OutcomeReader {
 public:
  explicit OutcomeReader(const Subject& subject) : subject_(subject) {}

  // Whether the execution hangs or races is not asked.
  [[nodiscard]] Outcome outcome_of(const Candidate& candidate) const;

 private:
  void note_stops(const Candidate& candidate, Outcome& outcome) const;
  void note_asserts(const Candidate& candidate, Outcome& outcome) const;
  void note_state(const Candidate& candidate, Outcome& outcome) const;

  const Subject& subject_;
};

void add_failure(const Failure& failure, Outcome& outcome);

}  // namespace fenceline::model
