#include "checker/search/explorer.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "base/parallel.h"

namespace fenceline::model {

bool Candidate::has_ended() const {
  return std::ranges::all_of(runners, [](const ThreadRunner& runner) {
    return runner.stop() == ThreadRunner::Stop::kEnd;
  });
}

bool Candidate::is_cut_short() const {
  return std::ranges::any_of(runners, [](const ThreadRunner& runner) {
    return runner.stop() == ThreadRunner::Stop::kBound ||
           (runner.stop() == ThreadRunner::Stop::kHalt &&
            std::holds_alternative<Unknown::Reason>(runner.why_halted()));
  });
}

bool Candidate::hangs() const {
  bool is_any_stuck = false;
  for (const ThreadRunner& runner : runners) {
    if (runner.stop() == ThreadRunner::Stop::kEnd) continue;
    if (!runner.is_stuck(execution)) return false;
    is_any_stuck = true;
  }
  return is_any_stuck;
}

Script Candidate::script() const {
  Script values(runners.size());
  for (const Event& event : execution.events) {
    if (event.is(tag::kRead)) values[event.thread].push_back(event.datum());
  }
  return values;
}

Explorer::Explorer(const Subject& subject, Evaluator& evaluator, const Effort& effort,
                   Options options)
    : evaluator_(evaluator), options_(std::move(options)), state_{{subject, effort}} {}

void Explorer::prepare() {
  static const Tags freeze = tag_named("FREEZE");
  const Subject& subject = state_.subject;
  const auto make_programs = [&](bool memory_has_pointers) {
    state_.programs.clear();
    for (const SubjectThread& thread : subject.threads)
      state_.programs.emplace_back(subject, thread, memory_has_pointers, state_.known.cuts.divided);
  };
  const bool has_pointers = state_.space.starts_with_pointers();
  make_programs(has_pointers);
  if (!has_pointers && std::ranges::any_of(state_.programs, &Program::stores_addresses))
    make_programs(true);
  guesser_.emplace(state_, traits_, options_.prunes,
                   options_.wanted != nullptr || options_.is_exhausted);
  accesses_.emplace(
      state_, static_cast<Search&>(*this),
      AccessBuilder::Options{tag::kSrcu | (freeze & evaluator_.model().tags),
                             options_.wanted == nullptr, options_.twins, options_.script});
  state_.execution = ExecutionGraph(
      {options_.prunes && traits_.is_coherent, options_.prunes && traits_.is_atomic});
  state_.layout = {};
  state_.waits.assign(state_.programs.size(), {});
  state_.guesses.clear();
  state_.runners.clear();
  depth_ = 0;
  for (const Program& program : state_.programs)
    state_.runners.emplace_back(program, state_.runners.size()).run(state_);
}

// A pass that guesses can find new values to guess, so passes repeat until one finds none. Other
// discoveries start the search again, as when accesses overlap in part and must be cut into pieces.
void Explorer::run_together(const std::vector<std::pair<Explorer*, Visit>>& team) {
  Discoveries known;
  for (bool is_first = true;;) {
    WorkShare::Tickets tickets;
    parallel_for(team.size(), team.size(), [&](size_t member) {
      team[member].first->pass(known, is_first, team.size() > 1 ? &tickets : nullptr,
                               team[member].second);
    });
    Discoveries all;
    for (const auto& [member, visit] : team) all.merge(member->state_.found);
    is_first = all.cuts != known.cuts || all.outdates(known);
    if (all.cuts != known.cuts) {
      all.written.clear();
    } else if (!is_first && (!all.has_guessed || all.written == known.written)) {
      return;
    }
    known = std::move(all);
  }
}

void Explorer::pass(const Discoveries& known, bool is_first, WorkShare::Tickets* tickets,
                    const Visit& visit) {
  state_.found = state_.known = known;
  is_first_pass_ = is_first;
  visit_ = &visit;
  share_ = WorkShare(tickets);
  try {
    if (is_first) prepare();
    explore();
  } catch (const Restart&) {
    if (tickets != nullptr) tickets->is_called_off = true;
  } catch (...) {
    if (tickets != nullptr) tickets->is_called_off = true;
    throw;
  }
}

void Explorer::explore() {
  constexpr long kStepsBetweenClocks = 128;
  if (++steps_ == options_.most_steps) throw Outgrown{};
  if (steps_ % kStepsBetweenClocks == 0) {
    if (share_.is_called_off()) throw Restart{};
    state_.effort.require_time();
  }
  share_.descend([&] { advance(); });
}

void Explorer::advance() {
  if (is_spinning_in_vain() || answer_a_question() || settle_a_guess()) return;
  if (const int thread = next_thread(); thread >= 0) {
    if (state_.runners[thread].step().access()) return accesses_->perform(thread);
    for (const int value : {0, 1})
      proceed(thread, {{value}}, ThreadRunner::Effect::kNone);  // a step::Either
    return;
  }
  // No thread can go on: each has ended, or waits. One that waits in vain ends this branch.
  bool some_wait = false;
  for (int thread = 0; thread < std::ssize(state_.runners); ++thread) {
    if (!state_.waits[thread].is_waiting) continue;
    if (!state_.may_come(thread, state_.waits[thread].cell)) return;
    some_wait = true;
  }
  if (some_wait) return break_deadlock();
  if (std::ranges::any_of(state_.programs, &Program::stores_in_loop)) note_contests();
  if (is_first_pass_ || !state_.guesses.empty())
    (*visit_)({state_.execution, state_.runners, state_.space, state_.layout, state_.has_strayed});
}

// Writes go first, so that fewer reads have to wait.
int Explorer::next_thread() const {
  int reader = -1;
  for (int thread = 0; thread < std::ssize(state_.runners); ++thread) {
    if (state_.runners[thread].stop() != ThreadRunner::Stop::kAccess) continue;
    if (!state_.runners[thread].step().reads()) return thread;
    if (reader >= 0) continue;
    const Wait& wait = state_.waits[thread];
    const auto is_new = [&](int write) { return write >= wait.declined; };
    if (!wait.is_waiting || std::ranges::any_of(state_.execution.cells[wait.cell].order, is_new))
      reader = thread;
  }
  return reader;
}

void Explorer::proceed(int thread, const Word& result, ThreadRunner::Effect effect) {
  ThreadRunner& runner = state_.runners[thread];
  if (depth_ == saved_.size()) saved_.push_back(runner);
  ThreadRunner& saved = saved_[depth_++] = runner;
  const size_t origins = state_.execution.origins.size();
  runner.resume(result, effect, state_);
  if (options_.wanted == nullptr || !guesser_->may_skip() ||
      truth_so_far(*options_.wanted, state_.subject, state_.runners) != false)
    explore();
  state_.execution.origins.resize(origins);
  std::swap(runner, saved);
  --depth_;
}

// The model is asked only where the search is about to fork, since that is where asking saves work.
bool Explorer::is_hopeless(int choices) {
  if (choices < 2) return false;
  share_.note_fork(choices);
  if (!share_.is_at_top() && guesser_->may_skip() && options_.is_exhausted &&
      options_.is_exhausted(state_.runners))
    return true;
  return options_.prunes && pruner_.seems_rejected(state_.execution, share_.is_at_top());
}

void Explorer::note_write(int event) {
  if (guesser_->may_cycle()) guesser_->note_values(event);
}

// Another branch has the executions in which a thread that spins leaves its loop instead.
bool Explorer::is_spinning_in_vain() {
  for (int thread = 0; thread < std::ssize(state_.runners); ++thread) {
    const ThreadRunner& runner = state_.runners[thread];
    if (runner.stop() != ThreadRunner::Stop::kSpin) continue;
    if (runner.spin().has_stores && options_.spinners != Spinners::kNone) {
      for (int index = runner.spin().first_event; index < state_.execution.size(); ++index) {
        const Event& event = state_.execution.events[index];
        if (event.thread == thread && event.is(tag::kWrite) && event.paired_read == Event::kNone)
          state_.found.repeated.insert(state_.execution.cells[event.cell].address);
      }
    } else if (options_.spinners == Spinners::kNone ||
               (options_.spinners == Spinners::kStuck && !runner.is_stuck(state_.execution))) {
      return true;
    }
  }
  return false;
}

// A write that is built after another but goes before it has raced with it.
void Explorer::note_contests() {
  std::optional<bool> is_allowed;
  for (const Cell& cell : state_.execution.cells) {
    if (std::ranges::is_sorted(cell.order) || state_.found.contested.contains(cell.address))
      continue;
    if (!is_allowed) is_allowed = !pruner_.is_rejected(state_.execution);
    if (*is_allowed) state_.found.contested.insert(cell.address);
  }
}

// Forks for each value of the address bits that some thread is waiting to know.
bool Explorer::answer_a_question() {
  const auto asking =
      std::ranges::find(state_.runners, ThreadRunner::Stop::kQuestion, &ThreadRunner::stop);
  if (asking == state_.runners.end()) return false;
  const auto thread = asking - state_.runners.begin();
  const ThreadRunner saved = *asking;
  const size_t origins = state_.execution.origins.size();
  const size_t decisions = state_.layout.decisions();
  const auto go_on = [&] {
    state_.runners[thread].run(state_);
    explore();
    state_.runners[thread] = saved;
    state_.execution.origins.resize(origins);
    state_.layout.undo_to(decisions);
  };
  const std::optional<Datum> open = state_.layout.resolve(saved.operand()).question;
  if (!open) {  // another thread has asked the same
    go_on();
  } else if (!is_hopeless(1 << std::popcount(open->doubt.bits))) {
    for_each_answer(*open, [&](uint64_t flips) {
      state_.layout.decide(*open, flips);
      go_on();
    });
  }
  return true;
}

void Explorer::break_deadlock() {
  if (!guesser_->may_cycle()) return;
  const Guesser::Guessers chosen = guesser_->choose();
  if (chosen.thread) return guess(*chosen.thread, false);
  for (const int thread : chosen.failing) {
    guess(thread, true);
    state_.waits[thread].must_succeed = state_.runners[thread].access().wrote == kNoRegister;
  }
  for (const int thread : chosen.failing) state_.waits[thread].must_succeed = false;
}

void Explorer::guess(int thread, bool must_fail) {
  state_.found.has_guessed = !guesser_->knows_all_values() && options_.script == nullptr;
  const Wait wait = state_.waits[thread];
  const ThreadRunner& runner = state_.runners[thread];
  const Cell& cell = state_.execution.cells[wait.cell];
  std::set<Datum> values = options_.script == nullptr
                               ? guesser_->values_for(cell)
                               : std::set{accesses_->scripted(thread).value_or(Datum{})};
  if (must_fail && runner.access().wrote == kNoRegister && cell.bytes == runner.access().type.bytes)
    values.erase(runner.input(1).part(0, cell.bytes));
  if (wait.must_succeed)
    std::erase_if(
        values, [&](const Datum& value) { return !state_.is_expected(thread, wait.cell, value); });
  if (values.empty() || is_hopeless(2)) return;
  state_.waits[thread] = {};
  state_.guesses.push_back({Event::kNone, wait.declined});
  for (const Datum& value : values) accesses_->read_value(thread, wait.cell, Event::kNone, value);
  state_.guesses.pop_back();
  state_.waits[thread] = wait;
}

// Forks for the first write that could fulfil an open guess: it does, or a later one must. The
// branch ends if no such write can come.
bool Explorer::settle_a_guess() {
  ExecutionGraph& execution = state_.execution;
  // NOLINTNEXTLINE(modernize-loop-convert): the search below adds guesses, and so moves these
  for (size_t number = 0; number < state_.guesses.size(); ++number) {
    const Guess guess = state_.guesses[number];
    const Event& read = execution.events[guess.read];
    if (read.reads_from != Event::kNone) continue;
    const std::optional<int> write = guesser_->fulfilment_of(guess);
    if (!write && !state_.may_come(read.thread, read.cell)) return true;
    if (!write) continue;
    execution.events[guess.read].reads_from = *write;
    guesser_->note_values(execution.size() - 1);
    if (!options_.prunes || !pruner_.is_rejected(execution)) explore();
    execution.events[guess.read].reads_from = Event::kNone;
    state_.guesses[number].declined = *write + 1;
    explore();
    state_.guesses[number] = guess;
    return true;
  }
  return false;
}

}  // namespace fenceline::model
