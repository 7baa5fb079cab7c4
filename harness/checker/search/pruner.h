// Tells when a branch of the search can lead to nothing that is wanted.
#pragma once

#include "checker/cat/evaluator.h"
#include "checker/search/thread_runner.h"

namespace fenceline::model {

class Pruner {
 public:
  explicit Pruner(Evaluator& evaluator) : evaluator_(evaluator) {}

  // Whether the part that is built breaks an axiom which no further event could mend.
  bool is_rejected(const Execution& execution);
  // The same, but the model is asked ever less often while it rejects nothing. With `must_ask`, the
  // answer does not depend on earlier ones.
  bool seems_rejected(const Execution& execution, bool must_ask);

 private:
  Evaluator& evaluator_;
  long forks_unasked_ = 0;
  long asked_in_vain_ = 0;  // in a row
};

// Nothing until the registers that the formula is about have their last values.
std::optional<bool> truth_so_far(const Formula& formula, const Subject& subject,
                                 const std::vector<ThreadRunner>& runners);

}  // namespace fenceline::model
