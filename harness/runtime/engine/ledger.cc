#include "runtime/engine/ledger.h"

#include <algorithm>
#include <utility>

#include "base/limits.h"
#include "base/quantity.h"
#include "runtime/engine/placement.h"
#include "runtime/tuner/sprinter.h"
#include "runtime/tuner/tuner.h"

namespace fenceline::runtime {
namespace {

// Each lane lists its own count of a state.
std::optional<int> usual_state(const Counts& counts, double iterations) {
  for (const auto& candidate : counts) {
    uint64_t total = 0;
    for (const auto& [number, count] : counts) total += number == candidate.first ? count : 0;
    if (static_cast<double>(total) >= 0.75 * iterations) return candidate.first;
  }
  return std::nullopt;
}

// A hint may be from another release, whose knobs differ.
std::vector<Settings> usable(const std::vector<std::vector<Setting>>& named, const Plan& plan,
                             const Request& request) {
  std::vector<Settings> hints;
  for (std::vector<Setting> hint : named) {
    hint.insert(hint.end(), request.fixed.begin(), request.fixed.end());
    try {
      hints.push_back(Knobs(plan, hint, true).plain());
    } catch (const Error&) {
      continue;
    }
    if (plan.steps.empty()) hints.back()[Knobs::kStep] = 0;
  }
  return hints;
}

}  // namespace

Ledger::Ledger(const Plan& plan, const Request& request)
    : plan_(plan),
      request_(request),
      unseen_(plan.allowed.size()),
      hints_(usable(request.hints, plan, request)),
      random_(request.seed) {
  for (const Allowed& each : plan.allowed) allowed_[each.state] = each;
  coverage_.roles.resize(plan.threads);
  list_wanted();
}

Ledger::Kind& Ledger::kind_of(const Copy& copy) {
  Kind& kind = kinds_[copy.kind + copy.core_kind];
  if (kind.tuner) return kind;
  const bool may_have_spare = plan_.threads > 1 && std::ssize(request_.cpus) > plan_.threads;
  Knobs knobs(plan_, request_.fixed, may_have_spare, is_simulated());
  const uint64_t seed = request_.seed + kinds_.size() - 1;
  kind.report = {.kind = copy.kind, .core_kind = copy.core_kind};
  if (is_simulated()) {
    kind.tuner = std::make_unique<Sprinter>(std::move(knobs), seed);
  } else {
    kind.tuner =
        std::make_unique<Tuner>(std::move(knobs), seed, usable(plan_.starts, plan_, request_));
  }
  return kind;
}

std::vector<Ledger::Booking>& Ledger::begin_turn(const Turn& turn) {
  const std::lock_guard lock(mutex_);
  std::map<Kind*, int> copies;
  for (const Copy& copy : turn.copies) {
    Kind& kind = kind_of(copy);
    kind.is_in_turn = true;
    kind.report.copies = std::max(kind.report.copies, ++copies[&kind]);
    kind.report.cpus.insert(copy.cpus.begin(), copy.cpus.end());
    const uint64_t share = turn.iterations / turn.copies.size() +
                           (bookings_.size() < turn.iterations % turn.copies.size() ? 1 : 0);
    bookings_.push_back(
        {&kind, turn.iterations > 0 ? share : UINT64_MAX, batch_limit_, {copy.cpus}});
  }
  // Longer trials keep many copies from queueing at the mutex.
  trial_scale_ = std::max(1.0, static_cast<double>(turn.copies.size()) / 4);
  turn_started_ = now_seconds();
  turn_ends_.store(turn_started_ + turn.seconds, std::memory_order_relaxed);
  return bookings_;
}

std::vector<Visit> Ledger::end_turn() {
  const std::lock_guard lock(mutex_);
  const double seconds = now_seconds() - turn_started_;
  seconds_ += seconds;
  std::vector<Visit> visits;
  for (Booking& booking : std::exchange(bookings_, {})) {
    if (std::exchange(booking.kind->is_in_turn, false))
      booking.kind->report.tally.seconds += seconds;
    if (booking.batch_limit.largest > batch_limit_.largest) batch_limit_ = booking.batch_limit;
    if (booking.node != kAnyNode && booking.visit.iterations > 0)
      coverage_.nodes_used.insert(booking.node);
    visits.push_back(std::move(booking.visit));
  }
  return visits;
}

long Ledger::claim(Booking& booking, long wanted, double now) {
  // A short run can lose all its time to one stall of the machine.
  constexpr double kGraceSeconds = 0.25;
  const double grace =
      has_few_.load(std::memory_order_relaxed) && !is_simulated() ? kGraceSeconds : 0;
  if (now >= turn_ends_.load(std::memory_order_relaxed) + grace || is_stopped()) return 0;
  const uint64_t granted = std::min<uint64_t>(wanted, booking.unclaimed);
  booking.unclaimed -= granted;
  return static_cast<long>(granted);
}

// Much of the time goes there until the condition has been seen, and while new states keep turning
// up. Allowed states that stay unseen keep a large share, which shrinks: many a CPU can never show
// them. With every state seen, it pays only to press on a condition that should not hold.
double Ledger::variety_share() const {
  constexpr uint64_t kQuietTrials = 300;
  constexpr double kPatientTrials = 20'000;
  const bool has_seen_all = unseen_ == 0 && plan_.allows_no_others;
  const bool is_discovering = !has_seen_all && trials_ < 2 * last_discovery_ + kQuietTrials;
  if (hits_ == 0 && trials_ < kQuietTrials && !wanted_.condition.empty()) return 0.9;
  if (has_seen_all && hits_ == 0) return 0.3;
  if (hits_ == 0 || is_discovering) return unseen_ > 0 ? 0.7 : 0.5;
  if (unseen_ == 0) return has_seen_all && wanted_.condition.empty() ? 0 : 0.03;
  return 0.1 +
         0.6 * kPatientTrials / (kPatientTrials + static_cast<double>(trials_ - last_discovery_));
}

Trial Ledger::begin_trial(Booking& booking) {
  constexpr double kHintedShare = 0.4;
  constexpr double kHintedSeconds = 200e-6;
  constexpr long kGreetingBatch = 16;
  const std::lock_guard lock(mutex_);
  // A schedule uses only two CPUs, so a short turn that began with one might leave the rest unmet.
  if (booking.visit.iterations == 0 && booking.visit.cpus.size() > 2 && !is_simulated())
    return {Aim::kVariety, {booking.kind->tuner->knobs().plain()}, 0, kGreetingBatch};
  Trial trial = !hints_.empty() && random_.chance(kHintedShare)
                    ? Trial{Aim::kVariety, {hints_[random_.below(hints_.size())]}, kHintedSeconds}
                    : booking.kind->tuner->next(variety_share(), wanted_, booking.distance);
  trial.seconds *= trial_scale_;
  return trial;
}

// Under a schedule a thread may run with no other beside it, so its CPU has not had that role.
void Ledger::note_seating(const Seating& seating) {
  coverage_.met.add(seating.cpus);
  for (size_t thread = 0; !seating.is_scheduled && thread < seating.cpus.size(); ++thread)
    coverage_.roles[thread].insert(seating.cpus[thread]);
}

void Ledger::note_sighting(Booking& booking, const Trial& trial, const Seating& seating, int row,
                           uint64_t count) {
  // A test that fails everywhere would have one for each way to pick its CPUs.
  constexpr size_t kMostSightings = 256;
  booking.visit.violations += count;
  auto known = sightings_.find({row, seating.cpus});
  if (known == sightings_.end()) {
    if (sightings_.size() == kMostSightings) return;
    Sighting first{
        .state = rows_[row].total.state,
        .cpus = seating.cpus,
        .node = booking.node,
        .settings = booking.kind->tuner->knobs().describe_briefly(trial.attempt.settings)};
    known = sightings_.emplace(std::pair(row, seating.cpus), std::move(first)).first;
  }
  known->second.count += count;
  known->second.was_migrating |= seating.was_migrating;
}

void Ledger::end_trial(Booking& booking, const Trial& trial, const Seating& seating,
                       const Counts& counts, double seconds) {
  const std::lock_guard lock(mutex_);
  if (!failure_.empty()) return;
  if (++trials_ == 1) start_clock();
  Kind& kind = *booking.kind;
  note_seating(seating);
  kind.counts.resize(rows_.size());
  Yield yield{seconds};
  for (const auto& [number, count] : counts) {
    iterations_ += count;
    kind.report.tally.iterations += count;
    booking.visit.iterations += count;
    yield.iterations += static_cast<double>(count);
    if (number == kFiltered) continue;
    Row& row = rows_[number];
    if (row.total.count == 0) last_discovery_ = trials_;
    row.total.count += count;
    kind.counts[number] += count;
    if (row.is_violation) note_sighting(booking, trial, seating, number, count);
    if (row.total.positive) positive_ += count;
    if (row.needs_overlap) {
      overlapped_ += count;
      yield.overlapped += static_cast<double>(count);
    }
    if (row.is_hit) {
      hits_ += count;
      yield.hits += static_cast<double>(count);
    }
    yield.rarity += static_cast<double>(count) / static_cast<double>(row.total.count);
  }
  if (iterations_ >= kFewIterations && has_few_.load(std::memory_order_relaxed))
    has_few_.store(false, std::memory_order_relaxed);
  if (is_simulated()) yield.usual = usual_state(counts, yield.iterations);
  kind.tuner->learn(trial, yield);
  if (last_discovery_ == trials_ || trials_ % kTrialsBetweenLists == 0) list_wanted();
  if (iterations_ >= kFewIterations && has_reached_goal()) {
    ended_early_ = true;
    stop();
  }
}

bool Ledger::has_reached_goal() const {
  if (request_.until == Until::kComplete) return unseen_ == 0 && plan_.allows_no_others;
  return request_.until == Until::kSeen && has_seen_condition_;
}

// Two threads that run freely often meet a condition faster than any schedule does, and a tuner
// that starts from a schedule is slow to find that. So chance goes first, and keeps a common
// condition. A simulator has no time for that.
void Ledger::list_wanted() {
  wanted_ = {};
  if (plan_.threads == 2 && trials_ < kTrialsBetweenLists && !is_simulated()) return;
  const bool is_rare = hits_ <= iterations_ / 100 || is_simulated();
  for (int index = 0; index < std::ssize(plan_.schedules); ++index) {
    const State& state = plan_.schedules[index].state;
    if (plan_.question.is_sought(state) && is_rare) {
      wanted_.condition.push_back(index);
    } else if (!rows_of_states_.contains(state)) {
      wanted_.states.push_back(index);
    }
  }
}

// The first trial is one small batch, and its time goes on starting threads, touching pages and,
// in an emulator, translating code.
void Ledger::start_clock() {
  const double now = now_seconds();
  turn_ends_.store(turn_ends_.load(std::memory_order_relaxed) + now - turn_started_,
                   std::memory_order_relaxed);
  turn_started_ = now;
}

int Ledger::number_of(State state) {
  const std::lock_guard lock(mutex_);
  if (const auto known = numbers_.find(state); known != numbers_.end()) return known->second;
  // A wide state takes as much memory as several narrow ones.
  constexpr size_t kNarrow = 8;
  const size_t limit = limits::kStates * kNarrow / std::max(kNarrow, state.size());
  if (numbers_.size() >= limit) {
    failure_ = "more than " + group_digits(limit) +
               " distinct states, which is the limit; "
               "observe fewer values";
    stop();
    return kFiltered;
  }
  const Question& question = plan_.question;
  const std::optional<State> shown = question.project(state);
  if (!shown) return numbers_[std::move(state)] = kFiltered;
  const auto [row, is_new] = rows_of_states_.try_emplace(*shown, rows_.size());
  if (is_new) {
    const bool holds = question.meets_condition(state);
    const auto known = allowed_.find(*shown);
    Verdict verdict = plan_.allows_no_others ? Verdict::kForbidden : Verdict::kUnknown;
    if (known != allowed_.end()) {
      verdict = known->second.verdict;
      --unseen_;
    }
    const bool is_hit = question.is_sought(state);
    has_seen_condition_ = has_seen_condition_ || is_hit;
    const bool fails = question.fails_assertion(state);
    const StateCount total{question.spell(state), 0, holds, verdict, fails};
    rows_.push_back({total, is_hit || fails || verdict == Verdict::kForbidden,
                     is_ruled_out(total, plan_.finding),
                     known != allowed_.end() && known->second.needs_overlap});
  }
  return numbers_[std::move(state)] = row->second;
}

void Ledger::fail(const std::string& why) {
  const std::lock_guard lock(mutex_);
  if (failure_.empty()) failure_ = why;
  stop();
}

void Ledger::note_pinning_problem(const std::string& why) {
  const std::lock_guard lock(mutex_);
  pinning_problem_ = why;
}

Tally Ledger::totals() const {
  const bool is_timing = trials_ > 0 && !bookings_.empty();
  return {iterations_, positive_, seconds_ + (is_timing ? now_seconds() - turn_started_ : 0)};
}

Tally Ledger::progress() {
  const std::lock_guard lock(mutex_);
  return totals();
}

Coverage Ledger::coverage() {
  const std::lock_guard lock(mutex_);
  return coverage_;
}

Report Ledger::report() {
  const std::lock_guard lock(mutex_);
  Report report;
  report.tally = totals();
  report.overlapped = overlapped_;
  report.can_tell_overlap = std::ranges::any_of(plan_.allowed, &Allowed::needs_overlap);
  report.oversubscribed = kinds_.contains(kOversubscribed);
  report.ended_early = ended_early_;
  report.failure = failure_;
  report.pinning_problem = pinning_problem_;
  for (const auto& [state, number] : rows_of_states_) {
    if (rows_[number].total.count > 0) report.tally.states.push_back(rows_[number].total);
  }
  report.coverage = {coverage_};
  for (const auto& [key, sighting] : sightings_) report.sightings.push_back(sighting);
  for (const auto& [name, kind] : kinds_) {
    PlacementReport& part = report.placements.emplace_back(kind.report);
    if (kind.is_in_turn) part.tally.seconds += now_seconds() - turn_started_;
    part.settings = kind.tuner->knobs().describe(kind.tuner->best());
    for (const auto& [state, number] : rows_of_states_) {
      if (number >= std::ssize(kind.counts) || kind.counts[number] == 0) continue;
      StateCount& row = part.tally.states.emplace_back(rows_[number].total);
      row.count = kind.counts[number];
      if (row.positive) part.tally.positive += row.count;
    }
  }
  return report;
}

}  // namespace fenceline::runtime
