#include "commands/campaign/run.h"

#include <algorithm>
#include <deque>
#include <random>

#include "base/interrupt.h"
#include "commands/campaign/experience.h"
#include "commands/campaign/prepare.h"
#include "commands/topology.h"
#include "commands/worker.h"
#include "reporting/results/combine.h"
#include "reporting/results/json.h"
#include "runtime/schedule/store.h"

namespace fenceline {
namespace {

// The tests of a campaign, which are built a group at a time.
class BuiltSuite : public runtime::Suite {
 public:
  BuiltSuite(const Campaign& campaign, const Listener& listener)
      : listener_(listener),
        target_(make_target(campaign)),
        selected_(select_tests(campaign)),
        request_(request_of(campaign)) {
    if (!campaign.seed) request_.seed = std::random_device()();
    Topology::current().describe(request_, campaign.cpus);
    machine_ = runtime::describe_host(request_.cpus);
    machine_.is_synthetic = request_.is_synthetic;
    // A given seed should make the same choices wherever it is given.
    uses_experience_ =
        !campaign.seed && request_.fixed.empty() && !request_.is_synthetic && !target_.emulated;
    const auto is_test = [](const Selected& each) { return each.test.has_value(); };
    if (selected_.empty() || std::ranges::any_of(selected_, is_test))
      store_.emplace(campaign.out, campaign.resume, machine_);
  }

  Outcome run() {
    listener_.started(size());
    Outcome outcome{{machine_, {}}, store_ ? store_->path() : Path(), size()};
    outcome.share_of_total = run_suite(*this, request_, machine_.name);
    for (Item& item : items_) {
      if (item.is_finished) outcome.results.tests.push_back(std::move(item.result));
    }
    return outcome;
  }

  [[nodiscard]] size_t size() const override { return selected_.size(); }

  [[nodiscard]] int most_threads() const override {
    int most = 1;
    for (const Selected& each : selected_)
      most = std::max(most, each.test ? each.test->racing_threads() : 1);
    return most;
  }

  std::vector<runtime::Entry> prepare(size_t begin, size_t end) override {
    std::vector<Prepared> prepared = prepare_all(std::span(selected_).subspan(begin, end - begin),
                                                 target_, request_.cpus.size());
    std::vector<runtime::Entry> entries;
    for (size_t i = begin; i < end && interrupted() == 0; ++i) {
      Prepared& test = prepared[i - begin];
      selected_[i].test.reset();
      if (test.result.status == Status::kOk) find_worker(test.result);
      // The interrupt may have killed a compiler, which is no fault of the test's.
      if (interrupted() != 0) break;
      listener_.prepared(test.result);
      TestResult& result = items_.emplace_back(Item{std::move(test.result)}).result;
      restore(result);
      if (uses_experience_ && result.status == Status::kOk)
        test.plan.starts =
            items_.back().experience.emplace(machine_.cpu, result.code, test.plan).recall();
      entries.push_back({result.name, result.file + ": " + result.name, std::move(test.plan),
                         result.status == Status::kOk ? launch_of(worker_, test) : nullptr,
                         result.runs, std::move(selected_[i].sightings)});
    }
    return entries;
  }

  void store(size_t test, const std::vector<runtime::Run>& runs) override {
    add_run(items_[test].result, runs.back());
    save(items_[test].result);
  }

  void finish(size_t test) override {
    items_[test].is_finished = true;
    if (items_[test].experience) items_[test].experience->keep(items_[test].result.report);
    listener_.finished(items_[test].result);
  }

  void show(const Progress& progress) override { listener_.progress(progress); }

 private:
  struct Item {
    TestResult result;
    bool is_finished = false;
    std::optional<Experience> experience{};
  };

  void find_worker(TestResult& result) {
    try {
      if (worker_.empty()) worker_ = worker_command(target_);
    } catch (const Error& error) {
      result.status = Status::kError;
      result.message = error.in(result.file);
    }
  }

  // Gives the result its file and the runs that are in it, unless the file must be left alone.
  void restore(TestResult& result) {
    const std::string file_name = namer_.name_for(result.title());
    result.seed = request_.seed;
    if (!store_) return;
    const bool is_ok = result.status == Status::kOk;
    try {
      std::vector<runtime::Run> runs =
          store_->earlier_runs(file_name, {result.name, is_ok ? result.code : "", result.emulated});
      if (!is_ok && !runs.empty()) return;
      for (runtime::Run& run : runs) {
        complete_sightings(run.report, finding_of(result.quantifier, result.stated));
        run.label_report();
        add_run(result, std::move(run));
      }
    } catch (const Error& error) {
      result.status = Status::kError;
      result.message = error.diagnostic();
      return;
    }
    result.stored_in = absolute(store_->path() / file_name).lexically_normal();
    if (!is_ok) save(result);
  }

  void save(const TestResult& result) const {
    store_->save(result.stored_in.filename(), json_text(Results{machine_, {result}}));
  }

  const Listener& listener_;
  Target target_;
  std::vector<Selected> selected_;
  runtime::Request request_;
  runtime::Host machine_;
  bool uses_experience_ = false;
  Strings worker_;
  std::optional<runtime::Store> store_;
  runtime::FileNamer namer_;
  std::deque<Item> items_;
};

}  // namespace

Outcome run_campaign(const Campaign& campaign, const Listener& listener) {
  return BuiltSuite(campaign, listener).run();
}

}  // namespace fenceline
