#include "runtime/schedule/pressing.h"

#include <array>

#include "runtime/schedule/attribution.h"
#include "runtime/schedule/rotation.h"

namespace fenceline::runtime {

Pressing::Pressing(Machine& machine, const Plan& plan, const std::vector<Sighting>& sightings,
                   double seconds)
    : machine_(machine),
      threads_(plan.threads),
      copies_(plan.globals.use == GlobalData::Use::kNone ? 2 : 1),
      seconds_(seconds) {
  for (const Sighting& each : sightings) {
    if (std::vector<int> cpus = distinct_cpus(each, machine); !cpus.empty())
      failures_.push_back(std::move(cpus));
  }
  if (failures_.empty()) return;
  attribution_ = attribute(machine_, failures_, probes_);
  if (!attribution_->is_known() && machine.cpus.size() <= threads_)
    attribution_->follows = Attribution::Follows::kTooFewCpus;
}

bool Pressing::is_over() const {
  if (!attribution_ || seconds_spent_ >= seconds_) return true;
  return attribution_->follows != Attribution::Follows::kTooRare &&
         !lone_suspect(*attribution_, failures_);
}

void Pressing::learn(const TurnReport& last) {
  constexpr int kMostQuietTurns = 8;
  seconds_spent_ = last.total.seconds;
  ++quiet_turns_;
  for (const Visit& visit : last.visits) {
    if (visit.iterations > 0) probes_.push_back(visit);
    if (visit.violations == 0) continue;
    failures_.push_back(visit.cpus);
    quiet_turns_ = 0;
  }
  // A rare fault needs longer probes.
  if (quiet_turns_ > kMostQuietTurns)
    turn_seconds_ = std::min(1.2 * turn_seconds_, kLongestTurnSeconds);
  attribution_ = attribute(machine_, failures_, probes_);
}

// Takes from the pool the CPUs that are kept, and others for the rest of the threads. With
// `keeps_distances`, those are as far from each other as before, if the pool allows. Empty if the
// pool has too few.
std::vector<int> Pressing::varied(std::vector<int> cpus, const std::vector<bool>& is_kept,
                                  bool keeps_distances, std::vector<int>& pool) {
  const std::vector<int> old = cpus;
  std::vector<int> kept;
  for (size_t i = 0; i < old.size(); ++i) {
    if (is_kept[i]) kept.push_back(old[i]);
  }
  if (pool.size() < threads_ || !take_from(pool, kept)) return {};
  const auto distance = [&](int a, int b) {
    return &distance_between(machine_.by_id.at(a), machine_.by_id.at(b));
  };
  for (size_t role = 0; role < old.size(); ++role) {
    if (is_kept[role]) continue;
    const auto fitness = [&](int cpu) {
      int likeness = 0;
      for (size_t other = 0; keeps_distances && other < old.size(); ++other) {
        if (other < role || is_kept[other])
          likeness += distance(cpu, cpus[other]) == distance(old[role], old[other]) ? 1 : 0;
      }
      return std::pair(std::ranges::count(old, cpu) == 0, likeness);
    };
    const auto best = std::ranges::max_element(pool, {}, fitness);
    cpus[role] = *best;
    pool.erase(best);
  }
  for (; cpus.size() < threads_; pool.pop_back()) cpus.push_back(pool.back());
  return cpus;
}

std::vector<int> Pressing::probe_near(const std::vector<int>& failure, std::vector<int>& pool) {
  // Which of the failure's CPUs it keeps. With kSibling, one gives way to another of its core.
  enum Probe { kSame, kSibling, kAllButOne, kOnlyOne, kNone };
  constexpr std::array kProbes = {kSame,      kSame,      kSame,      kSibling, kAllButOne,
                                  kAllButOne, kAllButOne, kAllButOne, kOnlyOne, kNone};
  Random& random = machine_.random;
  long role = random.below(failure.size());
  Probe probe = kProbes.at(random.below(kProbes.size()));
  if (const std::optional<int> cpu =
          lone_suspect(attribution_.value_or(Attribution{}), failures_)) {
    role = std::ranges::find(failure, *cpu) - failure.begin();
    probe = random.chance(0.5) ? kSibling : kSame;
  }
  std::vector<bool> is_kept(failure.size(), probe != kOnlyOne && probe != kNone);
  if (probe != kSame && probe != kNone) is_kept[role] = !is_kept[role];
  if (probe == kSibling) {
    const Cpu& replaced = machine_.by_id.at(failure[role]);
    std::stable_partition(pool.begin(), pool.end(), [&](int cpu) {
      return distance_between(machine_.by_id.at(cpu), replaced) == placement_kinds()[0];
    });
  }
  std::vector<int> cpus = varied(failure, is_kept, probe == kSibling || random.chance(0.5), pool);
  // A fault may need its CPUs in certain roles, or may only seem to.
  if (random.chance(0.2)) random.shuffle(cpus);
  return cpus;
}

Turn Pressing::next_turn(std::vector<int>& pool, size_t /*share*/, double seconds) {
  Random& random = machine_.random;
  const std::vector<int>& failure = failures_[random.below(failures_.size())];
  Turn turn{.seconds = seconds};
  while (turn.copies.size() < copies_) {
    // The second copy is a control, on none of the suspects.
    const std::vector<int> cpus =
        turn.copies.empty()
            ? probe_near(failure, pool)
            : varied(failure, std::vector<bool>(failure.size()), random.chance(0.5), pool);
    if (cpus.empty()) break;
    Copy& copy = turn.copies.emplace_back(copy_on(machine_.described(cpus)));
    if (machine_.nodes.size() > 1) copy.node = machine_.nodes[random.below(machine_.nodes.size())];
  }
  // On a crowded machine they run one after the other, and the first has a cold start.
  random.shuffle(turn.copies);
  return turn;
}

}  // namespace fenceline::runtime
