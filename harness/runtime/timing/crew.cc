#include "runtime/timing/crew.h"

#include <algorithm>
#include <array>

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
  everyone_.meet(0);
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
  everyone_.meet(index);
  if (index >= timed_) {
    while (!is_over_.load(std::memory_order_relaxed)) member.run(kBackgroundPasses);
    return;
  }
  for (timed_members_.meet(index); passes_ > 0; timed_members_.meet(index)) {
    member.time(passes_, step_);
    timed_members_.meet(index);
  }
}

// A call that makes no pass shows what the clock and the call cost.
void Crew::Member::time(long passes, long step) {
  const double start = now_seconds();
  run(0, step);
  const double middle = now_seconds();
  run(passes, step);
  seconds = std::max(now_seconds() - middle - (middle - start), 0.0);
}

double Crew::run_at_once(long passes) {
  passes_ = passes;
  timed_members_.meet(0);
  members_[0].time(passes, step_);
  timed_members_.meet(0);
  return std::ranges::max_element(members_, {}, &Member::seconds)->seconds;
}

double Crew::run(long passes) {
  if (fresh_states_ == 0) return run_at_once(passes);
  double seconds = 0;
  for (long left = passes; left > 0; left -= fresh_states_) {
    const long states = std::min(left, fresh_states_);
    arena_.reset(0, {0, states});
    call(Part::kMake, states);
    cpu::full_fence();  // so that the constructors' stores are not still draining
    seconds += run_at_once(states);
    call(Part::kDestroy, states);
  }
  return seconds;
}

std::string Crew::pinning_problem() const {
  for (const Member& member : members_) {
    if (!member.pinning_problem.empty()) return member.pinning_problem;
  }
  return "";
}

}  // namespace fenceline::runtime
