#include "checker/source/source_verdict.h"

#include "checker/source/naming.h"
#include "codegen/compile/main_source.h"
#include "codegen/compile/user_compiler.h"
#include "frontend/common/table_reader.h"
#include "ir/structure.h"

namespace fenceline {
namespace {

using Reason = Unknown::Reason;

constexpr int kFirstSourceRounds = 8;
constexpr int kRoundsFactor = 4;
constexpr size_t kMostReports = 8;
constexpr double kPatience = 0.25;            // after a program's first finding, of the time limit
constexpr uint64_t kSampleExecutions = 2000;  // for a second look

bool has_gap(const Exploration& exploration, Reason reason) {
  return std::ranges::count(exploration.gaps, reason, &TracedGap::reason) > 0;
}

std::set<Finding::Cause> causes_in(const Exploration& exploration) {
  std::set<Finding::Cause> causes;
  for (const TracedFinding& finding : exploration.findings) causes.insert(finding.cause);
  return causes;
}

std::set<Position> places_of(const SourceReport& report) {
  std::set<Position> places;
  for (const SourceEvent& party : report.parties) places.insert(party.where());
  return places;
}

}  // namespace

class SourceJudge {
 public:
  SourceJudge(const Test& test, SourceProgram& program, const model::Effort& effort,
              double patience, const ShowCounts& show, SourceVerdict& verdict)
      : test_(test),
        program_(program),
        effort_(effort),
        show_(show),
        naming_(test, program.built_.file, program.symbolizer_),
        verdict_(verdict),
        stops_at_finding_(patience < 1) {
    request_.library = program.built_.file;
    request_.rounds = effort.unroll.value_or(std::max(kFirstSourceRounds, program.rounds_));
    request_.jobs = static_cast<int>(effort.threads);
    request_.patience = effort.seconds * patience;
    request_.orders = program.orders;
    if (test.structure() != nullptr) request_.run = test.structure()->run;
    // The main thread makes the calls before and after a scenario's own.
    request_.own_threads =
        test.structure() != nullptr ? test.racing_threads() : static_cast<int>(test.threads.size());
  }

  void judge() {
    const Exploration found = deepen();
    verdict_.details.counts = found.counts;
    if (!found.suspicions.empty()) try_other_contents(found);
    if (found.gaps.empty()) program_.rounds_ = request_.rounds;
    // A structure's probes show whether its results depend on addresses.
    const bool is_scenario =
        test_.structure() != nullptr && request_.run.mode != ScenarioRun::Mode::kProbe;
    if (!found.states.empty() && test_.question.shown > 0 && !is_scenario)
      try_other_addresses(found);
    model::Judgement& judgement = verdict_.judgement;
    std::ranges::stable_sort(verdict_.details.reports, {},
                             [](const SourceReport& each) { return rank_of(each.finding); });
    for (const SourceReport& report : verdict_.details.reports) {
      judgement.findings.push_back({report.finding});
      if (!report.finding.is_final())
        judgement.add(Unknown{Reason::kAfterFinding, report.finding.culprit});
    }
    judgement.has_sought_races = true;
    if (!judgement.is_complete() || !judgement.found_states().empty() || test_.is_program()) return;
    const bool only_hangs = std::ranges::all_of(
        judgement.findings,
        [](const model::Witnessed& each) { return each.finding.kind() == Finding::Kind::kHang; });
    judgement.why_no_state = {!found.states.empty() ? Reason::kAllFiltered
                              : only_hangs          ? Reason::kAllDeadlock
                                                    : Reason::kAllFail};
  }

 private:
  // Causes come before what they may lead to.
  static int rank_of(const Finding& finding) {
    constexpr std::array kRanks = {4, 1, 5, 3, 0, 2, 6};  // by Finding::Kind
    return kRanks.at(static_cast<size_t>(finding.kind()));
  }

  Exploration search(ExplorationRequest request) const {
    const double spent =
        std::chrono::duration<double>(model::Effort::Clock::now() - effort_.start).count();
    request.seconds = std::max(effort_.seconds - spent, effort_.seconds / 10);
    return program_.worker_.explore(request, show_);
  }

  void add_finding(const TracedFinding& traced) {
    std::vector<SourceReport>& reports = verdict_.details.reports;
    if (reports.size() >= kMostReports &&
        std::ranges::count(reports, traced.cause,
                           [](const SourceReport& each) { return each.finding.cause; }) > 0)
      return;
    SourceReport report = naming_.report_of(traced);
    const auto is_same = [&](const SourceReport& other) {
      const std::set<Position> ours = places_of(report);
      const std::set<Position> theirs = places_of(other);
      return other.finding.cause == traced.cause && !(ours < theirs) && !(theirs < ours);
    };
    if (std::ranges::none_of(reports, is_same)) reports.push_back(std::move(report));
  }

  // Returns whether any state was new.
  bool add_results(const Exploration& found) {
    for (const TracedFinding& finding : found.findings) add_finding(finding);
    verdict_.uses.insert(found.uses.begin(), found.uses.end());
    bool has_news = false;
    for (const std::vector<int64_t>& values : found.states) {
      State state;
      for (const int64_t value : values) state.push_back({value});
      if (const std::optional<State> shown = test_.question.project(state))
        has_news |= verdict_.judgement.add(*shown);
    }
    return has_news;
  }

  void add_gap(Unknown gap) {
    if (gap.reason == Reason::kTime) gap.number = effort_.seconds;
    verdict_.judgement.add(gap);
  }

  // Raises the bound on loops until none is cut short.
  Exploration deepen() {
    std::optional<Unknown> last_bound;
    for (;; request_.rounds *= kRoundsFactor) {
      Exploration found = search(request_);
      add_results(found);
      const bool is_only_bounded = found.gaps.size() == 1 && has_gap(found, Reason::kLoopBound);
      if (is_only_bounded && !effort_.unroll && (found.findings.empty() || !stops_at_finding_)) {
        last_bound = naming_.unknown_of(found.gaps[0]);
        continue;
      }
      for (const TracedGap& gap : found.gaps) {
        const bool is_from_depth =
            last_bound && (gap.reason == Reason::kTime || gap.reason == Reason::kEvents);
        if (is_from_depth)
          last_bound->reason =
              gap.reason == Reason::kTime ? Reason::kLoopAndTime : Reason::kLoopAndEvents;
        if (gap.reason != Reason::kLoopBound || !last_bound || found.gaps.size() == 1)
          add_gap(is_from_depth ? *last_bound : naming_.unknown_of(gap));
      }
      return found;
    }
  }

  // Unwritten memory was read. If zeros there give other results, its value has been used.
  void try_other_contents(const Exploration& found) {
    ExplorationRequest request = request_;
    request.zeroes_memory = true;
    request.most_executions = found.gaps.empty() ? 0 : kSampleExecutions;
    const Exploration other = search(request);
    const bool are_comparable = found.gaps.empty() && other.gaps.empty();
    const bool is_different = other.states != found.states || causes_in(other) != causes_in(found);
    if (are_comparable && is_different) return add_finding(found.suspicions[0]);
    add_results(other);
    for (const TracedGap& gap : found.gaps.empty() ? other.gaps : std::vector<TracedGap>{})
      add_gap(naming_.unknown_of(gap));
    for (const TracedFinding& read : found.suspicions)
      verdict_.details.unwritten_reads.push_back(naming_.report_of(read).finding.culprit.where);
  }

  // States that depend on where things are would otherwise pass for the only ones.
  void try_other_addresses(const Exploration& found) {
    ExplorationRequest request = request_;
    request.moves_memory = true;
    request.most_executions = kSampleExecutions;
    request.jobs = 1;
    if (found.gaps.empty() && verdict_.details.reports.empty() && add_results(search(request)))
      add_gap({found.counts.reads_clock ? Reason::kMadeUpNumber : Reason::kAddressBits});
  }

  const Test& test_;
  SourceProgram& program_;
  const model::Effort& effort_;
  const ShowCounts& show_;
  Naming naming_;
  SourceVerdict& verdict_;
  bool stops_at_finding_;
  ExplorationRequest request_;
};

SourceProgram::SourceProgram(const Test& test, const std::string& compiler) {
  if (!FENCELINE_HAS_REPLAY) return;
  const UserCompiler user(table_for(host_arch()), compiler, test);
  const Unit unit = test.is_program() ? Unit{test.native()->is_cpp, ""} : unit_of(test);
  built_ = user.replayable_library(unit, test.is_program() ? "" : main_source(test, unit));
  compiler_ = user.description("-O0");
  is_optimised_ = user.is_optimised();
}

SourceVerdict SourceProgram::judge(const Test& test, const model::Effort& effort, double patience,
                                   const ShowCounts& show) {
  SourceVerdict verdict{{}, {test.is_program(), is_optimised_}, compiler_, built_.warnings, {}};
  if (FENCELINE_HAS_REPLAY) {
    SourceJudge(test, *this, effort, patience, show, verdict).judge();
  } else {
    verdict.judgement.add(Unknown{Reason::kNoWorker});
  }
  return verdict;
}

SourceVerdict judge_source_code(const Test& test, const std::string& compiler, model::Effort effort,
                                const ShowCounts& show) {
  SourceProgram program(test, compiler);
  effort.start = model::Effort::Clock::now();
  return program.judge(test, effort, test.is_program() ? kPatience : 1, show);
}

}  // namespace fenceline
