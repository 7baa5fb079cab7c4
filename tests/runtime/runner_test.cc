// Under ThreadSanitizer, these check the runtime's synchronisation: the kernels' accesses are
// relaxed, so only the runtime can order them with its resets and counts.
#include "runtime/engine/runner.h"

#include <atomic>

#include "runtime/plans.h"
#include "runtime/schedule/rotation.h"
#include "runtime/wire.h"
#include "support/checks.h"

namespace fenceline::runtime {
namespace {

std::atomic<uint64_t> executions{0};

std::atomic_ref<int64_t> location(char* const* areas, int area, long offset) {
  return std::atomic_ref(*reinterpret_cast<int64_t*>(areas[area] + offset));
}

// Each thread takes a ticket from x, and adds one to y.
template <int kThreads, int kThread>
void take_ticket(char* const* areas, long step, long count, long /*pace*/, Code* codes,
                 int64_t* wide) {
  for (long i = 0; i < count; ++i) {
    record(kThreads, kThread, i,
           location(areas, 0, i * step).fetch_add(1, std::memory_order_relaxed), codes, wide);
    location(areas, 1, i * step).fetch_add(1, std::memory_order_relaxed);
  }
  executions.fetch_add(count, std::memory_order_relaxed);
}

constexpr std::array<ThreadFunction, 2> kTwo = {take_ticket<2, 0>, take_ticket<2, 1>};
constexpr std::array<ThreadFunction, 3> kThree = {take_ticket<3, 0>, take_ticket<3, 1>,
                                                  take_ticket<3, 2>};

// A machine of `count` cores in two packages, laid over the CPUs that there really are.
Request request_on(int count, uint64_t iterations) {
  Request request{.iterations = iterations, .seed = 1, .is_synthetic = true};
  for (int i = 0; i < count; ++i)
    request.cpus.push_back({.id = i, .package = i / 3, .second_cache = i, .core = i});
  executions = 0;
  return request;
}

// As the scheduler would, but in this process.
Report run_here(const Plan& plan, const ThreadFunction* kernel, const Request& request,
                Watcher watcher = {}) {
  Machine machine(request);
  Rotation rotation(machine, plan, request);
  watcher.next_turn = [&](const TurnReport& last) {
    rotation.learn(last);
    return rotation.is_over() ? Turn{} : deal_round(machine, {&rotation}, ids_of(machine.cpus))[0];
  };
  return run_test(plan, kernel, request, watcher);
}

Strings states_of(const Tally& tally) {
  Strings states;
  uint64_t total = 0;
  for (const StateCount& row : tally.states) {
    states.push_back(row.state);
    total += row.count;
  }
  EXPECT_EQ(total, tally.iterations);
  return states;
}

}  // namespace

TEST(Runner, RunsExactlyWhatWasAskedOnFreshLocations) {
  for (const uint64_t iterations : {1, 77, 200'003}) {
    const Report report = run_here(small_plan(2), kTwo.data(), request_on(2, iterations));
    EXPECT_EQ(report.tally.iterations, iterations);
    EXPECT_EQ(executions, 2 * iterations);
    EXPECT_FALSE(report.oversubscribed);
    EXPECT_THAT(states_of(report.tally),
                testing::IsSubsetOf({"0:r0=0; 1:r0=1; [y]=7;", "0:r0=1; 1:r0=0; [y]=7;"}));
  }
}

TEST(Runner, SharesTheCountAmongCopiesAndPlacements) {
  Request request = request_on(6, 20'001);
  request.fixed = {{"stress", "steal"}};
  const Report report = run_here(small_plan(2), kTwo.data(), request);
  EXPECT_EQ(executions, 2 * 20'001U);
  ASSERT_EQ(report.placements.size(), 2U);
  EXPECT_EQ(report.placements[0].kind, "other-package");
  EXPECT_EQ(report.placements[0].copies, 3);
  EXPECT_EQ(report.placements[1].kind, "shared-cache");
  EXPECT_EQ(report.placements[0].tally.iterations + report.placements[1].tally.iterations, 20'001U);
  EXPECT_FALSE(states_of(report.placements[1].tally).empty());
}

TEST(Runner, StressLosesNoIteration) {
  Request request = request_on(4, 300'000);
  request.stress = parse_stress({"all"});
  const Report report = run_here(small_plan(2), kTwo.data(), request);
  EXPECT_EQ(executions, 2 * 300'000U);
  EXPECT_EQ(report.stress.size(), 4U);
  EXPECT_THAT(states_of(report.tally), testing::Each(testing::EndsWith("[y]=7;")));
}

TEST(Runner, ThreadsTakeTurnsOnTooFewCpus) {
  for (const bool may_wait : {false, true}) {
    Plan plan = small_plan(3);
    plan.may_wait = may_wait;
    Request request = request_on(may_wait ? 2 : 1, 20'000);
    request.fixed = {{"interval", "8"}};
    const Report report = run_here(plan, kThree.data(), request);
    EXPECT_TRUE(report.oversubscribed);
    EXPECT_EQ(executions, 3 * 20'000U);
    EXPECT_THAT(states_of(report.tally), testing::Each(testing::EndsWith("[y]=8;")));
    EXPECT_TRUE(may_wait || report.tally.states.size() == 6) << "every order of three threads";
  }
}

TEST(Runner, FiltersAndCountsTheCondition) {
  Plan plan = small_plan(2);
  plan.question.quantifier = Quantifier::kExists;
  plan.question.filter = {.kind = Formula::Kind::kWithValue, .observable = 0, .value = {1}};
  plan.question.condition = {.kind = Formula::Kind::kWithValue, .observable = 1, .value = {0}};
  const Report report = run_here(decode<Plan>(encode(plan)), kTwo.data(),
                                 decode<Request>(encode(request_on(1, 50'000))));
  ASSERT_EQ(report.tally.states.size(), 1U);
  EXPECT_EQ(report.tally.positive, report.tally.states[0].count);
  EXPECT_LT(report.tally.positive, report.tally.iterations);
}

TEST(Runner, SaysWhenPinningFails) {
  Request request = request_on(2, 100);
  request.is_synthetic = false;
  request.cpus[1].id = 60'000;
  const Report report = run_here(small_plan(2), kTwo.data(), request);
  EXPECT_THAT(report.pinning_problem, HasSubstr("CPU 60000"));
  EXPECT_EQ(report.tally.iterations, 100U);
}

TEST(Runner, AStopKeepsWhatWasCounted) {
  Watcher watcher;
  watcher.progress = [](const Tally& done) { return done.iterations == 0; };
  const Report report =
      run_here(small_plan(2), kTwo.data(), request_on(2, uint64_t{1} << 50U), watcher);
  EXPECT_TRUE(report.interrupted);
  EXPECT_FALSE(states_of(report.tally).empty());
}

}  // namespace fenceline::runtime
