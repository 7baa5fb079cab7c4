// Whether reads that all wait can each be given a write that follows another of them.
#pragma once

#include <map>
#include <vector>

#include "checker/search/overtaking.h"

namespace fenceline::model {

struct Waiter {
  int thread;
  size_t step;
  int64_t address;
  LocationBits location;

  auto operator<=>(const Waiter&) const = default;  // NOLINT(modernize-use-nullptr): no 0 here
};

// Each such read takes its write from another waiter, so some of them form a ring. False only if
// the model forbids every ring that they could form.
class Rings {
 public:
  Rings(const Subject& subject, const std::vector<Program>& programs, Traits& traits)
      : subject_(subject), programs_(programs), traits_(traits) {}

  // `threads` is the most that any ring of the test can have.
  bool may_close(const std::vector<Waiter>& waiters, int threads);

 private:
  // What may follow one read.
  struct Future {
    LocationBits overtaking;
    Links links;
  };

  const Future& future_of(const Waiter& waiter, int threads);
  bool may_extend(const std::vector<Waiter>& waiters, std::vector<const Waiter*>& ring,
                  std::vector<Traits::Link>& links, int threads);

  const Subject& subject_;
  const std::vector<Program>& programs_;
  Traits& traits_;
  std::map<std::pair<int, size_t>, Future> futures_;  // by thread and step
  std::map<std::vector<Waiter>, bool> answers_;
};

}  // namespace fenceline::model
