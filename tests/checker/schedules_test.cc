#include "checker/schedules/schedules.h"

#include "checker/search/judge.h"
#include "codegen/kernel/plan.h"
#include "frontend/common/table_reader.h"
#include "support/parsing.h"

namespace fenceline {
namespace {

using runtime::Schedule;

// Those that aim at the condition.
std::vector<Schedule> directed(const std::string& text, Arch arch = Arch::kX86) {
  const Test test = parse_one(text);
  const Lowered lowered = lower(test, table_for(arch));
  const model::Model& model = model::model_named(lowered.table->model);
  runtime::Plan plan = make_plan(test, lowered);
  const model::Judgement judgement = model::judge(test, &lowered, model);
  for (const State& state : judgement.found_states()) plan.allowed.push_back({state});
  add_schedules({model::subject_of_code(test, lowered)}, model, plan);
  std::vector<Schedule> schedules = plan.schedules;
  std::erase_if(schedules,
                [&](const Schedule& each) { return !test.question.is_sought(each.state); });
  return schedules;
}

constexpr const char* kMessage =
    "threads: ['store(x, 1); store(y, 1)', 'r0 = load(y); r1 = load(x)']\n";

}  // namespace

TEST(Schedules, WithNoCycleThreadsRunInTurn) {
  const auto schedules = directed(std::string(kMessage) + "exists: 1:r0=0 /\\ 1:r1=0");
  ASSERT_EQ(schedules.size(), 1U);
  EXPECT_EQ(schedules[0].held, Schedule::kNone);
  EXPECT_THAT(schedules[0].before, ElementsAre(1, 0));
}

TEST(Schedules, TheThreadWithNoFenceHoldsItsStores) {
  const auto schedules = directed(R"(threads:
  - store(w, 1); fence(seq_cst); r0 = load(x)
  - store(x, 1); fence(seq_cst); r0 = load(y)
  - store(y, 1); r0 = load(z)
  - store(z, 1); fence(seq_cst); r0 = load(w)
exists: 0:r0=0 && 1:r0=0 && 2:r0=0 && 3:r0=0)");
  ASSERT_EQ(schedules.size(), 1U);
  EXPECT_EQ(schedules[0].held, 2);
  EXPECT_TRUE(schedules[0].holds_stores);
  EXPECT_THAT(schedules[0].during, ElementsAre(3, 0, 1));
}

TEST(Schedules, ThreadsOutsideTheCycleRunBeforeAndAfter) {
  const auto schedules = directed(R"(threads:
  - r0 = load(x)
  - r0 = load(a); store(x, 1); r1 = load(y)
  - store(y, 1); fence(seq_cst); r0 = load(x)
  - store(a, 1)
exists: 0:r0=1 && 1:r0=1 && 1:r1=0 && 2:r0=0)");
  ASSERT_EQ(schedules.size(), 1U);
  EXPECT_THAT(schedules[0].before, ElementsAre(3));
  EXPECT_THAT(schedules[0].during, ElementsAre(2));
  EXPECT_THAT(schedules[0].after, ElementsAre(0));
}

TEST(Schedules, AReaderIsInterruptedWhileAnotherThreadsStoreWaits) {
  const auto schedules = directed(R"(threads:
  - store(x, 1); store(y, 1)
  - r0 = load(y); r1 = load(y)
  - store(y, 2); r0 = load(x)
exists: 1:r0=0 && 1:r1=1 && 2:r0=0 && y=2)");
  ASSERT_EQ(schedules.size(), 1U);
  EXPECT_EQ(schedules[0].held, 2);
  EXPECT_EQ(schedules[0].split, 1);
  EXPECT_THAT(schedules[0].before, ElementsAre(1));
  EXPECT_THAT(schedules[0].during, ElementsAre(0, 1));
}

TEST(Schedules, AnInterleavingNeedsNoReordering) {
  const auto schedules = directed(std::string(kMessage) + "exists: 1:r0=0 /\\ 1:r1=1");
  ASSERT_EQ(schedules.size(), 1U);
  EXPECT_THAT(schedules[0].depths, ElementsAre(0, 1));
}

TEST(Schedules, InterruptsNest) {
  const auto schedules = directed(R"(threads:
  - store(x, 1); r0 = load(y)
  - store(y, 1); r0 = load(x); store(a, 1); r1 = load(b)
  - r0 = load(a); store(b, 1); store(c, 1); r1 = load(d)
  - r0 = load(c); store(d, 1)
exists: 0:r0=1 && 1:r0=1 && 1:r1=1 && 2:r0=1 && 2:r1=1 && 3:r0=1)");
  ASSERT_EQ(schedules.size(), 1U);
  EXPECT_THAT(schedules[0].depths, Contains(2));
}

// Allowed on Arm and forbidden on x86: either way, the reader is to have the data but not the flag.
TEST(Schedules, MessagePassingWantsTheStaleDataNear) {
  for (const Arch arch : {Arch::kArm, Arch::kX86}) {
    const auto schedules = directed(std::string(kMessage) + "exists: 1:r0=1 /\\ 1:r1=0", arch);
    ASSERT_EQ(schedules.size(), 2U) << name_of(arch);
    const Schedule& reader = schedules[1];
    EXPECT_FALSE(reader.holds_stores);
    using enum runtime::Touch;
    EXPECT_THAT(reader.touches, ElementsAre(kNone, kOwn, kPrefetch, kLate));
    EXPECT_THAT(schedules[0].touches, ElementsAre(kNone, kOwn, kPrefetch, kNone));
  }
}

TEST(Schedules, EachFenceInTurnIsTakenToBeMissing) {
  const auto schedules = directed(R"(threads:
  - store(x, 1); fence(seq_cst); r0 = load(y)
  - store(y, 1, seq_cst); r0 = load(x)
exists: 0:r0=0 && 1:r0=0)");
  ASSERT_EQ(schedules.size(), 2U);
  for (const int thread : {0, 1}) {
    EXPECT_EQ(schedules[thread].held, thread);
    EXPECT_TRUE(schedules[thread].holds_stores);
  }
}

TEST(Schedules, ThreadsThatWaitGetNone) {
  EXPECT_TRUE(directed("threads: ['while (!load(x)) {}', 'store(x, 1)']\nexists: x=1").empty());
}

}  // namespace fenceline
