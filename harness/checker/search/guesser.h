// Load buffering: which reads must guess their values, and what they may guess.
//
//     r0 = load(x); store(y, 1)   |   r0 = load(y); store(x, 1)
//
// If both loads wait for a later write, neither thread can go on. Where the model allows such a
// cycle, one load guesses 1 and its thread goes on; the other thread's store then fulfils the
// guess. Only values that some execution wrote with no guess open are tried, so none is out of thin
// air.
#pragma once

#include "checker/search/rings.h"
#include "checker/search/search_state.h"

namespace fenceline::model {

class Guesser {
 public:
  // Who must guess when every thread waits. If there is no `thread`, one of the `failing` must, as
  // a cas that fails.
  struct Guessers {
    std::optional<int> thread{};
    std::vector<int> failing{};
  };

  // Unless it `prunes`, it takes the model to allow any cycle. `wants_to_skip` if the search would
  // like to leave out executions that can show nothing new.
  Guesser(SearchState& state, Traits& traits, bool prunes, bool wants_to_skip);

  // The test and the model may allow load buffering.
  [[nodiscard]] bool may_cycle() const { return may_cycle_; }
  // Executions that are left out would teach no value.
  [[nodiscard]] bool may_skip() const { return may_skip_; }
  [[nodiscard]] bool knows_all_values() const { return knows_values_; }

  Guessers choose();
  [[nodiscard]] std::set<Datum> values_for(const Cell& cell) const;
  // The first write from the guess's `declined` on that fulfils it.
  [[nodiscard]] std::optional<int> fulfilment_of(const Guess& guess) const;
  // Adds to the values that may be guessed, up to the `newest` event.
  void note_values(int newest);

 private:
  bool may_overtake();

  SearchState& state_;
  Traits& traits_;
  bool prunes_;
  Rings rings_;
  int cycle_length_ = 0;  // in threads, at most
  bool may_cycle_ = false;
  bool may_skip_ = false;
  bool guesses_constants_ = false;  // any that the code stores, even if only a guess leads there
  bool knows_values_ = false;       // those constants are all that can be written
};

}  // namespace fenceline::model
