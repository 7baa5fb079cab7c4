#include "reporting/results/summarise.h"

#include <algorithm>
#include <set>

#include "base/parallel.h"
#include "checker/model_choice.h"
#include "checker/search/judge.h"
#include "frontend/common/table_reader.h"
#include "frontend/sources.h"
#include "ir/arch.h"

namespace fenceline {
namespace {

// A result, with its test read again from the text that it stores.
struct Evidence {
  const TestResult* result = nullptr;
  std::optional<Test> test{};  // without it the counts stand, but no other model can be asked
  size_t place = 0;            // in its file
};

std::string probed_kind(const TestResult& result) {
  const auto tag = std::find(result.tags.begin(), result.tags.end(), "probe");
  if (tag == result.tags.end()) return "";
  return tag + 1 == result.tags.end() ? result.name : tag[1];
}

std::vector<Evidence> evidence_in(const Results& results, const std::string& arch) {
  Sources sources;
  std::vector<Evidence> all;
  for (const TestResult& result : results.tests) {
    if (result.arch != arch || result.status == Status::kSkipped) continue;
    const OwnSource& source = sources.of(result.name, result.text, result.file);
    all.push_back({&result, source.test, source.place});
  }
  std::stable_sort(all.begin(), all.end(),
                   [](const Evidence& a, const Evidence& b) { return a.place < b.place; });
  return all;
}

// A profile says what the machine does, whether or not a model can judge it.
Standing standing_of_probe(const TestResult& result) {
  const Standing standing = standing_of(result);
  if (standing == Standing::kError) return Standing::kNotRun;
  return standing == Standing::kUnjudged && hits_of(result) > 0 ? Standing::kSeen : standing;
}

void add_probe(const TestResult& result, std::vector<Trait>& traits) {
  const std::string kind = probed_kind(result);
  auto trait = std::ranges::find_if(traits, [&](const Trait& each) { return each.kind == kind; });
  if (trait == traits.end()) {
    const std::string doc = join(words(result.doc), " ");
    trait = traits.insert(trait, {kind, doc.substr(0, doc.find('.'))});
  }
  const runtime::Tally& tally = result.report.tally;
  trait->standing = std::min(trait->standing, standing_of_probe(result));
  if (static_cast<double>(tally.positive) > trait->rate() * static_cast<double>(result.counted())) {
    trait->positive = tally.positive;
    trait->counted = result.counted();
  }
  trait->iterations += tally.iterations;
  trait->took_turns = trait->took_turns || result.report.oversubscribed;
}

struct Fit {
  bool explains = true;
  size_t states = 0;  // that the model allows; the fewer, the stronger it is
};

// Another architecture's model is asked about the code that the same test becomes there.
Fit fit_of(const Evidence& evidence, const std::string& name) {
  const TestResult& result = *evidence.result;
  if (!evidence.test || evidence.test->is_assembly() || !result.model_note.empty()) return {};
  // Every model allows what an interleaving gives.
  if (probed_kind(result).empty() &&
      result.count_of(runtime::Verdict::kSequential) == result.counted())
    return {};
  Test test = *evidence.test;
  if (result.mapping != Path(test.mapping).stem() || Path(test.mapping).has_extension()) return {};
  const bool is_own = name == result.model;
  const ModelChoice choice =
      choose_model(test, name, {}, is_own ? std::optional(result.features) : std::nullopt);
  const model::Judgement judgement = model::judge(test, choice.code(), *choice.model, false);
  if (judgement.all_states() == nullptr) return {};
  std::set<std::string> allowed;
  for (const State& state : *judgement.all_states()) allowed.insert(test.question.spell(state));
  const auto is_explained = [&](const runtime::StateCount& row) {
    return row.verdict == runtime::Verdict::kForbidden || allowed.contains(row.state);
  };
  const std::vector<runtime::StateCount>& seen = result.report.tally.states;
  return {std::ranges::all_of(seen, is_explained),
          probed_kind(result).empty() ? 0 : allowed.size()};
}

std::string strongest_model(const std::vector<Evidence>& all) {
  Strings names = {kSequentialModel};
  for (const Arch arch : architectures()) names.push_back(table_for(arch).model);
  std::vector<std::vector<Fit>> fits(all.size(), std::vector<Fit>(names.size()));
  parallel_for(all.size(), usable_threads(), [&](size_t i) {
    for (size_t model = 0; model < names.size() && all[i].result->status == Status::kOk; ++model)
      fits[i][model] = fit_of(all[i], names[model]);
  });
  std::vector<Fit> wholes(names.size());
  for (const std::vector<Fit>& row : fits) {
    // A model is no stronger for having no verdict on a probe.
    const bool is_judged_by_all =
        std::ranges::all_of(row, [](const Fit& fit) { return fit.states > 0; });
    for (size_t model = 0; model < names.size(); ++model) {
      wholes[model].explains &= row[model].explains;
      if (is_judged_by_all) wholes[model].states += row[model].states;
    }
  }
  const auto best = std::ranges::min_element(
      wholes, {}, [](const Fit& fit) { return std::pair(!fit.explains, fit.states); });
  return best->explains ? names[best - wholes.begin()] : "";
}

}  // namespace

std::optional<Profile> profile_of(const Results& results) {
  const auto probe = std::ranges::find_if(results.tests, [](const TestResult& each) {
    return !probed_kind(each).empty() && each.report.tally.iterations > 0;
  });
  if (probe == results.tests.end()) return std::nullopt;
  Profile profile;
  profile.arch = probe->arch;
  profile.model = probe->model;
  profile.emulated = probe->emulated;
  profile.simulated = probe->simulated;
  const std::vector<Evidence> all = evidence_in(results, profile.arch);
  for (const Evidence& evidence : all) {
    const TestResult& result = *evidence.result;
    if (!probed_kind(result).empty()) add_probe(result, profile.traits);
    if (result.count_of(runtime::Verdict::kForbidden) > 0) profile.violations.push_back(&result);
    if (result.status == Status::kError) profile.errors.push_back(&result);
    profile.tests += result.report.tally.iterations > 0 ? 1 : 0;
    profile.iterations += result.report.tally.iterations;
  }
  profile.explained_by = strongest_model(all);
  return profile;
}

}  // namespace fenceline
