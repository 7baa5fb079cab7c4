// All that a branch of the search changes, and puts back before the next branch is tried.
#pragma once

#include "checker/search/discoveries.h"
#include "checker/search/thread_runner.h"

namespace fenceline::model {

// The values that each thread reads, in order.
using Script = std::vector<std::vector<Datum>>;

// A read that is to take a write which has not been made yet. Its thread stands still meanwhile.
struct Wait {
  bool is_waiting = false;
  int cell = 0;
  // The events that existed when it chose to wait. Other branches of the search give it the writes
  // among those, so taking one now would build the same execution twice.
  int declined = 0;
  bool must_succeed = false;  // another branch has all the executions in which this cas fails
};

// A read that was given a value but no write, because every thread was waiting. The execution
// counts only if another thread later writes that value to its cell, which fulfils the guess.
struct Guess {
  int read;      // the event
  int declined;  // as in the Wait that it ended
};

struct SearchState : Surroundings {
  std::vector<Program> programs{};
  std::vector<ThreadRunner> runners{};
  std::vector<Wait> waits{};  // by thread
  std::vector<Guess> guesses{};
  // These two only grow: what was known when this pass began, and that with what it has found.
  Discoveries known{}, found{};

  // Whether a thread other than `thread` may still write the cell.
  [[nodiscard]] bool may_come(int thread, int cell) const {
    const LocationBits location = location_bit(execution.cells[cell].location);
    for (int other = 0; other < std::ssize(runners); ++other) {
      if (other != thread && (runners[other].may_write() & location) != 0) return true;
    }
    return false;
  }

  // Of a cas: whether it may succeed if it reads that.
  [[nodiscard]] bool is_expected(int thread, int cell, const Datum& value) const {
    const int bytes = runners[thread].access().type.bytes;
    return execution.cells[cell].bytes < bytes ||
           is_equal(value, runners[thread].input(1).part(0, bytes)) != Datum{};
  }
};

}  // namespace fenceline::model
