#include "search/explorer.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "base/parallel.h"

namespace fenceline::model {

bool Candidate::has_ended() const {
  return std::ranges::all_of(cores,
                             [](const Core& core) { return core.stop() == Core::Stop::kEnd; });
}

bool Candidate::is_cut_short() const {
  return std::ranges::any_of(cores, [](const Core& core) {
    return core.stop() == Core::Stop::kBound ||
           (core.stop() == Core::Stop::kHalt &&
            std::holds_alternative<Unknown::Reason>(core.why_halted()));
  });
}

bool Candidate::hangs() const {
  bool is_any_stuck = false;
  for (const Core& core : cores) {
    if (core.stop() == Core::Stop::kEnd) continue;
    if (!core.is_stuck(execution)) return false;
    is_any_stuck = true;
  }
  return is_any_stuck;
}

Script Candidate::script() const {
  Script values(cores.size());
  for (const Event& event : execution.events) {
    if (event.is(tag::kRead)) values[event.thread].push_back(event.datum());
  }
  return values;
}

Explorer::Explorer(const Subject& subject, Evaluator& evaluator, const Effort& effort,
                   Options options)
    : subject_(subject),
      evaluator_(evaluator),
      effort_(effort),
      options_(std::move(options)),
      traits_(evaluator),
      around_{subject, effort} {
  // A thread that fails may leave another waiting for it, and that must not hide the failure.
  if (subject.library && options_.spinners == Spinners::kNone) options_.spinners = Spinners::kStuck;
  if (!options_.prunes) traits_.is_coherent = traits_.is_atomic = false;
}

void Explorer::prepare() {
  const auto make_programs = [&](bool memory_has_pointers) {
    programs_.clear();
    for (const SubjectThread& thread : subject_.threads)
      programs_.emplace_back(subject_, thread, space_, memory_has_pointers);
  };
  const bool has_pointers = subject_.first_state ? subject_.first_state->has_pointers
                                                 : !subject_.test->escaping_locations().empty();
  make_programs(has_pointers);
  const auto stores_addresses = [](const Program& program) { return program.stores_addresses; };
  if (!has_pointers && std::any_of(programs_.begin(), programs_.end(), stores_addresses))
    make_programs(true);
  prepare_guessing();
  execution_ = {};
  origins_before_.clear();
  guesses_.clear();
  depth_ = 0;
  waits_.assign(programs_.size(), {});
  gathered_.assign(programs_.size(), {});
  cores_.clear();
  around_.heap = subject_.first_state ? subject_.first_state->heap : Heap{};
  around_.layout = subject_.first_state ? subject_.first_state->layout : Layout{};
  contended_.assign(programs_.size(), 0);
  for (int thread = 0; thread < std::ssize(programs_); ++thread) {
    for (int other = 0; other < std::ssize(programs_); ++other)
      contended_[thread] |= other == thread ? 0 : programs_[other].may_write[0];
    cores_.emplace_back(programs_[thread], thread).run(around_);
  }
}

void Explorer::prepare_guessing() {
  cycle_length_ = 0;
  int writing_elsewhere = 0;
  bool has_branch = false;
  bool stores_only_constants = true;
  for (const Program& program : programs_) {
    cycle_length_ += program.writes_after_reading ? 1 : 0;
    writing_elsewhere += program.writes_elsewhere_after_reading ? 1 : 0;
    has_branch = has_branch || program.has_branch;
    stores_only_constants = stores_only_constants && program.copies_to == 0;
  }
  may_cycle_ = writing_elsewhere > 1
                   ? !options_.prunes || traits_.allows_load_buffering(cycle_length_, false, {})
                   : traits_.allows_load_buffering(cycle_length_, true, {});
  // The kernel's model has no rule against a cycle but its axioms, which know that compilers can
  // break a dependency.
  guesses_constants_ = subject_.is_kernel_source && has_branch;
  // Executions that are left out teach no values, so all must be known from the start.
  const bool are_known = stores_only_constants && space_.divided == 0 && !subject_.first_state &&
                         (!has_branch || subject_.is_kernel_source);
  may_skip_ = (options_.wanted != nullptr || options_.has_no_news) && (!may_cycle_ || are_known);
  guesses_constants_ = guesses_constants_ || may_skip_ || (are_known && !has_branch);
  knows_values_ = are_known && guesses_constants_;
}

// A pass that guesses can find new values to guess, so passes repeat until one finds none. Other
// lessons start the search again, as when accesses overlap in part and must be cut into pieces.
void Explorer::run_together(const std::vector<std::pair<Explorer*, Visit>>& team) {
  const Subject& subject = team[0].first->subject_;
  if (subject.first_state && subject.first_state->failure) return;
  Lessons known;
  for (bool is_first = true;;) {
    Tickets tickets;
    parallel_for(team.size(), team.size(), [&](size_t member) {
      team[member].first->pass(known, is_first, team.size() > 1 ? &tickets : nullptr,
                               team[member].second);
    });
    Lessons all;
    for (const auto& [member, visit] : team) all.merge(member->learnt_);
    const bool has_new_cells = all.cuts != known.cuts || all.divided != known.divided;
    is_first = has_new_cells || all.outdates(known);
    if (has_new_cells) {
      all.written.clear();
      all.heap_cells.clear();
    } else if (!is_first && (!all.has_deadlocked || all.written == known.written)) {
      return;
    }
    known = std::move(all);
  }
}

void Explorer::pass(const Lessons& known, bool is_first, Tickets* tickets, const Visit& visit) {
  learnt_ = *(known_ = &known);
  space_.divided = known.divided;
  is_first_pass_ = is_first;
  visit_ = &visit;
  team_ = tickets_ = tickets;
  ticket_ = tickets == nullptr ? 0 : tickets->next++;
  branches_ = 0;
  width_ = 1;
  try {
    if (is_first) prepare();
    explore();
  } catch (const Abandoned&) {
    if (tickets != nullptr) tickets->is_over = true;
  } catch (...) {
    if (tickets != nullptr) tickets->is_over = true;
    throw;
  }
}

// Writes go first, so that fewer reads have to wait.
int Explorer::next_thread() const {
  int reader = -1;
  for (int thread = 0; thread < std::ssize(cores_); ++thread) {
    if (cores_[thread].stop() != Core::Stop::kAccess) continue;
    if (!is_reading(cores_[thread].step())) return thread;
    if (reader >= 0) continue;
    const Wait& wait = waits_[thread];
    const auto is_new = [&](int write) { return write >= wait.declined; };
    if (!wait.is_waiting || std::ranges::any_of(execution_.cells[wait.cell].order, is_new))
      reader = thread;
  }
  return reader;
}

// A cycle runs through waiting reads, so it needs one that a later write of its thread may pass. If
// all are for locks, each takes a release, which may be what stops that. If only a cas that fails
// is weak enough, some such cas must fail.
void Explorer::break_deadlock() {
  static const Tags unlock = tag_named("UL") | tag_named("REL") | tag_named("RELEASE") | tag::kA;
  int first = -1;
  std::vector<int> failing;
  bool may_be_cycle = false;
  for (int thread = static_cast<int>(cores_.size()); thread-- > 0;) {
    if (!waits_[thread].is_waiting) continue;
    const Step& step = cores_[thread].step();
    const bool is_cas = step.operation == Operation::kCas;
    const bool is_blocking = is_cas && step.is_on_lock && !step.is_try_lock;
    const auto is_loose = [&](Tags read, Tags write) {
      return !options_.prunes || cycle_length_ < 2 ||
             traits_.allows_load_buffering(cycle_length_, false, {read, write});
    };
    may_be_cycle = may_be_cycle || !is_blocking || is_loose(step.tags[0], unlock);
    const auto is_passed = [&](Tags read) {
      return std::ranges::any_of(programs_[thread].write_kinds, [&](const auto& kind) {
        return cores_[thread].step_number() <= kind.second && is_loose(read, kind.first);
      });
    };
    if (is_passed(step.tags[0])) first = thread;
    if (is_cas && !is_blocking && !waits_[thread].must_succeed && is_passed(step.tags[2]))
      failing.push_back(thread);
  }
  if (!may_be_cycle || (first < 0 && failing.empty()) || !may_overtake()) return;
  if (first >= 0) return guess(first, false);
  for (const int thread : failing) {
    guess(thread, true);
    waits_[thread].must_succeed = cores_[thread].step().wrote == Step::kNoResult;
  }
  for (const int thread : failing) waits_[thread].must_succeed = false;
}

bool Explorer::may_overtake() {
  // Pieces may have orders of their own.
  if (!options_.prunes || space_.divided != 0) return true;
  std::vector<Waiter> waiters;
  for (int thread = 0; thread < std::ssize(cores_); ++thread) {
    if (!waits_[thread].is_waiting) continue;
    const Cell& cell = execution_.cells[waits_[thread].cell];
    waiters.push_back(
        {thread, cores_[thread].step_number(), cell.address, location_bit(cell.location)});
  }
  return rings_.may_close(waiters, cycle_length_);
}

bool Explorer::may_come(int thread, int cell) const {
  const LocationBits location = location_bit(execution_.cells[cell].location);
  for (int other = 0; other < std::ssize(cores_); ++other) {
    if (other != thread && (cores_[other].may_write() & location) != 0) return true;
  }
  return false;
}

bool Explorer::fulfils(int write, const Guess& guess) const {
  const Event& read = execution_.events[guess.read];
  const Event& event = execution_.events[write];
  return event.is(tag::kWrite) && event.cell == read.cell && event.datum() == read.datum() &&
         event.thread != read.thread;
}

// Forks for the first write that could fulfil an open guess: it does, or a later one must. Says
// whether that has dealt with this branch, which also ends if no such write can come.
bool Explorer::settle_a_guess() {
  // NOLINTNEXTLINE(modernize-loop-convert): the search below adds guesses, and so moves these
  for (size_t number = 0; number < guesses_.size(); ++number) {
    const Guess guess = guesses_[number];
    const Event read = execution_.events[guess.read];
    if (read.reads_from != Event::kNone) continue;
    int write = guess.declined;
    while (write < execution_.size() && !fulfils(write, guess)) ++write;
    if (write == execution_.size()) {
      if (!may_come(read.thread, read.cell)) return true;
      continue;
    }
    execution_.events[guess.read].reads_from = write;
    note_values(execution_.size() - 1);
    evaluator_.start(execution_);
    if (!options_.prunes || evaluator_.broken_axiom(false) == nullptr) explore();
    execution_.events[guess.read].reads_from = Event::kNone;
    guesses_[number].declined = write + 1;
    explore();
    guesses_[number] = guess;
    return true;
  }
  return false;
}

std::optional<bool> Explorer::outcome_of(const Formula& formula) const {
  using Kind = Formula::Kind;
  const Question& question = subject_.test->question;
  if (formula.kind == Kind::kWithValue) {
    const Observable& item = question.observed[formula.observable];
    if (!item.is_register() || item.thread == std::ssize(cores_)) return std::nullopt;
    const int reg = subject_.threads[item.thread].results.at(formula.observable);
    const Word& word = cores_[item.thread].reg(reg);
    if ((!word.is_known() && !word.is_pointer()) || !cores_[item.thread].is_settled(reg))
      return std::nullopt;
    return question.holds(formula, space_.value_of(word.value, item.type), formula.value);
  }
  if (formula.kind == Kind::kNot) {
    const std::optional<bool> inner = outcome_of(formula.operands[0]);
    return inner ? std::optional(!*inner) : std::nullopt;
  }
  if (formula.kind != Kind::kAnd && formula.kind != Kind::kOr) return std::nullopt;
  const bool decisive = formula.kind == Kind::kOr;
  std::optional<bool> outcome = !decisive;
  for (const Formula& part : formula.operands) {
    const std::optional<bool> inner = outcome_of(part);
    if (inner == decisive) return decisive;
    if (!inner) outcome.reset();
  }
  return outcome;
}

void Explorer::explore() {
  constexpr long kStepsBetweenClocks = 128;
  constexpr double kWidthOfTop = 4096;
  if (++steps_ == options_.most_steps) throw Outgrown{};
  if (steps_ % kStepsBetweenClocks == 0) {
    if (team_ != nullptr && team_->is_over) throw Abandoned{};
    effort_.require_time();
  }
  const double width = width_;
  if (tickets_ == nullptr || width < kWidthOfTop) {
    advance();
  } else if (branches_++ == ticket_) {
    Tickets* tickets = std::exchange(tickets_, nullptr);
    advance();
    tickets_ = tickets;
    ticket_ = tickets->next++;
  }
  width_ = width;
}

// Another branch has the executions in which a thread that spins leaves its loop instead.
bool Explorer::is_spinning_in_vain() {
  for (int thread = 0; thread < std::ssize(cores_); ++thread) {
    const Core& core = cores_[thread];
    if (core.stop() != Core::Stop::kSpin) continue;
    if (core.spin().has_stores && options_.spinners != Spinners::kNone) {
      for (int index = core.spin().first_event; index < execution_.size(); ++index) {
        const Event& event = execution_.events[index];
        if (event.thread == thread && event.is(tag::kWrite) && event.paired_read == Event::kNone)
          learnt_.repeated.insert(execution_.cells[event.cell].address);
      }
    } else if (options_.spinners == Spinners::kNone ||
               (options_.spinners == Spinners::kStuck && !core.is_stuck(execution_))) {
      return true;
    }
  }
  return false;
}

// A write that is built after another but goes before it has raced with it.
void Explorer::note_contests() {
  std::optional<bool> is_allowed;
  for (const Cell& cell : execution_.cells) {
    if (std::ranges::is_sorted(cell.order) || learnt_.contested.contains(cell.address)) continue;
    if (!is_allowed) {
      evaluator_.start(execution_);
      is_allowed = evaluator_.broken_axiom(false) == nullptr;
    }
    if (*is_allowed) learnt_.contested.insert(cell.address);
  }
}

// Forks for each value of the address bits that some thread is waiting to know.
bool Explorer::answer_a_question() {
  const auto asking = std::ranges::find(cores_, Core::Stop::kQuestion, &Core::stop);
  if (asking == cores_.end()) return false;
  const auto thread = asking - cores_.begin();
  const Core saved = *asking;
  const size_t origins = execution_.origins.size();
  const Heap::Mark mark = around_.heap.mark();
  const size_t decisions = around_.layout.decisions();
  const auto go_on = [&] {
    cores_[thread].run(around_);
    explore();
    cores_[thread] = saved;
    execution_.origins.resize(origins);
    around_.heap.undo_to(mark);
    around_.layout.undo_to(decisions);
  };
  const std::optional<Datum> open = around_.layout.resolve(saved.operand()).question;
  if (!open) {  // another thread has asked the same
    go_on();
  } else if (!is_hopeless(1 << std::popcount(open->doubt.bits))) {
    for_each_answer(*open, [&](uint64_t flips) {
      around_.layout.decide(*open, flips);
      go_on();
    });
  }
  return true;
}

void Explorer::halt(int thread, const Halt& why, const Word& operand) {
  const Core saved = cores_[thread];
  cores_[thread].halt(why, operand);
  explore();
  cores_[thread] = saved;
}

void Explorer::advance() {
  if (is_spinning_in_vain() || answer_a_question()) return;
  if (settle_a_guess()) return;
  if (const int thread = next_thread(); thread >= 0) {
    perform(thread);
    return;
  }
  // No thread can go on: each has ended, or waits. One that waits in vain ends this branch.
  bool some_wait = false;
  for (int thread = 0; thread < std::ssize(cores_); ++thread) {
    if (!waits_[thread].is_waiting) continue;
    if (!may_come(thread, waits_[thread].cell)) return;
    some_wait = true;
  }
  if (!some_wait) {
    if (std::ranges::any_of(programs_, &Program::stores_in_loop)) note_contests();
    if (is_first_pass_ || !guesses_.empty())
      (*visit_)({execution_, cores_, space_, around_.heap, around_.layout, around_.has_strayed});
  } else if (may_cycle_) {
    break_deadlock();
  }
}

// The model is asked only where the search is about to fork, since that is where asking saves work;
// and ever less often while it rejects nothing. But the top of a shared tree must be the same to
// all.
bool Explorer::is_hopeless(int choices) {
  constexpr long kPatience = 64;
  if (choices < 2) return false;
  width_ *= choices;
  if (tickets_ == nullptr && may_skip_ && options_.has_no_news && options_.has_no_news(cores_))
    return true;
  if (!options_.prunes || (tickets_ == nullptr && ++forks_unasked_ * kPatience < asked_in_vain_))
    return false;
  forks_unasked_ = 0;
  evaluator_.start(execution_);
  const bool is_rejected = evaluator_.broken_axiom(false) != nullptr;
  asked_in_vain_ = is_rejected ? 0 : std::min(asked_in_vain_ + 1, 16 * kPatience);
  return is_rejected;
}

std::optional<Datum> Explorer::scripted(int thread) const {
  const std::vector<Datum>& values = options_.script->at(thread);
  const size_t reads = std::ranges::count_if(execution_.events, [&](const Event& event) {
    return event.thread == thread && event.is(tag::kRead);
  });
  return reads < values.size() ? std::optional(values[reads]) : std::nullopt;
}

void Explorer::guess(int thread, bool must_fail) {
  learnt_.has_deadlocked = !knows_values_ && options_.script == nullptr;
  const Wait wait = waits_[thread];
  const Cell& cell = execution_.cells[wait.cell];
  std::set<Datum> values;
  if (const auto known = known_->written.find(cell.address); known != known_->written.end())
    values = known->second;
  const auto copies_here = [&](const Program& each) {
    return (each.copies_to & location_bit(cell.location)) != 0;
  };
  const LocationBits sources =
      std::ranges::any_of(programs_, copies_here) ? ~LocationBits{0} : location_bit(cell.location);
  for (size_t other = 0; guesses_constants_ && other < programs_.size(); ++other) {
    for (const auto& [targets, value] : programs_[other].stored_constants) {
      if ((targets & sources) != 0) values.insert(value.part(0, cell.bytes));
    }
  }
  if (options_.script != nullptr) values = {scripted(thread).value_or(Datum{})};
  const Step& step = cores_[thread].step();
  if (must_fail && step.wrote == Step::kNoResult && cell.bytes == step.type.bytes)
    values.erase(cores_[thread].input(1).part(0, cell.bytes));
  if (wait.must_succeed)
    std::erase_if(values,
                  [&](const Datum& value) { return !is_expected(thread, wait.cell, value); });
  if (values.empty() || is_hopeless(2)) return;
  waits_[thread] = {};
  guesses_.push_back({Event::kNone, wait.declined});
  for (const Datum& value : values) read_value(thread, wait.cell, Event::kNone, value);
  guesses_.pop_back();
  waits_[thread] = wait;
}

// Adds to the values that may be guessed. While a guess is unfulfilled, whatever is written may
// have been computed from it, and a value noted then could go on to justify itself.
void Explorer::note_values(int newest) {
  const auto is_open = [&](const Guess& guess) {
    return execution_.events[guess.read].reads_from == Event::kNone;
  };
  if (std::ranges::any_of(guesses_, is_open)) return;
  for (int index = guesses_.empty() ? newest : guesses_[0].read; index <= newest; ++index) {
    const Event& event = execution_.events[index];
    if (!event.is(tag::kWrite) || event.is(tag::kInitial)) continue;
    learnt_.written[execution_.cells[event.cell].address].insert(event.datum());
  }
}

void Explorer::proceed(int thread, const Word& result, Core::Effect effect) {
  Core& core = cores_[thread];
  if (depth_ == saved_.size()) saved_.push_back(core);
  Core& saved = saved_[depth_++] = core;
  const size_t origins = execution_.origins.size();
  const Heap::Mark mark = around_.heap.mark();
  core.resume(result, effect, around_);
  if (!may_skip_ || options_.wanted == nullptr || outcome_of(*options_.wanted) != false) explore();
  execution_.origins.resize(origins);
  around_.heap.undo_to(mark);
  std::swap(core, saved);
  --depth_;
}

}  // namespace fenceline::model
