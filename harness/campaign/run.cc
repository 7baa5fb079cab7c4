#include "campaign/run.h"

#include <random>

#include "base/interrupt.h"
#include "base/parallel.h"
#include "campaign/worker.h"
#include "machine/topology.h"
#include "results/json.h"
#include "runtime/clock.h"
#include "runtime/folder.h"

namespace fenceline {
namespace {

class CampaignRun {
 public:
  CampaignRun(const Campaign& campaign, const Listener& listener)
      : campaign_(campaign),
        listener_(listener),
        target_(make_target(campaign.arch, campaign.features)),
        selected_(select_tests(campaign.paths)),
        request_(request_of(campaign)) {
    if (!campaign.seed) request_.seed = std::random_device()();
    request_.cpus = Topology::current().cpus(campaign.cpus);
    outcome_.results.machine = runtime::describe_host(request_.cpus);
  }

  Outcome run() {
    const auto is_test = [](const Selected& each) { return each.test.has_value(); };
    if (std::any_of(selected_.begin(), selected_.end(), is_test)) {
      folder_.emplace(campaign_.out, runtime::OutputFolder::Existing::kRefuse);
      outcome_.folder = folder_->path();
    }
    // Building and measuring take turns, so that no compiler disturbs a test.
    const size_t cpus = request_.cpus.size();
    for (size_t begin = 0; begin < selected_.size() && interrupted() == 0; begin += 8 * cpus) {
      std::vector<Prepared> group(std::min(8 * cpus, selected_.size() - begin));
      tell_progress("building", {});
      parallel_for(group.size(), cpus, [&](size_t i) {
        if (interrupted() == 0) group[i] = prepare(selected_[begin + i], target_);
      });
      for (Prepared& prepared : group) {
        if (interrupted() == 0) run_one(prepared);
      }
    }
    return std::move(outcome_);
  }

 private:
  void run_one(Prepared& prepared) {
    TestResult& result = prepared.result;
    result.seed = request_.seed;
    const std::string file_name = namer_.name_for(result.name);
    if (result.status == Status::kOk) {
      runtime::Watcher watcher;
      watcher.progress = [&](const runtime::Tally& tally) {
        tell_progress(result.name, tally);
        return interrupted() == 0;
      };
      try {
        if (worker_.empty()) {
          tell_progress("building the runtime", {});
          worker_ = worker_command(target_);
        }
        result.report = run_in_worker(worker_, prepared, request_, watcher);
      } catch (const Error& error) {
        result.report.failure = error.what();
      }
      if (!result.report.failure.empty()) {
        result.status = Status::kError;
        result.message = result.file + ": " + result.name + ": " + result.report.failure;
      }
    }
    if (folder_) folder_->write(file_name, json_text(Results{outcome_.results.machine, {result}}));
    listener_.finished(result);
    outcome_.results.tests.push_back(std::move(result));
  }

  void tell_progress(const std::string& activity, const runtime::Tally& tally) {
    double part = request_.seconds > 0 ? tally.seconds / request_.seconds : 0;
    if (request_.iterations > 0) {
      part = std::max(
          part, static_cast<double>(tally.iterations) / static_cast<double>(request_.iterations));
    }
    const size_t done = outcome_.results.tests.size();
    const double fraction =
        (static_cast<double>(done) + std::min(part, 1.0)) / static_cast<double>(selected_.size());
    const double elapsed = runtime::now_seconds() - started_;
    listener_.progress(
        {activity, done, selected_.size(), fraction, seconds_left(elapsed, fraction), tally});
  }

  const Campaign& campaign_;
  const Listener& listener_;
  const double started_ = runtime::now_seconds();
  Target target_;
  std::vector<Selected> selected_;
  runtime::Request request_;
  Strings worker_;
  std::optional<runtime::OutputFolder> folder_;
  runtime::FileNamer namer_;
  Outcome outcome_;
};

}  // namespace

Outcome run_campaign(const Campaign& campaign, const Listener& listener) {
  return CampaignRun(campaign, listener).run();
}

}  // namespace fenceline
