#include "runtime/engine/counter.h"

#include <cstring>
#include <map>

#include "runtime/plans.h"
#include "support/checks.h"

namespace fenceline::runtime {

TEST(Counter, EveryPathAgreesWithAPlainMap) {
  const Plan plan = small_plan(2);
  const Knobs knobs(plan, {}, false);
  EXPECT_TRUE(rc::check([&](uint64_t seed) {
    Random random(seed);
    Arena arena(plan);
    std::vector<State> states;
    const auto numbering = [&](State state) {
      states.push_back(std::move(state));
      return static_cast<int>(states.size()) - 1;
    };
    Counter fast(plan, arena, numbering);
    Counter general(plan, arena, numbering);
    // Two values a column stay vectorised, eight need the table, and rare wide ones the hash.
    const int values = random.chance(0.5) ? 2 : 8;
    const double wide = random.chance(0.5) ? 0 : 0.002;
    const auto draw = [&]() -> int64_t {
      return random.chance(wide) ? static_cast<int64_t>(random.next()) : random.below(values);
    };
    std::map<State, uint64_t> expected;
    for (int batch = 0; batch < 3; ++batch) {
      const int bank = batch % Arena::kBanks;
      const Span all{0, std::min<long>(arena.lay_out(knobs.wild(0.5, random)), random.below(5000))};
      for (long i = 0; i < all.end; ++i) {
        const State state = {{draw()}, {draw()}, {draw()}};
        for (const int thread : {0, 1})
          record(2, thread, i, state[thread].number, arena.codes(bank, 0), arena.wide(bank, 0));
        std::memcpy(arena.address(1, i), &state[2].number, 8);
        ++expected[state];
      }
      arena.gather(bank, 1, all);
      for (int part = 0; part < 3; ++part) fast.count(bank, all.share(part, 3));
      general.count_in_general(bank, all);
    }
    for (Counter* counter : {&fast, &general}) {
      Counts counts;
      counter->drain(counts);
      std::map<State, uint64_t> counted;
      for (const auto& [number, count] : counts) counted[states[number]] += count;
      RC_ASSERT(counted.size() == expected.size());
      RC_ASSERT(std::equal(counted.begin(), counted.end(), expected.begin()));
    }
  }));
}

TEST(Arena, NoLayoutOverlapsOrMisalignsAnything) {
  Plan plan = small_plan(2);
  plan.areas = {{"x", 8, 8}, {"y", 24, 8}, {"z", 256, 128}, {"w", 8192, 16}};
  EXPECT_TRUE(rc::check([&](uint64_t seed) {
    Random random(seed);
    Plan some = plan;
    some.areas.resize(2 + random.below(3));
    Arena arena(some);
    const long batch = arena.lay_out(Knobs(some, {}, false).wild(1, random));
    RC_ASSERT(batch > 0);
    std::vector<std::pair<const char*, int>> pieces;
    for (int area = 0; area < std::ssize(some.areas); ++area) {
      for (long i = 0; i < batch; ++i) pieces.emplace_back(arena.address(area, i), area);
    }
    std::sort(pieces.begin(), pieces.end());
    const char* free = arena.memory().data();
    bool is_sound = true;
    for (const auto& [at, area] : pieces) {
      is_sound =
          is_sound && at >= free && (at - arena.memory().data()) % some.areas[area].alignment == 0;
      free = at + some.areas[area].bytes;
    }
    RC_ASSERT(is_sound && free <= arena.memory().data() + arena.bytes());
  }));
}

}  // namespace fenceline::runtime
