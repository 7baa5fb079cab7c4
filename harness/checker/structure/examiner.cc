#include "checker/structure/examiner.h"

#include <algorithm>

namespace fenceline::structure {
namespace {

using Verdict = Examined::Verdict;

// Says whether there was one.
bool forget_hangs(Explored& explored) {
  return std::erase_if(explored.findings,
                       [](const Finding& each) { return each.kind() == Finding::Kind::kHang; }) > 0;
}

// Of histories with stops, those in which each call was made or left out. Nothing if some other one
// cannot go on, since every call that is next would wait.
std::optional<std::set<History>> whole_orders(const std::vector<History>& histories, size_t width) {
  std::set<History> whole;
  for (const History& history : histories) {
    const auto goes_on = [&](const History& longer) {
      for (size_t i = 0; i < history.size(); ++i) {
        if (history[i - i % width] != ScenarioRun::kNotMade && history[i] != longer[i])
          return false;
      }
      return longer != history;
    };
    bool is_whole = true;
    for (size_t i = 0; i < history.size(); i += width)
      is_whole &= history[i] != ScenarioRun::kNotMade;
    if (is_whole) whole.insert(history);
    if (!is_whole && std::ranges::none_of(histories, goes_on)) return std::nullopt;
  }
  return whole.empty() ? std::nullopt : std::optional(whole);
}

Verdict verdict_of(const Explored& explored) {
  return !explored.findings.empty() ? Verdict::kWrong
         : explored.gap             ? Verdict::kUnknown
                                    : Verdict::kRight;
}

// Each lacks some calls; those that lack a thread or the most calls come first.
std::vector<Scenario> smaller_than(const Scenario& scenario) {
  std::vector<Scenario> all;
  const auto cut = [&](const auto& part) {
    const ptrdiff_t size = std::ssize(part(all.emplace_back(scenario)));
    all.pop_back();
    // An add and the removal that follows it may have to go together.
    for (ptrdiff_t length = size; length > 0; length = length == 3 ? 2 : length / 2) {
      for (ptrdiff_t end = size; end >= length; end -= length == 2 ? 1 : length) {
        Invocations& calls = part(all.emplace_back(scenario));
        calls.erase(calls.begin() + end - length, calls.begin() + end);
      }
    }
  };
  for (size_t t = 0; t < scenario.threads.size(); ++t)
    cut([&](Scenario& each) -> Invocations& { return each.threads[t]; });
  for (size_t t = 0; t < scenario.threads.size(); ++t) {
    Scenario& moved = all.emplace_back(scenario);
    moved.before.push_back(moved.threads[t][0]);
    moved.threads[t].erase(moved.threads[t].begin());
  }
  cut([](Scenario& each) -> Invocations& { return each.after; });
  cut([](Scenario& each) -> Invocations& { return each.before; });
  for (Scenario& each : all) std::erase(each.threads, Invocations{});
  std::erase_if(all, [](const Scenario& each) { return each.threads.empty(); });
  return all;
}

}  // namespace

ScenarioRun Examiner::run_of(ScenarioRun::Mode mode, const Scenario& scenario) const {
  ScenarioRun run{mode, scenario, structure_->most_registers()};
  for (int each = 0; each < std::ssize(structure_->operations); ++each) {
    if (structure_->operations[each].may_fail) run.may_fail.push_back(each);
  }
  return run;
}

Examined Examiner::specify(Scenario scenario, bool is_thorough) {
  const auto in_turn = [&](const Scenario& each) {
    return backend_.explore(run_of(ScenarioRun::Mode::kInTurn, each), effort_, is_thorough);
  };
  Explored explored = in_turn(scenario);
  if (forget_hangs(explored) && verdict_of(explored) == Verdict::kRight) {
    const ScenarioRun run =
        run_of(ScenarioRun::Mode::kInTurnWithStops, {scenario.before, scenario.threads});
    const Explored stopped = backend_.explore(run, effort_, false);
    if (stopped.gap) return {Verdict::kUnknown, {}, stopped};
    const std::optional<std::set<History>> orders =
        whole_orders(stopped.histories, run.words_of_call());
    if (!orders) return {Verdict::kLeftOut};
    const auto has_every_order = [&] {
      std::set<History> found;
      for (const History& each : explored.histories)
        found.emplace(each.begin(), each.begin() + std::ssize(*orders->begin()));
      return found == *orders;
    };
    while (!scenario.after.empty() && verdict_of(explored) == Verdict::kRight &&
           !has_every_order()) {
      scenario.after.pop_back();
      forget_hangs(explored = in_turn(scenario));
    }
  }
  Examined examined{verdict_of(explored), {scenario, false}, std::move(explored)};
  if (examined.verdict == Verdict::kRight)
    examined.specification = std::make_shared<Specification>(structure_, habits_.is_anonymous,
                                                             scenario, examined.explored.histories);
  return examined;
}

Examined Examiner::judge(const std::shared_ptr<const Specification>& specification,
                         bool is_thorough) {
  ScenarioRun run = run_of(ScenarioRun::Mode::kAtOnce, specification->scenario());
  Examined examined{
      Verdict::kRight, {run.scenario}, backend_.explore(run, effort_, is_thorough), specification};
  examined.verdict = verdict_of(examined.explored);
  ScenarioFailure& failure = examined.failure;
  for (const History& history : examined.explored.histories) {
    const Specification::Verdict verdict = specification->judge(history);
    if (verdict == Specification::Verdict::kExplained) continue;
    examined.verdict = Verdict::kWrong;
    failure.history = history;
    failure.breaks_only_happens_before = verdict == Specification::Verdict::kBreaksHappensBefore;
    if (!failure.breaks_only_happens_before) break;
  }
  if (!is_thorough || failure.history.empty()) return examined;
  run.sought = failure.history;
  examined.explored = backend_.explore(run, effort_, true);
  std::vector<Finding>& findings = examined.explored.findings;
  if (std::ranges::count(findings, Finding::Cause::kHistory, &Finding::cause) == 0)
    findings.push_back({Finding::Cause::kHistory});
  return examined;
}

Examined Examiner::examine(const Scenario& scenario, bool is_thorough) {
  Examined specified = specify(scenario, is_thorough);
  return specified.specification ? judge(specified.specification, is_thorough) : specified;
}

// The structure may promise less than its test says, and then the test is what needs mending.
void Examiner::find_excuses(ScenarioFailure& failure) {
  const auto explains = [&](const Structure& lenient) {
    const auto shared = std::make_shared<Structure>(lenient);
    Prober prober(lenient, backend_, effort_);
    const Habits habits =
        lenient.has_any_order == structure_->has_any_order ? habits_ : habits_of(prober);
    const Examined specified =
        Examiner(shared, habits, backend_, effort_).specify(failure.scenario);
    return specified.specification && specified.failure.scenario == failure.scenario &&
           specified.specification->judge(failure.history) == Specification::Verdict::kExplained;
  };
  for (const Invocation& call : failure.scenario.racing()) {
    Structure lenient = *structure_;
    Structure::Operation& operation = lenient.operations[call.operation];
    // An operation with one result cannot tell that from a failure.
    const bool has_status = operation.registers.size() > 1 || call.operation == habits_.adder ||
                            call.operation == habits_.remover;
    if (failure.excuse || operation.may_fail || operation.registers.empty() || !has_status)
      continue;
    operation.may_fail.emplace().condition.kind = Formula::Kind::kWithValue;
    if (explains(lenient)) failure.excuse = call.operation;
  }
  Structure lenient = *structure_;
  failure.is_only_out_of_order =
      !std::exchange(lenient.has_any_order, true) && habits_.adder && explains(lenient);
}

Examined Examiner::shrink(Examined wrong) {
  try {
    for (bool has_shrunk = true; std::exchange(has_shrunk, false);) {
      for (Scenario& smaller : smaller_than(wrong.failure.scenario)) {
        effort_.require_time();
        structure_->number_values(smaller);
        Examined other = examine(smaller);
        has_shrunk = other.verdict == Verdict::kWrong && other.kind() == wrong.kind();
        if (!has_shrunk) continue;
        wrong = std::move(other);
        break;
      }
    }
    Examined whole = examine(wrong.failure.scenario, true);
    if (whole.verdict == Verdict::kWrong) wrong = std::move(whole);
    if (wrong.kind() == Finding::Kind::kHistory) find_excuses(wrong.failure);
  } catch (const Unknown&) {
    // It is wrong all the same.
  }
  if (wrong.explored.findings.empty()) wrong.explored.findings = {{Finding::Cause::kHistory}};
  return wrong;
}

}  // namespace fenceline::structure
