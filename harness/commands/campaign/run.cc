#include "commands/campaign/run.h"

#include <deque>
#include <mutex>
#include <random>

#include "base/interrupt.h"
#include "base/parallel.h"
#include "commands/campaign/prepare.h"
#include "commands/campaign/schedule.h"
#include "commands/campaign/store.h"
#include "commands/topology.h"
#include "commands/worker.h"
#include "reporting/results/combine.h"
#include "runtime/engine/clock.h"

namespace fenceline {
namespace {

// Of a total budget, what is shared equally before any goes where states are missing.
constexpr double kFirstRoundShare = 0.3;

class CampaignRun {
 public:
  CampaignRun(const Campaign& campaign, const Listener& listener)
      : campaign_(campaign),
        listener_(listener),
        target_(make_target(campaign)),
        selected_(select_tests(campaign)),
        cpus_(Topology::current().cpus(campaign.cpus)),
        request_(request_of(campaign)) {
    if (!campaign.seed) request_.seed = std::random_device()();
    outcome_.results.machine = runtime::describe_host(cpus_);
    size_t threads = 1;
    for (const Selected& each : selected_)
      threads = std::max<size_t>(threads, each.test ? each.test->racing_threads() : 1);
    partitions_ = partition_cpus(cpus_, std::min(campaign.jobs, selected_.size()), threads);
    if (selected_.size() < partitions_.size()) partitions_ = {cpus_};
    if (campaign.total_seconds > 0) {
      request_.seconds = kFirstRoundShare * total_test_seconds() /
                         static_cast<double>(std::max<size_t>(selected_.size(), 1));
    }
  }

  Outcome run() {
    const auto is_test = [](const Selected& each) { return each.test.has_value(); };
    if (selected_.empty() || std::ranges::any_of(selected_, is_test)) {
      outcome_.folder = store_.emplace(campaign_, outcome_.results.machine).path();
    }
    listener_.started(selected_.size());
    // Building and measuring take turns, so that no compiler disturbs a test.
    const size_t group = std::max<size_t>(16, 4 * cpus_.size());
    for (size_t begin = 0; begin < selected_.size() && interrupted() == 0; begin += group) {
      const std::vector<Item*> items =
          prepare_group(begin, std::min(begin + group, selected_.size()));
      run_together(items, [&](Item& item, runtime::Request request) {
        if (take_off(request, item.prepared.result.report.tally)) run_item(item, request);
        if (campaign_.total_seconds == 0) finish(item);
      });
    }
    if (campaign_.total_seconds > 0) spend_the_rest();
    for (Item& item : items_) {
      if (item.is_finished) outcome_.results.tests.push_back(std::move(item.prepared.result));
    }
    outcome_.tests = selected_.size();
    if (campaign_.total_seconds > 0) outcome_.share_of_total = std::min(fraction_of_total(), 1.0);
    return std::move(outcome_);
  }

 private:
  struct Item {
    Prepared prepared;
    std::string file_name;  // empty if its file must be left alone
    Run run;                // what this process has counted
    bool is_prepared = false;
    bool is_finished = false;
  };

  [[nodiscard]] double total_test_seconds() const {
    return campaign_.total_seconds * static_cast<double>(partitions_.size());
  }

  std::vector<Item*> prepare_group(size_t begin, size_t end) {
    tell_progress("building", {});
    items_.resize(end);
    std::vector<Prepared> prepared =
        prepare_all(std::span(selected_).subspan(begin, end - begin), target_, cpus_.size());
    std::vector<Item*> items;
    for (size_t i = begin; i < end && interrupted() == 0; ++i) {
      Item& item = items_[i];
      item.prepared = std::move(prepared[i - begin]);
      selected_[i].test.reset();
      TestResult& result = item.prepared.result;
      if (result.status == Status::kOk) find_worker(result);
      // The interrupt may have killed a compiler, which is no fault of the test's.
      if (interrupted() != 0) break;
      listener_.prepared(result);
      item.file_name = namer_.name_for(result.title());
      if (!store_ || !store_->restore(item.file_name, result)) item.file_name.clear();
      // A resumed test should not repeat the choices of its first part.
      item.run = {runtime::new_run_id(),
                  request_.seed + result.runs.size(),
                  outcome_.results.machine.name,
                  {}};
      if (result.runs.empty()) result.seed = item.run.seed;
      if (result.runs.empty() && result.status != Status::kOk) save(item);
      stored_seconds_ += result.report.tally.seconds;
      item.is_prepared = true;
      items.push_back(&item);
    }
    return items;
  }

  void find_worker(TestResult& result) {
    try {
      if (worker_.empty()) worker_ = worker_command(target_);
    } catch (const Error& error) {
      result.status = Status::kError;
      result.message = error.in(result.file);
    }
  }

  // Each set of CPUs takes the next item when it is free.
  template <typename Work>
  void run_together(const std::vector<Item*>& items, const Work& work) {
    std::atomic<size_t> next{0};
    parallel_for(partitions_.size(), partitions_.size(), [&](size_t job) {
      runtime::Request request = request_;
      request.cpus = partitions_[job];
      try {
        for (size_t i = next++; i < items.size() && !must_stop(); i = next++)
          work(*items[i], request);
      } catch (...) {
        has_failed_ = true;
        throw;
      }
    });
  }

  void run_item(Item& item, runtime::Request request) {
    TestResult& result = item.prepared.result;
    if (result.status != Status::kOk || has_reached(request.until, result)) return;
    request.seed = item.run.seed + item.run.report.tally.iterations;
    const auto record = [&](runtime::Report report) {
      if (!report.failure.empty())
        report.failure = result.file + ": " + result.name + ": " + report.failure;
      Run run = item.run;
      add_report(run.report, report);
      add_run(result, run);
      save(item);
      return run;
    };
    runtime::Watcher watcher;
    watcher.progress = [&](const runtime::Tally& tally) {
      tell_progress(result.name, tally);
      return !must_stop();
    };
    watcher.checkpoint = [&](runtime::Report so_far) {
      so_far.interrupted = true;
      record(std::move(so_far));
    };
    item.run = record(run_in_worker(worker_, item.prepared, request, watcher));
  }

  void spend_the_rest() {
    std::vector<const TestResult*> results;
    for (const Item& item : items_) results.push_back(&item.prepared.result);
    while (interrupted() == 0) {
      const Round round =
          next_round(results, total_test_seconds() * (1 - fraction_of_total()), campaign_.until);
      if (round.tests.empty()) break;
      std::vector<Item*> items;
      for (const size_t index : round.tests) items.push_back(&items_[index]);
      run_together(items, [&](Item& item, runtime::Request request) {
        request.seconds = round.seconds;
        if (fraction_of_total() < 1) run_item(item, request);
      });
    }
    for (Item& item : items_) {
      const TestResult& result = item.prepared.result;
      if (item.is_prepared && (result.status != Status::kOk || !result.runs.empty())) finish(item);
    }
  }

  void save(const Item& item) const {
    if (!item.file_name.empty()) store_->save(item.file_name, item.prepared.result);
  }

  void finish(Item& item) {
    const std::lock_guard lock(mutex_);
    item.prepared.plan = {};
    item.run = {};
    item.is_finished = true;
    ++finished_;
    if (item.prepared.result.report.tally.iterations == 0) ++not_run_;
    listener_.finished(item.prepared.result);
  }

  [[nodiscard]] bool must_stop() const { return interrupted() != 0 || has_failed_; }

  // By the clock, so that building counts too.
  [[nodiscard]] double fraction_of_total() const {
    return (runtime::now_seconds() - started_) / campaign_.total_seconds +
           stored_seconds_ / total_test_seconds();
  }

  void tell_progress(const std::string& activity, const runtime::Tally& tally) {
    const std::lock_guard lock(mutex_);
    double part = request_.seconds > 0 ? tally.seconds / request_.seconds : 0;
    if (request_.iterations > 0)
      part = std::max(
          part, static_cast<double>(tally.iterations) / static_cast<double>(request_.iterations));
    const double done = static_cast<double>(finished_) + std::min(part, 1.0);
    const auto tests = static_cast<double>(selected_.size());
    // What an earlier run did counts as time spent, or the rest would seem to take none.
    const double elapsed = runtime::now_seconds() - started_ +
                           stored_seconds_ / static_cast<double>(partitions_.size());
    const auto idle = static_cast<double>(not_run_);
    const double fraction = campaign_.total_seconds > 0
                                ? fraction_of_total()
                                : (done - idle) / std::max(tests - idle, 1.0);
    listener_.progress({activity, finished_, campaign_.total_seconds > 0 ? 0 : selected_.size(),
                        fraction, seconds_left(elapsed, fraction), tally});
  }

  const Campaign& campaign_;
  const Listener& listener_;
  const double started_ = runtime::now_seconds();
  Target target_;
  std::vector<Selected> selected_;
  std::vector<runtime::Cpu> cpus_;
  std::vector<std::vector<runtime::Cpu>> partitions_;
  runtime::Request request_;
  Strings worker_;
  std::optional<Store> store_;
  runtime::FileNamer namer_;
  std::deque<Item> items_;
  double stored_seconds_ = 0;
  std::atomic<bool> has_failed_{false};
  std::mutex mutex_;  // for the listener, and these two
  size_t finished_ = 0;
  size_t not_run_ = 0;
  Outcome outcome_;
};

}  // namespace

Outcome run_campaign(const Campaign& campaign, const Listener& listener) {
  return CampaignRun(campaign, listener).run();
}

}  // namespace fenceline
