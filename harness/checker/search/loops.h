// Tells a thread's loops apart: one that has come round to where it was only spins, and leaving it
// later gives nothing that leaving it sooner does not. Any other has its rounds counted.
//
//     while (!load(flag)) {}                    spins, and is judged exactly
//     while (!load(flag)) n = (n + 1) % 8;      so does this, after eight rounds
//     while (!load(flag)) n++;                  is followed only up to the bound
//     for (i = 0; i < 1000; i++) n += i;        depends on no other thread, and has no bound
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "checker/decode/byte_store.h"

namespace fenceline::model {

class Loops {
 public:
  // How often a thread has done each of these so far.
  struct Tally {
    int writes = 0;
    int repeats = 0;   // stores that changed nothing
    int bad_luck = 0;  // store-conditionals and weak cas that failed for no reason
    int choices = 0;   // branches that another thread had a say in
  };
  // A thread at the top of a loop.
  struct Snapshot {
    Tally tally;
    int events = 0;
    std::vector<Word> values{};  // all that it may still use
  };
  // The part that would repeat.
  struct Spin {
    int first_event = 0;
    bool had_bad_luck = false;
    bool has_stores = false;
  };
  struct Round {
    std::optional<Spin> spin{};
    int contended = 0;  // how many of the loop's rounds so far have had choices
  };

  void enter(int label, Snapshot now);
  Round come_round(int label, Snapshot now, const Execution& execution);

 private:
  struct Loop {
    int label = 0;
    std::shared_ptr<const Snapshot> last;
    // At the last round whose number was a power of two, as in Brent's way of finding cycles.
    std::shared_ptr<const Snapshot> checkpoint;
    uint64_t rounds = 0;
    int contended = 0;
  };

  std::vector<Loop> loops_;
};

}  // namespace fenceline::model
