// The clock, output, rounding, and what only asks about the system.
#include <ctime>

#include "checker/emulate/clock.h"

namespace fenceline::emulate {
namespace {

void give_zero(Call& call) { call.give(0); }

// A result that the code may pass on, but not act on.
void give_unknown(Call& call) { call.result = {Datum::unknown(model::Ignorance::kUndefined)}; }

void store_time(Call& call, size_t place, int64_t unit) {
  const int64_t now = call.look_at_clock();
  call.store(call.argument(place), 8, {{now / kSecond}});
  call.store(call.plus(call.argument(place), 8), 8, {{now % kSecond / unit}});
  call.give(0);
}

void sleep_for(Call& call, int64_t nanoseconds, bool is_deadline = false) {
  call.advance_clock(nanoseconds, is_deadline);
  call.give(0);
}

}  // namespace

void describe_system(Descriptions& all) {
  all["clock_gettime"] = [](Call& call) { store_time(call, 1, 1); };
  all["gettimeofday"] = [](Call& call) { store_time(call, 0, 1000); };
  all["time"] = [](Call& call) {
    call.give(call.look_at_clock() / kSecond);
    if (!call.is_null(call.argument(0))) call.store(call.argument(0), 8, *call.result);
  };
  all["nanosleep"] = [](Call& call) { sleep_for(call, nanoseconds_at(call, call.argument(0))); };
  all["usleep"] = [](Call& call) { sleep_for(call, call.number(0, {4, false}) * 1000); };
  all["sleep"] = [](Call& call) { sleep_for(call, call.number(0, {4, false}) * kSecond); };
  all["clock_nanosleep"] = [](Call& call) {
    sleep_for(call, nanoseconds_at(call, call.argument(2)),
              (call.number(1, {4}) & TIMER_ABSTIME) != 0);
  };
  all["poll"] = [](Call& call) {
    if (call.number(1) != 0) call.give_up("poll on a file");
    sleep_for(call, call.number(2, {4}) * 1'000'000);
  };
  for (const std::string& name :
       words("succeed _ZNSt8ios_base4Init pthread_cond_init pthread_cond_destroy "
             "pthread_mutexattr_destroy pthread_condattr_init "
             "pthread_condattr_destroy pthread_condattr_setclock pthread_attr_init "
             "pthread_attr_destroy pthread_attr_setstacksize "
             "pthread_attr_setdetachstate pthread_rwlockattr_init pthread_rwlockattr_destroy "
             "pthread_detach pthread_key_delete "
             "pthread_mutexattr_setpshared sigfillset sigemptyset sigaddset"))
    all[name] = give_zero;
  using enum step::Float::Kind;
  for (const auto& each : {std::pair{"floor", kDown},
                           {"ceil", kUp},
                           {"trunc", kTruncate},
                           {"round", kAway},
                           {"rint", kNearest},
                           {"nearbyint", kNearest}})
    all[each.first] = [kind = each.second](Call& call) { call.apply_to_double(kind); };
  all["getenv"] = give_unknown;
  all["getpid"] = [](Call& call) { call.give(call.process().make_up(1000)); };
  all["gettid"] = [](Call& call) { call.give(call.process().make_up(1000) + call.cpu().thread()); };
  all["output"] = [](Call& call) {
    const Word first = call.argument(0);
    const bool is_stream = first.is_pointer() && call.process().map.is_standard_stream(first.value);
    if (is_stream) {
      call.result = first;
    } else if (call.process().code.call_at(call.address_of_function()).starts_with("_Z")) {
      call.give_up("a stream's output");
    } else {
      give_unknown(call);
    }
  };
}

}  // namespace fenceline::emulate
