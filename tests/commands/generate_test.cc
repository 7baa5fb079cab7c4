#include "commands/generate/generate.h"

#include <map>
#include <set>

#include "checker/model_choice.h"
#include "checker/search/judge.h"
#include "commands/generate/cycle.h"
#include "commands/generate/minimal.h"
#include "commands/generate/vocabulary.h"
#include "support/parsing.h"

namespace fenceline {
namespace {

using cycles::Cycle;

std::set<std::string> names_of(const Recipe& recipe) {
  std::set<std::string> names;
  for (const TestText& test : generate_tests(recipe, {}, false).tests)
    EXPECT_TRUE(names.insert(test.name).second) << test.name;
  return names;
}

bool is_forbidden(const Cycle& cycle, const std::string& model) {
  static std::map<std::string, bool> answers;
  const std::string text = cycle.yaml().value();
  if (answers.contains(model + text)) return answers[model + text];
  const Test test = parse_one(text);
  const ModelChoice choice = choose_model(test, model, {}, {});
  return answers[model + text] =
             !model::allows_condition(test, choice.code(), *choice.model).value();
}

bool has_forbidden_weakening(const Cycle& cycle, const std::string& model) {
  for (size_t thread = 0; thread < cycle.threads.size(); ++thread) {
    for (const cycles::Edge& weaker : cycle.threads[thread].weakenings()) {
      Cycle changed = cycle;
      changed.threads[thread] = weaker;
      if (is_forbidden(changed, model)) return true;
    }
  }
  return false;
}

}  // namespace

TEST(Generate, TheShapesAreTheLiteratures) {
  EXPECT_THAT(names_of({{2}, {"po"}}), ElementsAre("2+2W", "LB", "MP", "R", "S", "SB"));
  EXPECT_THAT(names_of({{3}, {"po"}}),
              ElementsAre("3.2W", "3.LB", "3.SB", "ISA2", "RWC", "W+RWC", "WRC", "WRR+2W", "WRW+2W",
                          "WRW+WR", "WWC", "Z6.0", "Z6.1", "Z6.2", "Z6.3", "Z6.4", "Z6.5"));
  EXPECT_EQ(names_of({{4}, {"po"}}).size(), 45U);
}

TEST(Generate, ACycleThatIsOnlyTurnedCountsOnce) {
  const std::set<std::string> names = names_of({{2}, {"po", "fence"}});
  EXPECT_EQ(names.size(), 21U);
  EXPECT_THAT(names, testing::AllOf(Contains("SB+fence+po"), Not(Contains("SB+po+fence")),
                                    Contains("MP+po+fence"), Contains("SB+fences")));
}

TEST(Generate, EveryEdgeIsReadBackFromItsName) {
  for (const auto& [ends, edges] : cycles::vocabulary_of({"all", "rmw.sc-fence-sc"}, true).edges) {
    for (const cycles::Edge& edge : ends == "W" ? std::vector<cycles::Edge>{} : edges)
      EXPECT_THAT(cycles::parse_edges(edge.name(), {}), Contains(edge)) << edge.name();
  }
}

TEST(Generate, TheSearchFindsTheMinimalTestsThatTryingAllDoes) {
  cycles::Vocabulary vocabulary = cycles::vocabulary_of({"all"}, true);
  for (const char* model : {"tso", "aarch64", "power", "cpp20"}) {
    std::set<std::string> wanted = {"CoRR", "CoRW2"};
    for (const cycles::Shape& shape : cycles::shapes_of(2)) {
      if (cycles::is_of_coherence(shape)) continue;
      for (const cycles::Edge& first : vocabulary.edges[shape[0]]) {
        for (const cycles::Edge& second : vocabulary.edges[shape[1]]) {
          const Cycle cycle = Cycle{{first, second}}.canonical();
          if (cycle.yaml() && is_forbidden(cycle, model) && !has_forbidden_weakening(cycle, model))
            wanted.insert(cycle.name(cycles::name_of_shape(shape)));
        }
      }
    }
    EXPECT_EQ(names_of({.threads = {2}, .forbidden_by = {model}}), wanted) << model;
  }
}

TEST(MinimalPoints, APointWithNoAnswerHidesNoOther) {
  const cycles::Axis chain = {{}, {0}, {1}};
  const auto is_enough = [](const cycles::Point& point) -> std::optional<bool> {
    if (point == cycles::Point{0, 2}) return std::nullopt;
    return point[0] + point[1] >= 2;
  };
  EXPECT_THAT(cycles::minimal_points({chain, chain}, is_enough),
              ElementsAre(ElementsAre(1, 1), ElementsAre(2, 0)));
}

}  // namespace fenceline
