// What the search may take for granted, learnt by asking the model about a few tiny executions.
#pragma once

#include <map>
#include <tuple>

#include "checker/cat/evaluator.h"

namespace fenceline::model {

// What a model forbids of the weakest accesses, it is taken to forbid of all; and links that
// each forbid load buffering are taken to forbid it together.
class Traits {
 public:
  explicit Traits(Evaluator& evaluator);

  // Each location's accesses agree with program order and one order of its writes.
  bool is_coherent = false;
  // And no other thread's write comes between the two halves of an update.
  bool is_atomic = false;

  // What lies between a read and a later write of its thread.
  struct Link {
    enum class Kind { kNone, kControl, kData, kAddress, kSameCell, kFence, kPick };

    Tags read = 0;  // 0 stands for the weakest accesses
    Tags write = 0;
    Kind kind = Kind::kNone;
    Tags fence = 0;

    auto operator<=>(const Link&) const = default;  // NOLINT(modernize-use-nullptr): no 0 here
  };

  // Whether up to that many threads may each read what the one before writes after its own read.
  bool allows_load_buffering(int threads, bool on_one_location, const Link& link);
  // The same of exactly these threads, each on a location of its own. No tag stands for another.
  bool allows_ring(const std::vector<Link>& links);

 private:
  bool allows(const Execution& execution);

  Evaluator& evaluator_;
  std::vector<Tags> weakest_;
  std::map<std::tuple<int, bool, Link>, bool> rings_;
  std::map<std::vector<Link>, bool> mixed_rings_;
};

}  // namespace fenceline::model
