#include "runtime/schedule/rotation.h"

#include <cmath>

namespace fenceline::runtime {

std::vector<int> distinct_cpus(const Sighting& sighting, const Machine& machine) {
  std::vector<int> cpus;
  for (const int cpu : sighting.cpus) {
    if (!machine.by_id.contains(cpu)) return {};
    if (std::ranges::count(cpus, cpu) == 0) cpus.push_back(cpu);
  }
  return cpus;
}

std::vector<std::vector<Setting>> hints_from(const std::vector<Sighting>& sightings) {
  constexpr size_t kMostHints = 4;
  std::vector<std::vector<Setting>> hints;
  for (const Sighting& each : sightings) {
    if (!each.settings.empty() && hints.size() < kMostHints) hints.push_back(each.settings);
  }
  return hints;
}

Rotation::Rotation(Machine& machine, const Plan& plan, Request request, Coverage earlier,
                   const std::vector<Sighting>& suspects)
    : machine_(machine),
      threads_(plan.threads),
      has_one_copy_(plan.globals.use != GlobalData::Use::kNone),
      request_(std::move(request)),
      covered_(std::move(earlier)),
      kinds_(placements_on(machine.cpus)) {
  constexpr size_t kMostSuspects = 8;
  for (const Sighting& each : suspects) {
    std::vector<int> cpus = distinct_cpus(each, machine);
    if (!cpus.empty() && std::ssize(cpus) <= threads_ && suspects_.size() < kMostSuspects)
      suspects_.push_back(std::move(cpus));
  }
  if (!kinds_.empty()) return;
  Strings offered;
  for (const Placement& each : plan_placements(machine.cpus, threads_, machine.random))
    offered.push_back(each.kind);
  throw Error("these CPUs have no placement of the kinds " + join(request_.placements, ", ") +
              " for " + std::to_string(threads_) + " threads; they have " + join(offered, ", "));
}

std::vector<Placement> Rotation::placements_on(const std::vector<Cpu>& cpus) const {
  std::vector<Placement> placements = plan_placements(cpus, threads_, machine_.random);
  std::erase_if(placements, [&](const Placement& each) {
    return !request_.placements.empty() && contains(placement_kinds(), each.kind) &&
           !contains(request_.placements, each.kind);
  });
  return placements;
}

void Rotation::learn(const TurnReport& last) {
  done_ = last.total;
  covered_.add(last.coverage);
  machine_.covering.note(last.coverage.met);
}

bool Rotation::is_over() const {
  constexpr double kLeastSeconds = 1e-4;
  if (request_.iterations > 0 && done_.iterations >= request_.iterations) return true;
  return request_.seconds > 0 && turns_ > 0 && request_.seconds - done_.seconds < kLeastSeconds;
}

// For this test alone to meet every pair, with room for the design's waste.
size_t Rotation::turns_to_cover(size_t share) const {
  const size_t cpus = machine_.cpus.size();
  const auto threads = static_cast<size_t>(threads_);
  if (cpus <= threads) return cpus == threads ? threads : 1;
  const size_t copies = has_one_copy_ ? 1 : std::max<size_t>(share / threads, 1);
  const size_t for_roles = (cpus + copies - 1) / copies;
  if (threads == 1) return std::max(for_roles, machine_.nodes.size());
  const size_t for_pairs = cpus * (cpus - 1) / (threads * (threads - 1) * copies) + 1;
  return 3 * std::max({for_roles, for_pairs, kinds_.size()});
}

double Rotation::turn_seconds(size_t share) const {
  // Each turn starts its threads afresh, and touches new memory.
  const double shortest = 4e-3 + 1e-4 * static_cast<double>(share);
  if (request_.seconds == 0) return kLongestTurnSeconds;
  return std::max(request_.seconds / static_cast<double>(turns_to_cover(share)), shortest);
}

uint64_t Rotation::iterations_for(size_t share) const {
  if (request_.iterations == 0) return 0;
  // A turn of a few iterations would be all setting up. This still covers a small machine.
  constexpr uint64_t kFewestForACopy = 16;
  const uint64_t least = kFewestForACopy * std::max<size_t>(share / threads_, 1);
  return std::min(std::max(request_.iterations / turns_to_cover(share) + 1, least),
                  request_.iterations - done_.iterations);
}

bool Rotation::add_copy_of(const Placement& kind, std::vector<int>& pool, Turn& turn) {
  const std::set<int> free(pool.begin(), pool.end());
  std::vector<int> best;
  long most = -1;
  for (std::vector<int> copy : kind.copies) {
    if (!std::ranges::all_of(copy, [&](int cpu) { return free.contains(cpu); })) continue;
    for (size_t shift = 0; shift < copy.size(); ++shift) {
      if (const long worth = machine_.covering.worth(copy, covered_); worth > most) {
        most = worth;
        best = copy;
      }
      std::rotate(copy.begin(), copy.begin() + 1, copy.end());
    }
  }
  if (best.empty()) return false;
  take_from(pool, best);
  turn.copies.push_back({best, kind.kind, kind.core_kind});
  ++copies_by_kind_[kind.kind + kind.core_kind];
  return true;
}

void Rotation::add_copies_by_kind(std::vector<int>& pool, size_t copies, Turn& turn) {
  constexpr double kShareByKind = 0.125;
  const bool are_all_by_kind = !request_.placements.empty() || kinds_[0].kind == kOversubscribed;
  std::vector<Placement> kinds = are_all_by_kind ? placements_on(machine_.cpus) : kinds_;
  if (!are_all_by_kind && kinds.size() == 1) return;
  // A turn of a few copies can spare none while there are pairs to meet.
  const double share = kShareByKind * static_cast<double>(copies);
  owed_to_kinds_ =
      std::min(owed_to_kinds_, 1.0) + (machine_.covering.has_met_all() ? share : std::floor(share));
  const auto copies_of = [&](const Placement& each) {
    return copies_by_kind_[each.kind + each.core_kind];
  };
  while (!kinds.empty() && turn.copies.size() < copies) {
    const auto rarest = std::ranges::min_element(kinds, {}, copies_of);
    const bool is_new = copies_of(*rarest) == 0;
    if (!are_all_by_kind && !is_new && owed_to_kinds_ < 1) return;
    if (add_copy_of(*rarest, pool, turn)) {
      owed_to_kinds_ -= is_new ? 0 : 1;
    } else {
      kinds.erase(rarest);
    }
  }
}

void Rotation::add_copies(std::vector<int>& pool, size_t copies, Turn& turn) {
  const auto add = [&](const std::vector<int>& cpus) {
    const Copy& copy = turn.copies.emplace_back(copy_on(machine_.described(cpus)));
    ++copies_by_kind_[copy.kind + copy.core_kind];
  };
  const bool is_free_to_choose = request_.placements.empty();
  // A lone copy spends half its turns elsewhere, in case the fault has moved.
  if (!suspects_.empty() && is_free_to_choose && std::ssize(pool) >= threads_ &&
      (copies > 1 || turns_ % 2 == 0)) {
    std::vector<int> cpus = suspects_[turns_ / 2 % suspects_.size()];
    if (take_from(pool, cpus)) {
      for (; std::ssize(cpus) < threads_; pool.pop_back()) cpus.push_back(pool.back());
      add(cpus);
    }
  }
  add_copies_by_kind(pool, copies, turn);
  while (is_free_to_choose && turn.copies.size() < copies && std::ssize(pool) >= threads_)
    add(machine_.covering.choose(pool, threads_, covered_));
}

// Traffic from a third CPU brings out states that the test's own threads cannot.
void Rotation::make_one_spare(Turn& turn) const {
  const size_t period = request_.stress.empty() ? 4 : 2;
  if (threads_ == 1 || turn.copies.size() < 2 || turns_ % period != 1 || machine_.capacity > 0 ||
      machine_.covering.is_needed(turn.copies.back().cpus, covered_))
    return;
  turn.spare = turn.copies.back().cpus;
  turn.copies.pop_back();
}

Turn Rotation::next_turn(std::vector<int>& pool, size_t share, double seconds) {
  Turn turn{.seconds = seconds, .iterations = iterations_for(share)};
  // What is left over would make too short a turn.
  if (const double left = request_.seconds - done_.seconds;
      request_.seconds > 0 && left < 1.25 * seconds)
    turn.seconds = left;
  size_t copies = has_one_copy_ ? 1 : std::max<size_t>(share / threads_, 1);
  if (turn.iterations > 0) copies = std::min<uint64_t>(copies, turn.iterations);
  add_copies(pool, copies, turn);
  if (turn.copies.empty()) return turn;
  make_one_spare(turn);
  const std::vector<int>& nodes = machine_.nodes;
  for (size_t i = 0; nodes.size() > 1 && i < turn.copies.size(); ++i)
    turn.copies[i].node = nodes[(turns_ + i) % nodes.size()];
  ++turns_;
  return turn;
}

}  // namespace fenceline::runtime
