// What a large search can still find, known without searching.
#pragma once

#include <optional>
#include <vector>

#include "checker/search/thread_runner.h"

namespace fenceline::model {

// False if the test has no events of the kinds that the flag is about.
bool may_be_raised(const Axiom& flag, const Model& model, const Subject& subject);

// True only if no thread can loop, divide or follow a pointer, and so crash or hang.
bool always_ends(const Subject& subject);

// Every state that the values in a test could make up, and which of those have been found.
class UnseenStates {
 public:
  // Nothing unless a state is all that an execution can show: no fault, no assert and no loop.
  static std::optional<UnseenStates> of(const Subject& subject);

  void note(const State& state);
  // Whether all the states that agree with the registers that are settled have been found.
  [[nodiscard]] bool is_exhausted(const std::vector<ThreadRunner>& runners) const;

 private:
  explicit UnseenStates(const Subject& subject) : subject_(&subject) {}

  [[nodiscard]] bool is_exhausted(const std::vector<ThreadRunner>& runners, size_t observable,
                                  size_t number) const;

  const Subject* subject_;
  std::vector<std::vector<int64_t>> values_;  // by observable
  std::vector<bool> is_found_;                // by a state's number, whose digits are its values
};

}  // namespace fenceline::model
