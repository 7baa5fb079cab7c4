#include "commands/bench/cycle_counter.h"

#include <linux/perf_event.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "primitives.h"
#include "runtime/engine/threads.h"
#include "runtime/system_files.h"

namespace fenceline {

namespace {

uint64_t count_of(const Descriptor& event) {
  uint64_t cycles = 0;
  return ::read(event.get(), &cycles, sizeof cycles) == sizeof cycles ? cycles : 0;
}

// The unit goes in the upper half of `config` (PERF_PMU_TYPE_SHIFT in linux/perf_event.h). Where
// the kernel does not know that, the plain event serves if it runs on this CPU.
Descriptor open_counter(int unit) {
  for (const uint64_t named_unit : {unit, 0}) {
    perf_event_attr event{};
    event.type = PERF_TYPE_HARDWARE;
    event.size = sizeof event;
    event.config = named_unit << 32U | PERF_COUNT_HW_CPU_CYCLES;
    event.exclude_kernel = event.exclude_hv = 1;
    Descriptor counter(
        static_cast<int>(syscall(SYS_perf_event_open, &event, 0, -1, -1, PERF_FLAG_FD_CLOEXEC)));
    // Some virtual machines offer a counter that never moves.
    if (const uint64_t before = count_of(counter); count_of(counter) != before) return counter;
  }
  return {};
}

}  // namespace

CycleCounter::CycleCounter(const std::vector<int>& cpus) {
  for (const int cpu : cpus) {
    const int unit = units_[cpu] = runtime::SystemFiles::here().counter_unit(cpu);
    if (events_.contains(unit)) continue;
    runtime::pin_to(cpu);
    // Cycles on one kind of core could not be set against ticks on another.
    if (!(events_[unit] = open_counter(unit)).is_open()) {
      events_.clear();
      return;
    }
  }
}

std::string CycleCounter::name() const {
  return events_.empty() ? std::string(cpu::kTimebaseName) + " ticks, at a fixed rate"
                         : "the core's, from perf";
}

uint64_t CycleCounter::read(int cpu) const {
  return events_.empty() ? cpu::timebase() : count_of(events_.at(units_.at(cpu)));
}

}  // namespace fenceline
