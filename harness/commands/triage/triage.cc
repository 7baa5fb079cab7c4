#include "commands/triage/triage.h"

#include <fmt/format.h>

#include "base/parallel.h"
#include "codegen/kernel/repro.h"
#include "commands/convert/convert.h"
#include "commands/stored_tests.h"
#include "commands/topology.h"
#include "commands/triage/cuts.h"
#include "commands/triage/isolation.h"
#include "reporting/formats/triage_text.h"

namespace fenceline {
namespace {

// A symptom, and where it was seen.
struct Case {
  const runtime::Host* machine;
  const TestResult* result;
  runtime::StateCount row;
  std::optional<Symptom> symptom{};
  std::optional<SetAside> aside{};

  [[nodiscard]] bool has(const Suspect& suspect) const {
    return symptom->suspects.contains(suspect);
  }
};

using Cases = std::vector<const Case*>;

Target target_of(const TestResult& result) {
  constexpr double kVerdictSeconds = 5;
  Target target = make_target(arch_named(result.arch), result.features);
  target.verdict_seconds = kVerdictSeconds;
  return target;
}

void examine(Case& one) {
  using enum SetAside::Reason;
  const TestResult& result = *one.result;
  try {
    const Test test = test_of(result).test.value_or(Test{});
    if (test.native() || !result.chosen_compiler.empty()) {
      one.aside = {&result, kCompiled};
      return;
    }
    const Target target = target_of(result);
    one.symptom = diagnose(
        without_leftovers(test_for_state(test, one.row.state, target), *target.table), target);
    if (!one.symptom) one.aside = {&result, kAllowed, target.table->model};
  } catch (const Error& error) {
    one.aside = {&result, kUnjudged, error.what()};
  }
}

std::vector<Case> cases_in(const std::vector<Column>& columns, Triage& triage) {
  std::vector<Case> cases;
  for (const auto& [label, results] : columns) {
    for (const TestResult& result : results.tests) {
      ++triage.tests;
      if (!result.has_finding()) continue;
      ++triage.violated;
      const size_t before = cases.size();
      for (const runtime::StateCount& row : result.report.tally.states) {
        if (result.rules_out(row)) cases.push_back({&results.machine, &result, row});
      }
      // A failed assert of C or C++ leaves no state.
      if (cases.size() == before)
        triage.set_aside.push_back({&result, SetAside::Reason::kCompiled});
    }
  }
  parallel_for(cases.size(), usable_threads(), [&](size_t i) { examine(cases[i]); });
  return cases;
}

size_t count_with(const Cases& cases, const Suspect& suspect) {
  return std::ranges::count_if(cases, [&](const Case* each) { return each->has(suspect); });
}

// Those that explain the most cases first. Among equals a fence comes before the rule that uses it.
std::vector<Suspect> ranked(const std::set<Suspect>& suspects, const Cases& cases) {
  std::multimap<size_t, Suspect> by_count;
  for (const Suspect& each : suspects) by_count.emplace(count_with(cases, each), each);
  std::vector<Suspect> all;
  for (const auto& entry : by_count) all.push_back(entry.second);
  std::reverse(all.begin(), all.end());
  return all;
}

std::set<Suspect> suspects_in(const Cases& cases) {
  std::set<Suspect> all;
  for (const Case* each : cases) {
    for (const auto& entry : each->symptom->suspects) all.insert(entry.first);
  }
  return all;
}

// The smallest, of those that fail often enough to work with.
Cases best_to_shrink(Cases cases, const Suspect& suspect) {
  constexpr size_t kMostTried = 3;
  constexpr uint64_t kOften = 10;
  std::erase_if(cases, [&](const Case* each) { return !each->has(suspect); });
  std::ranges::stable_sort(cases, {}, [&](const Case* each) {
    return std::tuple(each->row.count < kOften, each->symptom->test.threads.size(),
                      each->symptom->instructions(), ~each->row.count);
  });
  cases.resize(std::min(cases.size(), kMostTried));
  return cases;
}

// Finds one cause among cases of one architecture.
class Diagnosis {
 public:
  Diagnosis(const Cases& cases, const TriageRequest& request)
      : cases_(cases), request_(request), suspect_(ranked(suspects_in(cases), cases)[0]) {
    const Cases choices = best_to_shrink(cases, suspect_);
    for (const Case* each : choices) {
      if (!try_again(*each)) continue;
      isolate();
      return;
    }
    origin_ = choices[0];
    target_ = target_of(*origin_->result);
    symptom_ = origin_->symptom.value_or(Symptom{});
  }

  [[nodiscard]] bool explains(const Case* one) const { return one->has(suspect_); }

  // Writes its folder too.
  Cause conclude(size_t number) {
    const std::vector<Ordering> orderings = symptom_.suspects.at(suspect_);
    if (!orderings.empty()) cause_.ordering = orderings[0];
    cause_.axiom = symptom_.axiom;
    const std::string name = safe_file_name(replace_all(lower_case(title_of(cause_)), " ", "-"));
    cause_.folder = absolute(request_.out / fmt::format("{}-{}", number, name)).lexically_normal();
    symptom_.test.name = name;
    list_tests();
    list_rivals();
    cause_.arch = origin_->result->arch;
    cause_.model = target_.table->model;
    cause_.origin = origin_->result->title();
    cause_.origin_instructions = origin_->symptom->instructions();
    cause_.instructions = symptom_.instructions();
    cause_.smallest = symptom_.test;
    cause_.explanation = symptom_.explanation;
    cause_.fence = full_fence(target_);
    write_folder(with_fences(symptom_.test, orderings, target_));
    return std::move(cause_);
  }

 private:
  // An emulator has faults of its own, and hardware lacks an emulator's.
  bool try_again(const Case& one) {
    const TestResult& result = *one.result;
    target_ = target_of(result);
    if (result.simulated || result.emulated != target_.emulated) return false;
    request_.progress("trying " + result.title());
    runtime::Request run;
    Topology::current().describe(run, request_.cpus);
    for (const auto& stress : result.report.stress) run.stress.insert(stress.first);
    cause_.tried_on = runtime::describe_host(run.cpus);
    experiments_.emplace(target_, run, result.report.sightings);
    origin_ = &one;
    isolation_.emplace(*one.symptom, target_, *experiments_, request_.seconds);
    cause_.plain.iterations += isolation_->last().iterations;
    if (cause_.plain.iterations > 0)
      cause_.trial = isolation_->has_failed() ? Cause::Trial::kFails : Cause::Trial::kDidNotFail;
    return isolation_->has_failed();
  }

  // The commonest suspect may only keep company with the faulty ones. If no fence cures the test,
  // the fence may be what is broken.
  void isolate() {
    request_.progress("shrinking " + origin_->result->title());
    const std::vector<Suspect> own = ranked(suspects_in({origin_}), cases_);
    const auto cure = std::ranges::find_if(
        own, [&](const Suspect& each) { return isolation_->is_cured_by_fencing(each); });
    is_confirmed_ = cure != own.end();
    const auto is_full = [&](const Suspect& each) { return each.fence == full_fence(target_); };
    if (const auto full = std::ranges::find_if(own, is_full); is_confirmed_ || full != own.end())
      suspect_ = is_confirmed_ ? *cure : *full;
    isolation_->shrink(suspect_);
    symptom_ = isolation_->symptom();
    const double seconds = isolation_->patience();
    const Experiment more = experiments_->count(symptom_.test, seconds);
    cause_.plain = more.seen > 0 ? more : isolation_->last();
    if (const std::vector<Ordering>& orderings = symptom_.suspects.at(suspect_); !orderings.empty())
      cause_.fenced = experiments_->count(with_fences(symptom_.test, orderings, target_), seconds);
  }

  void list_tests() {
    for (const Case* each : cases_) {
      if (!explains(each)) continue;
      if (cause_.tests.empty() || cause_.tests.back().result != each->result)
        cause_.tests.push_back({each->machine, each->result});
      cause_.tests.back().states.push_back(each->row.state);
    }
  }

  void list_rivals() {
    if (is_confirmed_) return;
    Cases own = cases_;
    std::erase_if(own, [&](const Case* each) { return !explains(each); });
    std::set<std::string> titles;
    for (const Ordering& each : symptom_.suspects.at(suspect_)) titles.insert(title_of(each));
    for (const auto& [suspect, orderings] : symptom_.suspects) {
      for (const Ordering& each : orderings) {
        if (count_with(own, suspect) == own.size() && titles.insert(title_of(each)).second)
          cause_.rivals.push_back(each);
      }
    }
  }

  void write_folder(const Test& fenced) {
    constexpr double kReproSeconds = 10;
    const Test& test = symptom_.test;
    const Lowered lowered = lower(test, *target_.table, target_.features);
    cause_.listing = listing(test, lowered);
    const Path& folder = cause_.folder;
    make_folders(folder);
    write_file(folder / "test.yaml", to_yaml(test));
    try {
      Strings warnings;
      write_file(folder / "test.litmus", to_litmus(test, warnings));
    } catch (const Error& error) {
      cause_.no_litmus = error.what();
    }
    const auto& sightings =
        cause_.plain.seen > 0 ? cause_.plain.sightings : origin_->result->report.sightings;
    write_file(folder / "repro.c",
               repro_source(test, lowered, lower(fenced, *target_.table, target_.features),
                            sightings.empty() ? std::vector<int>{} : sightings[0].cpus,
                            repro_preface(cause_)));
    if (cause_.trial == Cause::Trial::kFails)
      cause_.repro_fails =
          experiments_->fails(folder / "repro.c", std::min(request_.seconds, kReproSeconds));
    write_file(folder / "README.md", readme_text(cause_));
  }

  const Cases cases_;
  const TriageRequest& request_;
  Suspect suspect_;
  bool is_confirmed_ = false;  // by a fence
  const Case* origin_ = nullptr;
  Target target_;
  std::optional<Experiments> experiments_;
  std::optional<Isolation> isolation_;
  Symptom symptom_;
  Cause cause_;
};

}  // namespace

Triage triage(const std::vector<Column>& columns, const TriageRequest& request) {
  Triage found;
  request.progress("reading cycles");
  const std::vector<Case> cases = cases_in(columns, found);
  std::map<std::pair<std::string, std::string>, Cases> by_machine;
  for (const Case& each : cases) {
    const bool is_listed = !found.set_aside.empty() && found.set_aside.back().result == each.result;
    if (each.aside && !is_listed) found.set_aside.push_back(*each.aside);
    if (each.symptom) by_machine[{each.result->arch, each.result->venue()}].push_back(&each);
  }
  for (auto& [machine, left] : by_machine) {
    while (!left.empty()) {
      Diagnosis diagnosis(left, request);
      found.causes.push_back(diagnosis.conclude(found.causes.size() + 1));
      std::erase_if(left, [&](const Case* each) { return diagnosis.explains(each); });
    }
  }
  return found;
}

}  // namespace fenceline
