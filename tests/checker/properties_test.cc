// The checker against independent simulations, and the tables against the checker.
#include <algorithm>
#include <map>

#include "checker/judging.h"
#include "frontend/common/table_reader.h"
#include "ir/arch.h"
#include "support/random_program.h"

namespace fenceline {
namespace {

constexpr uint64_t kPrograms = 400;

// `check` gets each of a fixed series of programs.
template <typename Check>
void for_random_programs(Shape shape, const Check& check) {
  for (uint64_t seed = 1; seed <= kPrograms && !testing::Test::HasFailure(); ++seed) {
    shape.threads = seed % 4 == 0 ? 3 : 2;
    shape.statements = shape.threads == 3 ? 2 : 4;
    const std::string text = random_concurrent_test(seed, shape);
    SCOPED_TRACE(text);
    check(parse_one(text));
  }
}

bool is_sound(const Test& test, const Table& table, const Features& features = {}) {
  const StateSet promised = spelled(test, of_source(test, "cpp20"));
  const StateSet possible = spelled(test, of_code(test, table, features));
  return std::includes(promised.begin(), promised.end(), possible.begin(), possible.end());
}

std::vector<Features> feature_sets(const Table& table) {
  std::vector<Features> sets(1);
  for (const auto& [feature, flag] : table.features) {
    for (Features set : std::vector(sets)) {
      set.insert(feature);
      sets.push_back(set);
    }
  }
  return sets;
}

}  // namespace

TEST(Models, ScIsPlainInterleaving) {
  for_random_programs({}, [](const LitmusTest& test) {
    EXPECT_EQ(spelled(test, of_source(test, "sc")), simulate(test));
  });
}

TEST(Models, TsoIsAMachineWithStoreBuffers) {
  int weak = 0;
  for_random_programs({.has_orders = false}, [&](const LitmusTest& test) {
    const StateSet buffered = simulate(test, true);
    EXPECT_EQ(spelled(test, of_code(test, table_for(Arch::kX86))), buffered);
    weak += static_cast<int>(buffered != simulate(test));
  });
  EXPECT_GT(weak, 0);
}

TEST(Models, WithoutATriangularRaceTsoIsSc) {
  uint64_t racy = 0;
  for_random_programs({.has_orders = false}, [&](const LitmusTest& test) {
    const model::Judgement judgement = of_code(test, table_for(Arch::kX86));
    racy += judgement.flags.size();
    EXPECT_TRUE(!judgement.flags.empty() || spelled(test, judgement) == simulate(test));
  });
  EXPECT_GT(racy, 0U);
  EXPECT_LT(racy, kPrograms / 2);
}

TEST(Models, OneThreadComputesWhatItsSourceSays) {
  std::map<Arch, int> judged;
  for (uint64_t seed = 0; seed < 40; ++seed) {
    const LitmusTest test = parse_one(random_sequential_test(seed));
    for (const Arch arch : architectures()) {
      const model::Judgement judgement = of_code(test, table_for(arch));
      if (!judgement.is_complete()) continue;
      ++judged[arch];
      EXPECT_THAT(spelled(test, judgement), ElementsAre(interpret(test))) << name_of(arch) << seed;
    }
  }
  for (const Arch arch : architectures()) EXPECT_GT(judged[arch], 12) << name_of(arch);
}

// The programs have no plain accesses, and so no races.
TEST(Tables, KeepThePromisesOfCpp20) {
  for_random_programs({}, [](const LitmusTest& test) {
    for (const Arch arch : architectures()) {
      for (const Features& features : feature_sets(table_for(arch))) {
        EXPECT_TRUE(is_sound(test, table_for(arch), features))
            << name_of(arch) << testing::PrintToString(features);
      }
    }
  });
}

TEST(Tables, AWeakenedOneIsCaught) {
  const auto is_caught = [](Arch arch, const std::string& operation, const std::string& order) {
    Table table = table_for(arch);
    table.operations.at(operation).at(order) = table.operations.at(operation).at("raw");
    bool has_failed = false;
    for (uint64_t seed = 0; seed < 100 * kPrograms && !has_failed; ++seed) {
      const std::string text = random_concurrent_test(seed, {.has_updates = false});
      has_failed = text.find(order) != std::string::npos && !is_sound(parse_one(text), table);
    }
    return has_failed;
  };
  EXPECT_TRUE(is_caught(Arch::kX86, "store", "seq_cst"));
  EXPECT_TRUE(is_caught(Arch::kArm, "store", "release"));
  EXPECT_TRUE(is_caught(Arch::kPower, "load", "acquire"));
  EXPECT_TRUE(is_caught(Arch::kRiscV, "store", "release"));
}

}  // namespace fenceline
