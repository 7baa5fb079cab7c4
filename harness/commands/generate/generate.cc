#include "commands/generate/generate.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/parallel.h"
#include "base/quantity.h"
#include "checker/model_choice.h"
#include "checker/search/judge.h"
#include "commands/convert/convert.h"
#include "commands/generate/cycle.h"
#include "commands/generate/minimal.h"
#include "commands/generate/vocabulary.h"
#include "commands/selection.h"
#include "frontend/yaml/yaml_test.h"

namespace fenceline {
namespace {

using cycles::Cycle;
using cycles::Edge;
using cycles::Point;

constexpr double kMostCycles = 500'000;
constexpr double kMostPoints = 1e9;  // for one shape; each takes a byte

// A shape, and the edges that each of its threads may have.
struct Family {
  std::string name;
  std::vector<std::vector<Edge>> choices{};

  [[nodiscard]] std::vector<size_t> sizes() const {
    std::vector<size_t> all;
    for (const std::vector<Edge>& edges : choices) all.push_back(edges.size());
    return all;
  }
  [[nodiscard]] double combinations() const {
    double product = 1;
    for (const size_t size : sizes()) product *= static_cast<double>(size);
    return product;
  }
  [[nodiscard]] Cycle at(const Point& point) const {
    Cycle cycle;
    for (size_t i = 0; i < point.size(); ++i) cycle.threads.push_back(choices[i][point[i]]);
    return cycle;
  }
};

std::vector<Family> families_of(int threads, cycles::Vocabulary vocabulary) {
  std::vector<Family> families;
  for (const cycles::Shape& shape : cycles::shapes_of(threads)) {
    const bool is_of_coherence = cycles::is_of_coherence(shape);
    Family family{cycles::name_of_shape(shape)};
    for (const std::string& ends : shape) {
      Edge plain{{{ends[0] == 'W'}}};
      if (ends.size() > 1) plain = {{plain.accesses[0], {ends[1] == 'W'}}, {{}}};
      family.choices.push_back(is_of_coherence ? std::vector{plain} : vocabulary.edges[ends]);
    }
    if (family.combinations() > 0 && (vocabulary.has_coherence || !is_of_coherence))
      families.push_back(std::move(family));
  }
  return families;
}

// Adds a last choice that is stronger than all the others, for the search alone to use.
cycles::Axis axis_of(std::vector<Edge>& edges) {
  cycles::Axis axis;
  for (const Edge& edge : edges) {
    std::vector<size_t>& below = axis.emplace_back();
    if (edge.links.empty() && axis.size() > 1) below.push_back(0);
    for (const Edge& weaker : edge.weakenings())
      below.push_back(std::find(edges.begin(), edges.end(), weaker) - edges.begin());
  }
  if (edges[0].links.empty()) return axis;
  axis.emplace_back();
  for (size_t i = 0; i < edges.size(); ++i) axis.back().push_back(i);
  // An update can continue a release sequence, which no fence does.
  Edge top{{edges[0].accesses.front(), edges[0].accesses.back()},
           {{cycles::Link::Kind::kFence, Order::kSeqCst}}};
  for (cycles::Access& end : top.accesses) end.order = Order::kSeqCst;
  for (const Edge& edge : edges) {
    top.accesses[0].is_update = top.accesses[0].is_update || edge.accesses.front().is_update;
    top.accesses[1].is_update = top.accesses[1].is_update || edge.accesses.back().is_update;
  }
  edges.push_back(std::move(top));
  return axis;
}

class Generator {
 public:
  Generator(Recipe recipe, const Selection& selection, bool as_assembly)
      : recipe_(std::move(recipe)),
        selection_(selection),
        target_(make_target(selection.arch, selection.features.value_or(Strings{}))),
        as_assembly_(as_assembly) {
    for (Strings* models : {&recipe_.allowed_by, &recipe_.forbidden_by}) {
      for (std::string& name : *models) {
        if (lower_case(name) == "machine") name = target_.table->model;
        model::model_named(name);
      }
    }
  }

  Generated run() {
    Generated generated;
    const std::vector<Family> families = choose_families(generated);
    std::vector<std::vector<TestText>> made(families.size());
    parallel_for(families.size(), usable_threads(), [&](size_t i) {
      made[i] = tests_for(families[i],
                          is_minimal() ? minimal_cycles(families[i]) : all_cycles(families[i]));
    });
    for (std::vector<TestText>& some : made)
      std::move(some.begin(), some.end(), std::back_inserter(generated.tests));
    generated.unjudged = unjudged_;
    return generated;
  }

 private:
  [[nodiscard]] bool is_minimal() const {
    return !recipe_.forbidden_by.empty() && !recipe_.keeps_all;
  }

  std::vector<Family> choose_families(Generated& generated) const {
    constexpr int kMostThreads = 6;
    std::vector<Family> families;
    double total = 0;
    for (const int threads : std::set(recipe_.threads.begin(), recipe_.threads.end())) {
      if (threads < 2 || threads > kMostThreads)
        throw Error(fmt::format("cannot generate for {} threads; choose from 2 to 6", threads));
      const bool is_basic = recipe_.edges.empty() && threads > 2 && !is_minimal();
      generated.has_only_basic_edges = generated.has_only_basic_edges || is_basic;
      const Strings edges =
          recipe_.edges.empty() ? Strings{is_basic ? "basic" : "all"} : recipe_.edges;
      for (Family& family : families_of(threads, cycles::vocabulary_of(edges, is_minimal()))) {
        total =
            is_minimal() ? std::max(total, family.combinations()) : total + family.combinations();
        families.push_back(std::move(family));
      }
    }
    if (total <= (is_minimal() ? kMostPoints : kMostCycles)) return families;
    throw Error(fmt::format("there are {} cycles to look at; choose fewer threads or edges",
                            format_magnitude(total)));
  }

  static std::vector<Cycle> all_cycles(const Family& family) {
    std::vector<Cycle> all;
    Point point(family.choices.size());
    do {
      Cycle cycle = family.at(point);
      if (cycle.canonical().threads == cycle.threads) all.push_back(std::move(cycle));
    } while (cycles::advance(point, family.sizes()));
    return all;
  }

  std::vector<Cycle> minimal_cycles(Family family) {
    const std::vector<size_t> sizes = family.sizes();
    std::vector<cycles::Axis> axes;
    for (std::vector<Edge>& edges : family.choices) axes.push_back(axis_of(edges));
    std::map<std::string, std::optional<bool>> answers;  // which serve a cycle's other turns too
    const auto is_forbidden = [&](const Point& point) -> std::optional<bool> {
      const std::optional<std::string> text = family.at(point).canonical().yaml();
      if (!text) return std::nullopt;
      if (const auto known = answers.find(*text); known != answers.end()) return known->second;
      return answers[*text] = all_say(recipe_.forbidden_by, false, *text);
    };
    std::vector<Cycle> found;
    for (const Point& point : cycles::minimal_points(axes, is_forbidden)) {
      Cycle cycle = family.at(point);
      if (std::equal(point.begin(), point.end(), sizes.begin(), std::less<>()) &&
          cycle.canonical().threads == cycle.threads)
        found.push_back(std::move(cycle));
    }
    return found;
  }

  // Whether each of the models does, or does not, allow the condition.
  std::optional<bool> all_say(const Strings& models, bool allows, const std::string& text) {
    if (models.empty()) return true;
    const Test test = parse_yaml_tests(text, "cycle").at(0);
    for (const std::string& name : models) {
      const ModelChoice choice = choice_for(test, name);
      const std::optional<bool> answer =
          model::allows_condition(test, choice.code(), *choice.model);
      if (!answer) ++unjudged_;
      if (answer != allows) return answer ? std::optional(false) : std::nullopt;
    }
    return true;
  }

  // A language's model judges the source, and an architecture's its own code. Any other, such as
  // a user's, judges the code of the architecture that was asked for, if one was.
  [[nodiscard]] ModelChoice choice_for(const Test& test, const std::string& name) const {
    const std::optional<Arch> own = arch_of_model(lower_case(name), selection_.arch);
    const bool is_for_language = model::model_named(name).is_for_language();
    const std::optional<Arch> arch = is_for_language ? std::nullopt : (own ? own : selection_.arch);
    return choose_model(test, name, arch,
                        arch == target_.table->arch ? selection_.features : std::nullopt);
  }

  // `check` verifies these with no features, and would not find a user's file.
  [[nodiscard]] std::string expectations() const {
    std::set<std::string> all;
    for (const auto& [models, answer] :
         {std::pair(recipe_.allowed_by, "sometimes"), std::pair(recipe_.forbidden_by, "never")}) {
      for (const std::string& name : models) {
        if (name.find_first_of("./") == std::string::npos)
          all.insert(lower_case(name) + ": " + answer);
      }
    }
    if (all.empty() || !target_.features.empty()) return "";
    return "expect: {" + join({all.begin(), all.end()}, ", ") + "}\n";
  }

  std::vector<TestText> tests_for(const Family& family, const std::vector<Cycle>& all) {
    const std::string expected = expectations();
    std::vector<TestText> tests;
    std::set<std::string> codes;
    for (const Cycle& cycle : all) {
      const std::string name = cycle.name(family.name);
      const std::optional<std::string> body = cycle.yaml();
      const Strings& patterns = selection_.filters.names;
      if (!body || (!patterns.empty() && !matches(name, patterns)) ||
          all_say(recipe_.allowed_by, true, *body) != true ||
          (!is_minimal() && all_say(recipe_.forbidden_by, false, *body) != true))
        continue;
      std::string text =
          fmt::format("name: {}\ntags: [generated, {}]\n{}{}", name, family.name, *body, expected);
      if (as_assembly_) {
        const Test test = parse_yaml_tests(text, name).at(0);
        const Lowered lowered = lower(test, *target_.table, target_.features);
        if (!codes.insert(code_of(cycle, test, lowered)).second) continue;
        text = to_yaml(as_assembly_test(test, lowered));
      }
      tests.push_back({name, std::move(text)});
    }
    return tests;
  }

  static std::string code_of(const Cycle& cycle, const Test& test, const Lowered& lowered) {
    std::string code = test.question.spell(test.question.condition);
    for (size_t thread = 0; thread < cycle.threads.size(); ++thread) {
      for (const AssemblyLine& line : lowered.threads[thread].code) code += line.text + ";";
      code += "\n";
    }
    return code;
  }

  Recipe recipe_;
  const Selection& selection_;
  const Target target_;
  const bool as_assembly_;
  std::atomic<size_t> unjudged_{0};
};

}  // namespace

Generated generate_tests(const Recipe& recipe, const Selection& selection, bool as_assembly) {
  return Generator(recipe, selection, as_assembly).run();
}

void validate_edges(const Strings& names) { cycles::vocabulary_of(names, false); }

}  // namespace fenceline
