#include "checker/search/guesser.h"

#include <algorithm>

namespace fenceline::model {

Guesser::Guesser(SearchState& state, Traits& traits, bool prunes, bool wants_to_skip)
    : state_(state),
      traits_(traits),
      prunes_(prunes),
      rings_(state.subject, state.programs, traits) {
  const Subject& subject = state.subject;
  int writing_elsewhere = 0;
  bool has_branch = false;
  bool stores_only_constants = true;
  for (const Program& program : state.programs) {
    cycle_length_ += program.writes_after_reading ? 1 : 0;
    writing_elsewhere += program.writes_elsewhere_after_reading ? 1 : 0;
    has_branch = has_branch || program.has_branch;
    stores_only_constants = stores_only_constants && program.copies_to == 0;
  }
  may_cycle_ = writing_elsewhere > 1
                   ? !prunes || traits.allows_load_buffering(cycle_length_, false, {})
                   : traits.allows_load_buffering(cycle_length_, true, {});
  // Executions that are left out teach no values, so all must be known from the start.
  const bool are_known = stores_only_constants && state.known.cuts.divided == 0 &&
                         (!has_branch || subject.is_kernel_source);
  may_skip_ = wants_to_skip && (!may_cycle_ || are_known);
  // The kernel's model has no rule against a cycle but its axioms, which know that compilers can
  // break a dependency.
  guesses_constants_ =
      (subject.is_kernel_source && has_branch) || may_skip_ || (are_known && !has_branch);
  knows_values_ = are_known && guesses_constants_;
}

// A cycle runs through waiting reads, so it needs one that a later write of its thread may pass. If
// all are for locks, each takes a release, which may be what stops that. If only a cas that fails
// is weak enough, some such cas must fail.
Guesser::Guessers Guesser::choose() {
  static const Tags unlock = tag_named("UL") | tag_named("REL") | tag_named("RELEASE") | tag::kA;
  const auto is_loose = [&](Tags read, Tags write) {
    return !prunes_ || cycle_length_ < 2 ||
           traits_.allows_load_buffering(cycle_length_, false, {read, write});
  };
  Guessers chosen;
  bool may_be_cycle = false;
  for (int thread = static_cast<int>(state_.runners.size()); thread-- > 0;) {
    if (!state_.waits[thread].is_waiting) continue;
    const ThreadRunner& runner = state_.runners[thread];
    const step::Access& access = runner.access();
    const bool is_cas = access.operation == Operation::kCas;
    const bool is_blocking = is_cas && access.is_on_lock && !access.is_try_lock;
    may_be_cycle = may_be_cycle || !is_blocking || is_loose(access.tags.read, unlock);
    const auto is_passed = [&](Tags read) {
      return std::ranges::any_of(state_.programs[thread].write_kinds, [&](const auto& kind) {
        return runner.step_number() <= kind.second && is_loose(read, kind.first);
      });
    };
    if (is_passed(access.tags.read)) chosen.thread = thread;
    if (is_cas && !is_blocking && !state_.waits[thread].must_succeed &&
        is_passed(access.tags.failed_read))
      chosen.failing.push_back(thread);
  }
  return may_be_cycle && (chosen.thread || !chosen.failing.empty()) && may_overtake() ? chosen
                                                                                      : Guessers{};
}

bool Guesser::may_overtake() {
  // Pieces may have orders of their own.
  if (!prunes_ || state_.known.cuts.divided != 0) return true;
  std::vector<Waiter> waiters;
  for (int thread = 0; thread < std::ssize(state_.runners); ++thread) {
    if (!state_.waits[thread].is_waiting) continue;
    const Cell& cell = state_.execution.cells[state_.waits[thread].cell];
    waiters.push_back(
        {thread, state_.runners[thread].step_number(), cell.address, location_bit(cell.location)});
  }
  return rings_.may_close(waiters, cycle_length_);
}

std::set<Datum> Guesser::values_for(const Cell& cell) const {
  const auto known = state_.known.written.find(cell.address);
  std::set<Datum> values = known == state_.known.written.end() ? std::set<Datum>{} : known->second;
  if (!guesses_constants_) return values;
  const LocationBits location = location_bit(cell.location);
  const auto copies_here = [&](const Program& each) { return (each.copies_to & location) != 0; };
  const LocationBits sources =
      std::ranges::any_of(state_.programs, copies_here) ? ~LocationBits{0} : location;
  for (const Program& program : state_.programs) {
    for (const auto& [targets, value] : program.stored_constants) {
      if ((targets & sources) != 0) values.insert(value.part(0, cell.bytes));
    }
  }
  return values;
}

std::optional<int> Guesser::fulfilment_of(const Guess& guess) const {
  const Event& read = state_.execution.events[guess.read];
  for (int index = guess.declined; index < state_.execution.size(); ++index) {
    const Event& event = state_.execution.events[index];
    if (event.is(tag::kWrite) && event.cell == read.cell && event.datum() == read.datum() &&
        event.thread != read.thread)
      return index;
  }
  return std::nullopt;
}

// While a guess is unfulfilled, whatever is written may have been computed from it, and a value
// noted then could go on to justify itself.
void Guesser::note_values(int newest) {
  const Execution& execution = state_.execution;
  const std::vector<Guess>& guesses = state_.guesses;
  const auto is_open = [&](const Guess& guess) {
    return execution.events[guess.read].reads_from == Event::kNone;
  };
  if (std::ranges::any_of(guesses, is_open)) return;
  for (int index = guesses.empty() ? newest : guesses[0].read; index <= newest; ++index) {
    const Event& event = execution.events[index];
    if (event.is(tag::kWrite) && !event.is(tag::kInitial))
      state_.found.written[execution.cells[event.cell].address].insert(event.datum());
  }
}

}  // namespace fenceline::model
