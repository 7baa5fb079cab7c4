#include "checker/hooks/clock.h"

#include <sys/syscall.h>
#include <sys/time.h>
#include <unistd.h>

#include "checker/hooks/hook.h"
#include "checker/replay/board.h"
#include "fibres.h"

namespace fenceline::replay {
namespace {

constexpr int64_t kLongWhile = int64_t{400} * 24 * 3600 * kNanoseconds;

// Either no time has passed since the last look, or so much that any deadline has.
int64_t look_at_clock() {
  const InCall call("a look at the clock");
  Thread& me = *running;
  if (!board->reads_clock) board->reads_clock = true;
  const bool has_passed = choose_aside(2) == 1;
  if (has_passed) advance_clock(kLongWhile + (request.moves_memory ? kLongWhile / 7 | 1 : 0));
  if (!has_passed) me.last_spurious = me.done - 1;
  return read_clock();
}

int sleep_for(int64_t nanoseconds) {
  if (is_programs_call()) advance_clock(nanoseconds);
  return 0;
}

}  // namespace

FENCELINE_HOOK int clock_gettime(clockid_t clock, timespec* time) noexcept {
  if (!is_programs_call())
    return static_cast<int>(
        cpu::system_call(SYS_clock_gettime, clock, reinterpret_cast<long>(time)));
  const int64_t now = look_at_clock();
  // The C++ library's own locals are not instrumented.
  if (image.whole.has(FENCELINE_CALLER)) write_bytes(time, sizeof *time, FENCELINE_CALLER);
  *time = {now / kNanoseconds, now % kNanoseconds};
  return 0;
}

FENCELINE_HOOK int gettimeofday(timeval* time, void* /*zone*/) noexcept {
  const int64_t now = look_at_clock();
  put(time, {now / kNanoseconds, now % kNanoseconds / 1000});
  return 0;
}

FENCELINE_HOOK time_t fenceline_hook_time(time_t* result) {
  const time_t now = look_at_clock() / kNanoseconds;
  if (result != nullptr) put(result, now);
  return now;
}

FENCELINE_HOOK int nanosleep(const timespec* duration, timespec* /*rest*/) {
  return sleep_for(nanoseconds_in(*duration));
}
FENCELINE_HOOK int fenceline_hook_usleep(unsigned microseconds) {
  return sleep_for(int64_t{microseconds} * 1000);
}
FENCELINE_HOOK int fenceline_hook_sleep(unsigned seconds) {
  return sleep_for(seconds * kNanoseconds);
}
FENCELINE_HOOK int fenceline_hook_clock_nanosleep(clockid_t /*clock*/, int flags,
                                                  const timespec* time) {
  return sleep_for(nanoseconds_in(*time) - ((flags & TIMER_ABSTIME) != 0 ? read_clock() : 0));
}

}  // namespace fenceline::replay
