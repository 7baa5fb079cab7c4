#include "runtime/schedule/campaign.h"

#include <deque>

#include "base/interrupt.h"
#include "runtime/engine/clock.h"
#include "runtime/result_folder.h"
#include "runtime/schedule/budget.h"
#include "runtime/schedule/pressing.h"
#include "runtime/schedule/rotation.h"
#include "runtime/schedule/scheduler.h"

namespace fenceline::runtime {
namespace {

// Of a total budget, what is shared equally before any goes where states are missing.
constexpr double kFirstPassShare = 0.3;
constexpr double kLeastPressingSeconds = 4;

// There are never so many that a test would be oversubscribed.
size_t jobs_for(const Request& request, const Machine& machine, const Suite& suite) {
  constexpr size_t kCoresForEach = 16;
  const size_t cores = count_cores(machine.cpus);
  const size_t usual = (machine.capacity > 0 ? machine.capacity : cores) / kCoresForEach;
  return std::max<size_t>(1, std::min({request.jobs > 0 ? request.jobs : usual,
                                       cores / suite.most_threads(), suite.size()}));
}

class SuiteRun {
 public:
  SuiteRun(Suite& suite, const Request& request, std::string host)
      : suite_(suite),
        request_(request),
        host_(std::move(host)),
        scheduler_(request),
        jobs_(jobs_for(request, scheduler_.machine(), suite)) {
    if (!has_total()) return;
    request_.iterations = 0;
    request_.seconds = kFirstPassShare * total_test_seconds() /
                       static_cast<double>(std::max<size_t>(suite.size(), 1));
  }

  double run() {
    // Building and measuring take turns, so that no compiler disturbs a test.
    const size_t group = std::max<size_t>(16, 4 * request_.cpus.size());
    for (size_t begin = 0; begin < suite_.size() && interrupted() == 0; begin += group) {
      tell_progress("building", {});
      for (Entry& entry : suite_.prepare(begin, std::min(begin + group, suite_.size())))
        admit(std::move(entry));
      run_queue();
    }
    if (!has_total()) return 0;
    spend_the_rest();
    return std::min(fraction_of_total(), 1.0);
  }

 private:
  struct Item : Entry {
    size_t index = 0;
    Run own{};     // what this process has counted
    Report sum{};  // of all the runs

    [[nodiscard]] bool can_run(Until goal) const {
      return launch && sum.failure.empty() && !has_reached(goal, plan, sum.tally);
    }
  };

  struct Task {
    Item* item;
    std::optional<double> seconds{};  // in place of what is left of its own budget
    std::shared_ptr<Pressing> pressing{};
  };

  [[nodiscard]] bool has_total() const { return request_.total_seconds > 0; }
  [[nodiscard]] double total_test_seconds() const {
    return request_.total_seconds * static_cast<double>(jobs_);
  }
  // By the clock, so that building counts too.
  [[nodiscard]] double fraction_of_total() const {
    return (now_seconds() - started_) / request_.total_seconds +
           stored_seconds_ / total_test_seconds();
  }

  [[nodiscard]] Coverage coverage_here(const Item& item) const {
    const auto found = std::ranges::find(item.sum.coverage, host_, &Coverage::host);
    return found != item.sum.coverage.end() ? *found : Coverage{};
  }

  void admit(Entry entry) {
    Item& item = items_.emplace_back(Item{std::move(entry), items_.size()});
    // A resumed test should not repeat the choices of its first part.
    item.own = {new_run_id(), request_.seed + item.runs.size(), host_, {}};
    item.sum = sum_of(item.runs);
    stored_seconds_ += item.sum.tally.seconds;
    scheduler_.machine().covering.note(coverage_here(item).met);
    queue_.push_back({&item});
  }

  void run_queue() {
    scheduler_.run(jobs_, [&]() -> std::optional<Job> {
      while (!queue_.empty()) {
        const Task task = queue_.front();
        queue_.pop_front();
        if (std::optional<Job> job = task.pressing ? pressing_job(task) : counting_job(task))
          return job;
        conclude(*task.item);
      }
      return std::nullopt;
    });
    // An interrupt may come between a test's counting and its pressing.
    for (const Task& task : std::exchange(queue_, {})) {
      if (task.pressing) conclude(*task.item);
    }
  }

  Job job_for(Item& item, const std::string& activity) {
    Job job{item.launch,
            &item.plan,
            request_,
            nullptr,
            [this, activity](const Tally& tally) { tell_progress(activity, tally); },
            [](const Report&) {},
            nullptr};
    job.request.seed = item.own.seed + item.own.report.tally.iterations;
    return job;
  }

  std::optional<Job> counting_job(const Task& task) {
    Item& item = *task.item;
    Job job = job_for(item, item.name);
    if (task.seconds) job.request.seconds = *task.seconds;
    const bool has_time =
        task.seconds ? fraction_of_total() < 1 : take_off(job.request, item.sum.tally);
    if (!has_time || !item.can_run(request_.until)) return std::nullopt;
    job.request.hints = hints_from(item.suspects);
    try {
      job.itinerary = std::make_shared<Rotation>(scheduler_.machine(), item.plan, job.request,
                                                 coverage_here(item), item.suspects);
    } catch (const Error& error) {
      Report refusal;
      refusal.failure = error.what();
      item.own = record(item, refusal);
      return std::nullopt;
    }
    job.checkpoint = [this, &item](Report so_far) {
      so_far.interrupted = true;
      record(item, std::move(so_far));
    };
    job.ended = [this, &item](Report report) {
      item.own = record(item, std::move(report));
      consider_pressing(item);
    };
    return job;
  }

  // Stores what this process had counted before, and `more`. Returns the two as one run.
  Run record(Item& item, Report more) {
    if (!more.failure.empty()) more.failure = item.label + ": " + more.failure;
    Run run = item.own;
    Run part{.id = "", .host = host_, .report = std::move(more)};
    part.label_report();
    add_report(run.report, part.report);
    add_run(item.runs, run);
    item.sum = sum_of(item.runs);
    suite_.store(item.index, item.runs);
    return run;
  }

  void record(Item& item, const Attribution& attribution) {
    Report report;
    report.attributions = {attribution};
    report.interrupted = item.own.report.interrupted;
    report.ended_early = item.own.report.ended_early;
    item.own = record(item, std::move(report));
  }

  [[nodiscard]] std::vector<Sighting> sightings_here(const Item& item) const {
    std::vector<Sighting> sightings = item.sum.sightings;
    std::erase_if(sightings, [&](const Sighting& each) { return each.host != host_; });
    return sightings;
  }

  // A test that has crashed or failed an assert would only do so again, and end the pressing.
  void consider_pressing(Item& item) {
    const auto is_settled = [&](const Attribution& each) {
      return each.host == host_ && each.is_known();
    };
    if (!item.sum.failure.empty() || std::ranges::any_of(item.sum.attributions, is_settled))
      return conclude(item);
    const auto pressing =
        std::make_shared<Pressing>(scheduler_.machine(), item.plan, sightings_here(item),
                                   std::max(kLeastPressingSeconds, item.sum.tally.seconds / 2));
    if (!pressing->is_over()) return queue_.push_front({&item, std::nullopt, pressing});
    if (pressing->attribution()) record(item, *pressing->attribution());
    conclude(item);
  }

  // Its iterations are no part of the test's counts, which keep to the budget.
  Job pressing_job(const Task& task) {
    Item& item = *task.item;
    Job job = job_for(item, "pressing on " + item.name);
    job.request.until = Until::kBudget;
    job.request.hints = hints_from(sightings_here(item));
    job.itinerary = task.pressing;
    job.ended = [this, &item, pressing = task.pressing](const Report& /*probes*/) {
      record(item, *pressing->attribution());
      conclude(item);
    };
    return job;
  }

  // Under a total budget, a test may yet get more time.
  void conclude(Item& item) {
    if (!has_total()) finish(item);
  }

  void finish(Item& item) {
    ++finished_;
    if (item.sum.tally.iterations == 0) ++not_run_;
    const size_t index = item.index;
    item = {};
    suite_.finish(index);
  }

  void spend_the_rest() {
    while (interrupted() == 0) {
      std::vector<Claim> claims;
      for (const Item& item : items_) {
        if (!item.can_run(request_.until)) continue;
        claims.push_back({item.index, item.sum.tally.seconds,
                          may_have_states_unseen(item.plan, item.sum.tally)});
      }
      const Pass pass = next_pass(claims, total_test_seconds() * (1 - fraction_of_total()));
      if (pass.tests.empty()) break;
      // Fewer tests than jobs have more CPUs each, and no more time than there is.
      const double seconds = pass.seconds * std::min(1.0, static_cast<double>(pass.tests.size()) /
                                                              static_cast<double>(jobs_));
      for (const size_t index : pass.tests) queue_.push_back({&items_[index], seconds});
      run_queue();
    }
    for (Item& item : items_) {
      if (!item.launch || !item.runs.empty()) finish(item);
    }
  }

  void tell_progress(const std::string& activity, const Tally& tally) {
    double part = request_.seconds > 0 ? tally.seconds / request_.seconds : 0;
    if (request_.iterations > 0)
      part = std::max(
          part, static_cast<double>(tally.iterations) / static_cast<double>(request_.iterations));
    const double done = static_cast<double>(finished_) + std::min(part, 1.0);
    // What an earlier run did counts as time spent, or the rest would seem to take none.
    const double elapsed = now_seconds() - started_ + stored_seconds_ / static_cast<double>(jobs_);
    const auto idle = static_cast<double>(not_run_);
    const double fraction =
        has_total() ? fraction_of_total()
                    : (done - idle) / std::max(static_cast<double>(suite_.size()) - idle, 1.0);
    suite_.show({activity, finished_, has_total() ? 0 : suite_.size(), fraction,
                 fraction > 0 ? elapsed * (1 - fraction) / fraction : 0, tally});
  }

  Suite& suite_;
  Request request_;
  const std::string host_;
  const double started_ = now_seconds();
  std::deque<Item> items_;
  Scheduler scheduler_;
  const size_t jobs_;
  std::deque<Task> queue_;
  double stored_seconds_ = 0;
  size_t finished_ = 0;
  size_t not_run_ = 0;
};

}  // namespace

double run_suite(Suite& suite, const Request& request, const std::string& host) {
  return SuiteRun(suite, request, host).run();
}

}  // namespace fenceline::runtime
