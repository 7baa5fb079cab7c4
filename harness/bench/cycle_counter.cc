#include "bench/cycle_counter.h"

#include <linux/perf_event.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "primitives.h"

namespace fenceline {

CycleCounter::CycleCounter() {
  perf_event_attr event{};
  event.type = PERF_TYPE_HARDWARE;
  event.size = sizeof event;
  event.config = PERF_COUNT_HW_CPU_CYCLES;
  event.exclude_kernel = event.exclude_hv = 1;
  event_ = Descriptor(
      static_cast<int>(syscall(SYS_perf_event_open, &event, 0, -1, -1, PERF_FLAG_FD_CLOEXEC)));
  // Some virtual machines offer a counter that never moves.
  if (const uint64_t before = read(); read() == before) event_.close();
}

std::string CycleCounter::name() const {
  return event_.is_open() ? "the core's, from perf"
                          : std::string(cpu::kTimebaseName) + " ticks, at a fixed rate";
}

uint64_t CycleCounter::read() const {
  if (!event_.is_open()) return cpu::timebase();
  uint64_t cycles = 0;
  return ::read(event_.get(), &cycles, sizeof cycles) == sizeof cycles ? cycles : 0;
}

}  // namespace fenceline
