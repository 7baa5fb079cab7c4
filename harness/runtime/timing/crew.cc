#include "runtime/timing/crew.h"

#include <algorithm>
#include <array>
#include <span>

#include "base/statistics.h"
#include "runtime/engine/clock.h"
#include "runtime/engine/threads.h"

namespace fenceline::runtime {
namespace {

// Of the fresh states that are made at a time: within a first-level cache, or long enough for the
// threads to overlap.
constexpr long kBytesOnOneCpu = 16 << 10;
constexpr long kBytesOnSeveralCpus = 256 << 10;

bool is_copies(const Benchmark& benchmark) { return benchmark.sweep == Sweep::kCopies; }

}  // namespace

Crew::Crew(const Benchmark& benchmark, const Instance& instance, const ThreadFunction* functions,
           FailFunction fail)
    : arena_(benchmark.plan),
      parts_(benchmark.plan.has_object ? functions + benchmark.plan.threads : nullptr),
      fail_(fail),
      timed_(is_copies(benchmark) ? static_cast<int>(instance.cpus.size())
                                  : benchmark.timed_threads),
      is_race_(is_copies(benchmark) && timed_ > 1),
      is_on_its_node_(instance.node == kAnyNode || arena_.memory().place_on(instance.node)),
      everyone_(static_cast<int>(instance.cpus.size()), Meeting::kOwnCpus),
      timed_members_(timed_, Meeting::kOwnCpus) {
  const Plan& plan = benchmark.plan;
  const long count = std::ssize(instance.cpus);
  const std::string problem = pin_to(instance.cpus[0]);
  // The arena's iterations serve as the copies' private locations, a few lines apart.
  // Fresh states lie closer, but those of several CPUs share no line.
  const char* stride = !benchmark.has_fresh_states() ? "256" : (count > 1 ? "128" : "8");
  const long room = arena_.lay_out(Knobs(plan, {{"stride", stride}}, false).plain());
  if (benchmark.has_fresh_states()) {
    step_ = arena_.step();
    fresh_states_ =
        std::clamp((count > 1 ? kBytesOnSeveralCpus : kBytesOnOneCpu) / step_, 1L, room);
  }
  for (long index = 0; index < count; ++index) {
    Member& member = members_.emplace_back(Member{functions[is_copies(benchmark) ? 0 : index]});
    for (int area = 0; area < std::ssize(plan.areas); ++area) {
      const long own =
          contains(benchmark.private_locations, plan.areas[area].name) ? index % room : 0;
      arena_.reset(area, {own, own + 1});
      member.areas.push_back(arena_.address(area, own));
    }
  }
  if (fresh_states_ == 0) call(Part::kMake, 1);
  members_[0].pinning_problem = problem;
  for (int index = 1; index < count; ++index)
    helpers_.emplace_back(&Crew::help, this, index, instance.cpus[index]);
  members_[0].presence.emplace();
  measure_link(0);
}

void Crew::measure_link(int index) {
  constexpr int kTries = 5;
  constexpr int kMeetings = 40;
  if (members_.size() == 1) return;
  std::vector<double> seconds;
  for (int i = 0; i < kTries; ++i) {
    const double start = now_seconds();
    for (int meeting = 0; meeting < kMeetings; ++meeting) everyone_.meet(index);
    seconds.push_back((now_seconds() - start) / kMeetings);
  }
  if (index == 0) link_seconds_ = median_of(seconds);
}

Crew::~Crew() {
  passes_ = 0;
  timed_members_.meet(0);
  is_over_.store(true, std::memory_order_relaxed);
  for (std::thread& helper : helpers_) helper.join();
  if (fresh_states_ == 0) call(Part::kDestroy, 1);
}

void Crew::call(Part part, long states) {
  if (parts_ == nullptr) return;
  const std::array areas = {members_[0].areas[0], reinterpret_cast<char*>(fail_)};
  parts_[static_cast<int>(part)](areas.data(), step_, states, 0, nullptr, nullptr);
}

void Crew::help(int index, int cpu) {
  constexpr long kBackgroundPasses = 16;
  Member& member = members_[index];
  member.pinning_problem = pin_to(cpu);
  member.presence.emplace();
  measure_link(index);
  if (index >= timed_) {
    while (!is_over_.load(std::memory_order_relaxed)) member.run(kBackgroundPasses);
    return;
  }
  for (timed_members_.meet(index); passes_ > 0; timed_members_.meet(index)) {
    time(member);
    timed_members_.meet(index);
  }
}

// A call that makes no pass shows what the clock and the call cost.
void Crew::time(Member& member) {
  constexpr long kLaps = 64;
  const long passes = passes_;
  const long lap = is_race_ ? std::max(passes / kLaps, 1L) : passes;
  const double start = now_seconds();
  member.run(0, step_);
  const double middle = now_seconds();
  long done = 0;
  do {
    member.run(lap, step_);
    done += lap;
  } while (done < passes && !has_winner_.load(std::memory_order_relaxed));
  const double end = now_seconds();
  if (is_race_) has_winner_.store(true, std::memory_order_relaxed);
  member.passes = done;
  member.start = middle;
  member.seconds = std::max(end - middle - (middle - start), 0.0);
  member.has_lost_cpu = member.presence && member.presence->has_lost_cpu();
}

Crew::Slice Crew::run_at_once(long passes) {
  constexpr double kMostSkewShare = 0.1;
  constexpr double kUsualSkewSeconds = 2e-6;
  passes_ = passes;
  has_winner_.store(false, std::memory_order_relaxed);
  timed_members_.meet(0);
  time(members_[0]);
  timed_members_.meet(0);
  const std::span timed(members_.data(), timed_);
  const double seconds = std::ranges::max_element(timed, {}, &Member::seconds)->seconds;
  const auto [first, last] = std::ranges::minmax_element(timed, {}, &Member::start);
  double all_passes = 0;
  for (const Member& member : timed) all_passes += static_cast<double>(member.passes);
  return {seconds * timed_ / all_passes,
          std::ranges::any_of(timed, &Member::has_lost_cpu) ||
              last->start - first->start > kMostSkewShare * seconds + kUsualSkewSeconds};
}

Crew::Slice Crew::run(long passes) {
  Slice slice = fresh_states_ == 0 ? run_at_once(passes) : Slice{};
  for (long left = passes; fresh_states_ > 0 && left > 0; left -= fresh_states_) {
    const long states = std::min(left, fresh_states_);
    arena_.reset(0, {0, states});
    call(Part::kMake, states);
    cpu::full_fence();  // so that the constructors' stores are not still draining
    const Slice part = run_at_once(states);
    slice.seconds += part.seconds * static_cast<double>(states) / static_cast<double>(passes);
    slice.is_disturbed = slice.is_disturbed || part.is_disturbed;
    call(Part::kDestroy, states);
  }
  for (Member& member : std::span(members_).subspan(timed_)) {
    if (member.presence && member.presence->has_lost_cpu()) slice.is_disturbed = true;
  }
  return slice;
}

std::vector<double> Crew::progress() const {
  std::vector<double> passes;
  for (const Member& member : std::span(members_.data(), timed_))
    passes.push_back(static_cast<double>(member.passes));
  return passes;
}

std::string Crew::pinning_problem() const {
  for (const Member& member : members_) {
    if (!member.pinning_problem.empty()) return member.pinning_problem;
  }
  return "";
}

}  // namespace fenceline::runtime
