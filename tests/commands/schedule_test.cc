// The scheduler's choices, on made-up machines whose copies "run" at once and exactly as planned.
#include <set>

#include "commands/topology.h"
#include "runtime/schedule/budget.h"
#include "runtime/schedule/pressing.h"
#include "runtime/schedule/rotation.h"
#include "support/checks.h"

namespace fenceline::runtime {
namespace {

using Follows = Attribution::Follows;

Request request_for(const std::string& machine, const std::vector<std::vector<int>>& types = {},
                    uint64_t seed = 1) {
  Request request{.seconds = 1e6, .seed = seed};
  Topology::synthetic(machine, types).describe(request);
  return request;
}

Plan plan_of(int threads) {
  Plan plan;
  plan.threads = threads;
  return plan;
}

// Some tests that run side by side.
class Rounds {
 public:
  Rounds(const Request& request, int threads, int tests) : machine_(request), own_(tests) {
    for (int i = 0; i < tests; ++i) {
      rotations_.emplace_back(machine_, plan_of(threads), request);
      itineraries_.push_back(&rotations_.back());
      own_[i] = machine_.uncovered;
      own_[i].roles.resize(threads);
    }
  }

  // Returns how many CPUs had a thread.
  size_t play() {
    const std::vector<Turn> turns = deal_round(machine_, itineraries_, machine_.uncovered.cpus());
    std::set<int> busy;
    for (size_t i = 0; i < turns.size(); ++i) {
      for (const Copy& copy : turns[i].copies) {
        own_[i].met.add(copy.cpus);
        own_[i].nodes_used.insert(copy.node);
        kinds.insert(copy.kind);
        for (size_t role = 0; role < copy.cpus.size(); ++role) {
          own_[i].roles[role].insert(copy.cpus[role]);
          EXPECT_TRUE(busy.insert(copy.cpus[role]).second) << "a CPU is in two copies";
        }
      }
      itineraries_[i]->learn({.coverage = own_[i]});
    }
    return busy.size();
  }

  [[nodiscard]] bool has_met_all() const {
    Coverage all = machine_.uncovered;
    for (const Coverage& each : own_) all.met.add(each.met);
    const CoverageTotals totals = totals_of({all});
    return totals.met == totals.pairs;
  }
  [[nodiscard]] const Coverage& first() const { return own_[0]; }

  std::set<std::string> kinds;

 private:
  Machine machine_;
  std::vector<Coverage> own_;
  std::deque<Rotation> rotations_;
  std::vector<Itinerary*> itineraries_;
};

std::vector<Request> servers() {
  return {request_for("pack:1 core:8 pu:1"),
          request_for("pack:2 core:2 pu:2"),
          request_for("pack:1 l3:1 l2:2 core:4 pu:1", {{0, 1, 2, 3}, {4, 5, 6, 7}}),
          request_for("pack:2 numa:1 core:64 pu:1"),
          request_for("pack:2 numa:2 l3:2 core:8 pu:2"),
          request_for("pack:2 die:4 numa:1 l3:1 core:16 pu:2"),
          request_for("pack:4 numa:1 core:8 pu:8")};
}

// Presses on a first failure. `fails` says whether a copy on those CPUs can.
Attribution blame(const Request& request, const std::vector<int>& first, double chance,
                  const std::function<bool(const Machine&, const std::vector<int>&)>& fails) {
  Machine machine(request);
  Random random(request.seed + 1);
  Pressing pressing(machine, plan_of(static_cast<int>(first.size())),
                    {{.state = "s", .cpus = first, .count = 1}}, 10);
  for (TurnReport report; !pressing.is_over(); pressing.learn(report)) {
    const Turn turn = deal_round(machine, {&pressing}, machine.uncovered.cpus())[0];
    report.total.seconds += turn.seconds;
    report.visits.clear();
    for (const Copy& copy : turn.copies) {
      const bool has_failed = fails(machine, copy.cpus) && random.chance(chance);
      report.visits.push_back({copy.cpus, 1000, has_failed ? 1U : 0U});
    }
  }
  return pressing.attribution().value_or(Attribution{});
}

bool has(const std::vector<int>& cpus, int cpu) { return std::ranges::count(cpus, cpu) > 0; }

}  // namespace

TEST(Covering, MeetsEveryPairWithinTwiceTheFewestRounds) {
  for (const Request& request : servers()) {
    const int cpus = static_cast<int>(request.cpus.size());
    for (const int threads : {2, 3, 4}) {
      SCOPED_TRACE(std::to_string(cpus) + " CPUs, " + std::to_string(threads) + " threads");
      // No design does better than a round in which every pair is new.
      const int in_a_round = cpus / threads * threads * (threads - 1) / 2;
      const int fewest = (cpus * (cpus - 1) / 2 + in_a_round - 1) / in_a_round;
      Rounds rounds(request, threads, std::max(cpus / 32, 1));
      int played = 0;
      size_t busy = 0;
      for (; !rounds.has_met_all() && played <= 2 * fewest; ++played) busy += rounds.play();
      EXPECT_LE(played, 2 * fewest);
      EXPECT_GE(busy, played * (cpus / threads * threads) * 4 / 5);
    }
  }
}

TEST(Covering, GivesEveryCpuEveryRoleAndUsesEveryNodeAndDistance) {
  Request request = request_for("pack:2 numa:2 l3:2 core:4 pu:2");
  ASSERT_THAT(request.nodes, ElementsAre(0, 1, 2, 3));
  Rounds rounds(request, 3, 1);
  for (int round = 0; round < 2 * 3; ++round) rounds.play();
  EXPECT_TRUE(rounds.first().has_every_role());
  EXPECT_THAT(rounds.first().nodes_used, ElementsAre(0, 1, 2, 3));
  EXPECT_THAT(rounds.kinds, testing::IsSupersetOf({"shared-cache", "other-package"}));
}

TEST(Attribution, NamesWhatAFaultFollows) {
  for (uint64_t seed = 1; seed <= 10; ++seed) {
    SCOPED_TRACE(seed);
    const Request request = request_for("pack:2 core:8 pu:2", {}, seed);
    const double chance = seed % 2 == 0 ? 1 : 0.4;
    const auto on = [&](const std::vector<int>& first, const auto& fails) {
      return blame(request, first, chance,
                   [&](const Machine&, const std::vector<int>& cpus) { return fails(cpus); });
    };

    const Attribution pair =
        on({21, 5, 9}, [](auto& cpus) { return has(cpus, 5) && has(cpus, 21); });
    EXPECT_EQ(pair.follows, Follows::kPair);
    EXPECT_THAT(pair.cpus, ElementsAre(5, 21));

    const Attribution cpu = on({21, 5}, [](auto& cpus) { return has(cpus, 5); });
    EXPECT_EQ(cpu.follows, Follows::kCore);
    EXPECT_THAT(cpu.cpus, ElementsAre(5));

    const Attribution core = on({21, 5}, [](auto& cpus) { return has(cpus, 4) || has(cpus, 5); });
    EXPECT_EQ(core.follows, Follows::kCore);
    EXPECT_THAT(core.cpus, ElementsAre(4, 5));

    const Attribution far = on({21, 5}, [](auto& cpus) { return cpus[0] / 16 != cpus[1] / 16; });
    EXPECT_EQ(far.follows, Follows::kDistance);
    EXPECT_EQ(far.distance, "other-package");

    EXPECT_EQ(on({21, 5}, [](auto&) { return true; }).follows, Follows::kNone);
  }
}

TEST(Attribution, BlamesNothingWithoutEvidence) {
  const auto any = [](const Machine&, const std::vector<int>&) { return true; };
  EXPECT_EQ(blame(request_for("core:8 pu:1"), {1, 2}, 0, any).follows, Follows::kTooRare);
  EXPECT_EQ(blame(request_for("core:2 pu:1"), {0, 1}, 1, any).follows, Follows::kTooFewCpus);
  for (uint64_t seed = 1; seed <= 30; ++seed) {
    const Attribution rare = blame(request_for("pack:2 core:8 pu:2", {}, seed), {1, 20}, 0.01, any);
    EXPECT_THAT(rare.follows, testing::AnyOf(Follows::kTooRare, Follows::kNone)) << seed;
  }
}

TEST(Budget, TimeGoesToTheTestsWithStatesUnseen) {
  const std::vector<Claim> claims = {{0, 1, false}, {1, 1, true}};
  const Pass pass = next_pass(claims, 100);
  EXPECT_THAT(pass.tests, ElementsAre(1));
  EXPECT_DOUBLE_EQ(pass.seconds, 50);
  EXPECT_TRUE(next_pass(claims, 0).tests.empty());
}

}  // namespace fenceline::runtime
