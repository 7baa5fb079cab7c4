// What the search leaves out as load buffering that cannot happen, against a search of everything.
#include <fmt/format.h>

#include "checker/judging.h"
#include "checker/search/outcome.h"
#include "frontend/common/table_reader.h"
#include "ir/arch.h"
#include "runtime/tuner/random.h"

namespace fenceline {
namespace {

// Each thread reads one location and then writes the next, which is now and then the same.
std::string random_ring(uint64_t seed, bool is_for_kernel) {
  runtime::Random random(seed);
  const auto pick = [&](const std::string& choices) {
    const Strings all = words(choices);
    return all[random.below(all.size())];
  };
  Strings places(2 + seed % 2);
  for (size_t i = 0; i < places.size(); ++i)
    places[i] = fmt::format("x{}", random.chance(0.15) ? 0 : i);
  std::string text = is_for_kernel ? "linux: true\nthreads:\n" : "threads:\n";
  for (size_t i = 0; i < places.size(); ++i) {
    const std::string order = pick("raw raw acquire");
    const std::string read =
        pick("load(@,#) load(@,#) exchange(@,2,#) cas(@,2,3,#) cas(@,2,3,#,raw)");
    text += "  - r0 = " + replace_all(replace_all(read, "@", places[i]), "#", order);
    while (random.chance(0.3)) {
      text += fmt::format("; fence({})", pick(is_for_kernel ? "load_load store_store seq_cst"
                                                            : "acquire release load_store"));
    }
    const std::string write = pick("store store store exchange");
    text += fmt::format("; {}({}, 1, {})\n", write, places[(i + 1) % places.size()],
                        pick("raw raw release"));
  }
  return text + "exists: 0:r0=1 /\\ 1:r0=1" + (places.size() > 2 ? " /\\ 2:r0=1" : "");
}

std::set<State> without_pruning(const model::Subject& subject, const model::Model& judge) {
  std::set<State> states;
  model::Evaluator evaluator(judge);
  model::OutcomeReader outcomes(subject);
  const model::Effort effort{600};
  model::Explorer(subject, evaluator, effort, {.prunes = false})
      .run([&](const model::Candidate& candidate) {
        const std::optional<State> state = outcomes.outcome_of(candidate).state;
        if (!state || states.contains(*state)) return;
        evaluator.start(candidate.execution);
        if (evaluator.broken_axiom(true) == nullptr) states.insert(*state);
      });
  return states;
}

// With no `arch`, of the source.
void expect_no_ring_is_lost(const std::string& name, std::optional<Arch> arch, int programs) {
  const model::Model& judge = model::model_named(name);
  int allowed = 0;
  for (int seed = 0; seed < programs; ++seed) {
    const std::string text = random_ring(seed, name == "lkmm");
    const Test test = parse_one(text);
    std::optional<Lowered> code;
    if (arch) code = lower(test, table_for(*arch), {});
    const model::Decoded decoded = model::decode(test, code ? &*code : nullptr, judge.dialect());
    const model::Judgement judgement = model::judge(decoded, judge, false, {600});
    ASSERT_EQ(judgement.found_states(), without_pruning(*decoded.subject, judge)) << name << "\n"
                                                                                  << text;
    allowed += static_cast<int>(judgement.observation(test.question) != Observation::kNever);
  }
  EXPECT_GT(allowed, programs / 10) << name;
  EXPECT_LT(allowed, programs - programs / 10) << name;
}

}  // namespace

TEST(Rings, NoneThatALanguageAllowsIsLeftOut) {
  for (const char* name : {"cpp20", "lkmm", "java-hb"}) expect_no_ring_is_lost(name, {}, 600);
}

TEST(Rings, NoneThatAMachineAllowsIsLeftOut) {
  for (const Arch arch : {Arch::kArm, Arch::kPower, Arch::kRiscV})
    expect_no_ring_is_lost(table_for(arch).model, arch, 150);
}

}  // namespace fenceline
