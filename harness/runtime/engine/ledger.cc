#include "runtime/engine/ledger.h"

#include <algorithm>

#include "base/limits.h"
#include "base/quantity.h"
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

}  // namespace

Ledger::Ledger(const Plan& plan, const Request& request)
    : plan_(plan), request_(request), unseen_(plan.allowed.size()) {
  for (const Allowed& each : plan.allowed) allowed_[each.state] = each.verdict;
  list_wanted();
}

void Ledger::begin_turn(const Placement& placement, double seconds, uint64_t iterations) {
  const std::lock_guard lock(mutex_);
  const bool may_have_spare = placement.copies.size() > 1 || !placement.spare.empty();
  turn_ = &kinds_[placement.kind + placement.core_kind];
  if (!turn_->tuner) {
    Knobs knobs(plan_, request_.fixed, may_have_spare, is_simulated());
    const uint64_t seed = request_.seed + kinds_.size() - 1;
    turn_->report.kind = placement.kind;
    if (is_simulated()) {
      turn_->tuner = std::make_unique<Sprinter>(std::move(knobs), seed);
    } else {
      turn_->tuner = std::make_unique<Tuner>(std::move(knobs), seed);
    }
  }
  const int copies = static_cast<int>(placement.copies.size());
  turn_->report.core_kind = placement.core_kind;
  turn_->report.copies = std::max(turn_->report.copies, copies);
  for (const std::vector<int>& copy : placement.copies) {
    turn_->report.cpus.insert(copy.begin(), copy.end());
  }
  // Longer trials keep many copies from queueing at the mutex.
  trial_scale_ = std::max(1.0, copies / 4.0);
  turn_started_ = now_seconds();
  turn_ends_.store(turn_started_ + seconds, std::memory_order_relaxed);
  turn_is_counted_ = iterations > 0;
  unclaimed_.store(static_cast<int64_t>(iterations), std::memory_order_relaxed);
}

void Ledger::end_turn() {
  const std::lock_guard lock(mutex_);
  turn_->report.tally.seconds += now_seconds() - turn_started_;
  turn_ = nullptr;
}

long Ledger::claim(long wanted, double now) {
  // A short run can lose all its time to one stall of the machine.
  constexpr double kGraceSeconds = 0.25;
  const double grace =
      has_few_.load(std::memory_order_relaxed) && !is_simulated() ? kGraceSeconds : 0;
  if (now >= turn_ends_.load(std::memory_order_relaxed) + grace || is_stopped()) return 0;
  if (!turn_is_counted_) return wanted;
  return std::clamp<long>(unclaimed_.fetch_sub(wanted, std::memory_order_relaxed), 0, wanted);
}

// Half the time until the condition has been seen, and while new states keep turning up. Allowed
// states that stay unseen keep a large share, which shrinks: many a CPU can never show them.
double Ledger::variety_share() const {
  constexpr uint64_t kQuietTrials = 300;
  constexpr double kPatientTrials = 20'000;
  const bool has_seen_all = unseen_ == 0 && plan_.allows_no_others;
  const bool is_discovering = !has_seen_all && trials_ < 2 * last_discovery_ + kQuietTrials;
  if (hits_ == 0 || is_discovering) return unseen_ > 0 ? 0.7 : 0.5;
  if (unseen_ == 0) return 0.03;
  return 0.1 +
         0.6 * kPatientTrials / (kPatientTrials + static_cast<double>(trials_ - last_discovery_));
}

Trial Ledger::begin_trial() {
  const std::lock_guard lock(mutex_);
  Trial trial = turn_->tuner->next(variety_share(), wanted_);
  trial.seconds *= trial_scale_;
  return trial;
}

void Ledger::end_trial(const Trial& trial, const Counts& counts, double seconds) {
  const std::lock_guard lock(mutex_);
  if (!failure_.empty()) return;
  if (++trials_ == 1) start_clock();
  turn_->counts.resize(rows_.size());
  Yield yield{seconds};
  for (const auto& [number, count] : counts) {
    iterations_ += count;
    turn_->report.tally.iterations += count;
    yield.iterations += static_cast<double>(count);
    if (number == kFiltered) continue;
    Row& row = rows_[number];
    if (row.total.count == 0) last_discovery_ = trials_;
    row.total.count += count;
    turn_->counts[number] += count;
    if (row.total.positive) positive_ += count;
    if (row.is_hit) {
      hits_ += count;
      yield.hits += static_cast<double>(count);
    }
    yield.rarity += static_cast<double>(count) / static_cast<double>(row.total.count);
  }
  if (iterations_ >= kFewIterations && has_few_.load(std::memory_order_relaxed))
    has_few_.store(false, std::memory_order_relaxed);
  if (is_simulated()) yield.usual = usual_state(counts, yield.iterations);
  turn_->tuner->learn(trial, yield);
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
  started_ = now_seconds();
  turn_ends_.store(turn_ends_.load(std::memory_order_relaxed) + started_ - turn_started_,
                   std::memory_order_relaxed);
  turn_started_ = started_;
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
      verdict = known->second;
      --unseen_;
    }
    const bool is_hit = question.is_sought(state);
    has_seen_condition_ = has_seen_condition_ || is_hit;
    const bool fails = question.fails_assertion(state);
    rows_.push_back({{question.spell(state), 0, holds, verdict, fails},
                     is_hit || fails || verdict == Verdict::kForbidden});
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
  return {iterations_, positive_, trials_ > 0 ? now_seconds() - started_ : 0};
}

Tally Ledger::progress() {
  const std::lock_guard lock(mutex_);
  return totals();
}

Report Ledger::report() {
  const std::lock_guard lock(mutex_);
  Report report;
  report.tally = totals();
  report.oversubscribed = kinds_.contains(kOversubscribed);
  report.ended_early = ended_early_;
  report.failure = failure_;
  report.pinning_problem = pinning_problem_;
  for (const auto& [state, number] : rows_of_states_) {
    if (rows_[number].total.count > 0) report.tally.states.push_back(rows_[number].total);
  }
  for (const auto& [name, kind] : kinds_) {
    PlacementReport& part = report.placements.emplace_back(kind.report);
    if (&kind == turn_) part.tally.seconds += now_seconds() - turn_started_;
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
