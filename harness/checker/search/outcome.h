// What a candidate execution comes to: a final state, findings, or something that is not followed.
#pragma once

#include <map>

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

  // There are several where what follows the threads depends on addresses. They last until the
  // next call. Whether the execution hangs or races is not asked.
  const std::vector<Outcome>& outcomes_of(const Candidate& candidate);

 private:
  void note_stops(const Candidate& candidate, Outcome& outcome) const;
  void note_asserts(const Candidate& candidate, Outcome& outcome) const;
  void note_state(const Candidate& candidate, const std::vector<Datum>& results_of_after,
                  Outcome& outcome) const;
  const std::vector<Ending>& endings_of(const Candidate& candidate);

  const Subject& subject_;
  std::vector<Outcome> outcomes_;
  // By all that the threads have left, since many executions leave the same.
  std::map<std::pair<std::vector<Datum>, Layout>, std::vector<Ending>> endings_;
};

void add_failure(const Failure& failure, Outcome& outcome);

}  // namespace fenceline::model
