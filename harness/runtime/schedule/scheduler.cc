#include "runtime/schedule/scheduler.h"

#include "base/interrupt.h"
#include "runtime/engine/clock.h"
#include "runtime/schedule/capacity.h"
#include "runtime/schedule/rotation.h"

namespace fenceline::runtime {
namespace {

constexpr int kPollMilliseconds = 50;
// How long the others wait for a test that overruns its turn. It may have hung.
constexpr double kMostOverrunSeconds = 0.1;
constexpr double kCapacitySeconds = 5;  // between measurements

}  // namespace

Scheduler::Scheduler(const Request& request)
    : machine_(request), is_synthetic_(request.is_synthetic) {
  look_at_capacity();
}

void Scheduler::look_at_capacity() {
  if (capacity_measured_ > 0 && now_seconds() - capacity_measured_ < kCapacitySeconds) return;
  machine_.capacity = measure_capacity(machine_.cpus, is_synthetic_);
  capacity_measured_ = now_seconds();
}

Report Scheduler::completed(Report report) const {
  if (report.tally.iterations > 0) report.cpus_at_once = machine_.capacity;
  for (Coverage& coverage : report.coverage) {
    coverage.add(machine_.uncovered);
    if (coverage.nodes.size() == 1 && report.tally.iterations > 0)
      coverage.nodes_used = coverage.nodes;
  }
  return report;
}

// Returns whether it has ended.
bool Scheduler::attend(Running& running) {
  Job& job = running.job;
  if (interrupted() != 0) running.worker.stop();
  const Worker::News news = running.worker.listen();
  if (news.has_ended) {
    Report report = completed(running.worker.report());
    for (const Coverage& each : report.coverage) machine_.covering.note(each.met);
    job.ended(std::move(report));
    return true;
  }
  if (news.turn_ended) {
    job.itinerary->learn(*news.turn_ended);
    running.cpus.clear();
    running.is_waiting = !job.itinerary->is_over();
    if (!running.is_waiting) running.worker.give({});
  }
  if (news.has_checkpoint) job.checkpoint(completed(running.worker.report()));
  return false;
}

void Scheduler::deal() {
  std::vector<int> pool = machine_.uncovered.cpus();
  std::vector<Running*> waiting;
  std::vector<Itinerary*> itineraries;
  for (Running& each : running_) {
    if (!each.cpus.empty() && now_seconds() < each.due + kMostOverrunSeconds) return;
    take_from(pool, each.cpus);
    if (!each.is_waiting) continue;
    waiting.push_back(&each);
    itineraries.push_back(each.job.itinerary.get());
  }
  if (waiting.empty()) return;
  if (waiting.size() == running_.size()) look_at_capacity();
  const std::vector<Turn> turns = deal_round(machine_, itineraries, pool);
  for (size_t i = 0; i < turns.size(); ++i) {
    if (turns[i].copies.empty()) continue;
    Running& running = *waiting[i];
    running.cpus = turns[i].spare;
    for (const Copy& copy : turns[i].copies)
      running.cpus.insert(running.cpus.end(), copy.cpus.begin(), copy.cpus.end());
    running.due = now_seconds() + turns[i].seconds;
    running.is_waiting = false;
    running.worker.give(turns[i]);
  }
}

void Scheduler::run(size_t jobs, const Source& source) {
  for (double told = 0;;) {
    while (running_.size() < jobs && interrupted() == 0) {
      std::optional<Job> job = source();
      if (!job) break;
      Worker worker(job->launch, *job->plan, job->request);
      running_.push_back({std::move(*job), std::move(worker)});
    }
    if (running_.empty()) return;
    std::vector<Process*> processes;
    for (Running& each : running_) processes.push_back(&each.worker.process());
    Process::wait_for_any(processes, kPollMilliseconds);
    running_.remove_if([&](Running& each) { return attend(each); });
    if (interrupted() == 0) deal();
    if (running_.empty() || now_seconds() - told < kPollMilliseconds * 1e-3) continue;
    told = now_seconds();
    running_.front().job.progress(running_.front().worker.progress());
  }
}

Report run_alone(const Launch& launch, const Plan& plan, Request request,
                 const std::vector<Sighting>& suspects) {
  request.hints = hints_from(suspects);
  Scheduler scheduler(request);
  Report report;
  std::optional<Job> job = Job{.launch = launch,
                               .plan = &plan,
                               .request = request,
                               .itinerary = std::make_shared<Rotation>(
                                   scheduler.machine(), plan, request, Coverage{}, suspects),
                               .ended = [&](Report last) { report = std::move(last); }};
  scheduler.run(1, [&] { return std::exchange(job, std::nullopt); });
  return report;
}

}  // namespace fenceline::runtime
