#include "commands/convert/convert.h"
#include "frontend/common/table_reader.h"
#include "ir/arch.h"
#include "support/parsing.h"
#include "support/random_program.h"
#include "support/reference.h"

namespace fenceline {
namespace {

Test through_litmus(const Test& test) {
  Strings warnings;
  return parse_one(to_litmus(test, warnings));
}

std::string assembly_of(const Test& test, Arch arch) {
  const std::string text = listing(test, lower(test, table_for(arch)));
  return lower_case(text);
}

}  // namespace

TEST(RoundTrip, YamlKeepsTheCodeItself) {
  EXPECT_TRUE(rc::check([](uint64_t seed) {
    for (const std::string& text :
         {random_sequential_test(seed), random_concurrent_test(seed, {})}) {
      const LitmusTest test = parse_one(text);
      const LitmusTest again = parse_one(to_yaml(test));
      RC_ASSERT(assembly_of(again, Arch::kArm) == assembly_of(test, Arch::kArm));
      RC_ASSERT(to_yaml(again) == to_yaml(test));
    }
  }));
}

TEST(RoundTrip, YamlFoldsOnlyTheSignsOfANumber) {
  const std::string text =
      to_yaml(parse_one("threads: ['r0 = -(-(-5)); r1 = r0 || -(6 / 3); if (!1) r2 = 1']"));
  for (const char* kept : {"r0 = -5\n", "-(6 / 3)", "if (!1)"}) {
    EXPECT_THAT(text, testing::HasSubstr(kept));
  }
}

TEST(RoundTrip, LitmusKeepsWhatAProgramComputes) {
  EXPECT_TRUE(rc::check([](uint64_t seed) {
    const LitmusTest test =
        parse_one(replace_all(replace_all(random_sequential_test(seed), "<<", "*"), ">>", "-"));
    RC_ASSERT(interpret(parse_one(to_yaml(through_litmus(test)))) == interpret(test));
  }));
}

TEST(RoundTrip, LitmusKeepsTheInterleavings) {
  EXPECT_TRUE(rc::check([](uint64_t seed) {
    const LitmusTest test = parse_one(random_concurrent_test(seed, {.statements = 2}));
    RC_ASSERT(simulate(parse_one(to_yaml(through_litmus(test)))) == simulate(test));
  }));
}

TEST(RoundTrip, ShiftsLocksAndPointersSurviveHerdsSmallC) {
  const LitmusTest test = parse_one(
      "init: {p: '&x', x: -7}\nthreads: ['lock(m); r0 = load(p); r1 = load(*r0) >> 1; "
      "r2 = r1 << 2; r3 = try_lock(m); unlock(m)']");
  EXPECT_THAT(simulate(through_litmus(test)),
              ElementsAre("0:r0=x; 0:r1=-4; 0:r2=-16; 0:r3=0; [m]=0; [p]=x; [x]=-7;"));
}

TEST(RoundTrip, AFenceThatCLacksComesBackAndIsWarnedOf) {
  Strings warnings;
  const std::string text = to_litmus(parse_one("threads: [fence(store_store)]"), warnings);
  EXPECT_THAT(text, HasSubstr("memory_order_release"));
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("the stronger release")));
  EXPECT_EQ(parse_one(text).threads[0].body[0].expr.access()->order, Order::kStoreStore);
}

TEST(RoundTrip, AssemblyKeepsItsInstructions) {
  EXPECT_TRUE(rc::check([](uint64_t seed) {
    const LitmusTest source = parse_one(random_concurrent_test(seed, {}));
    for (const Arch arch : {Arch::kArm, Arch::kPower, Arch::kRiscV}) {
      const LitmusTest test = as_assembly_test(source, lower(source, table_for(arch)));
      const LitmusTest again = parse_one(to_yaml(through_litmus(test)));
      RC_ASSERT(assembly_of(again, arch) == assembly_of(test, arch));
    }
  }));
}

}  // namespace fenceline
