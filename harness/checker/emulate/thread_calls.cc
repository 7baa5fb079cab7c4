// Starting and ending threads, and what each has of its own.
#include <cerrno>

#include "checker/emulate/lives.h"

namespace fenceline::emulate {
namespace {

using library::Action;

// Gives what the thread's function returned, if that is wanted.
void join(Call& call, int result_bytes) {
  const auto thread = static_cast<int64_t>(call.address(0));
  if (!model::kThreadLocals.holds(thread)) call.misuse("join what is not a thread");
  if (thread == call.thread_pointer().value) return call.give(EDEADLK);
  call.access(call.stand_in(thread + 8),
              library::awaiting(library::on_word(Action::kLoadIfAtLeast, Order::kAcquire, 0, 1)));
  if (!call.is_null(call.argument(1)))
    call.store(call.argument(1), result_bytes, call.load(call.pointer(thread + kThreadResult), 8));
  call.give(0);
}

Description creating(size_t function) {
  return [=](Call& call) {
    // The new thread may look at its own handle at once.
    const Word identity = call.reserve_thread();
    call.store(call.argument(0), 8, identity);
    call.start_thread(identity, live_as_child, call.argument(function),
                      call.argument(function + 1));
    call.give(0);
  };
}

Description adding_to(std::vector<Handler> Cpu::*list, bool has_argument) {
  return [=](Call& call) {
    const Handler handler{call.pointer(static_cast<int64_t>(call.address(0))),
                          has_argument ? call.used(call.argument(1)) : Datum{}};
    call.take_effect([&] { (call.cpu().*list).push_back(handler); });
    call.give(0);
  };
}

Word place_of_key(Call& call) {
  const int64_t key = call.number(0, {4, false});
  if (key >= kMostKeys) call.misuse("use a key that was never made");
  return call.plus(call.thread_pointer(), kKeyValues + 8 * key);
}

void describe_thread_locals(Descriptions& all) {
  all[kFindsThreadLocal] = all[kFindsThreadLocal + std::string("_opt")] = [](Call& call) {
    const Word entry = call.argument(0);
    call.result =
        call.plus(call.thread_pointer(),
                  call.known(call.load(entry, 8)) + call.known(call.load(call.plus(entry, 8), 8)));
  };
  all[kMeasuresThreadLocal] = [](Call& call) {
    call.result = call.load(call.plus(call.result_register(), 8), 8);
  };
  all["__errno_location"] = [](Call& call) {
    call.result = call.plus(call.thread_pointer(), kErrno);
  };
  all["pthread_key_create"] = [](Call& call) {
    const auto key = static_cast<int64_t>(
        call.access(kKeyTable, library::on_word(Action::kAdd, Order::kRaw, 1)).old);
    if (key >= kMostKeys) return call.give(EAGAIN);
    call.store(call.pointer(kKeyTable + 8 * (key + 1)), 8, call.argument(1));
    call.store(call.argument(0), 4, {{key}});
    call.give(0);
  };
  all["pthread_getspecific"] = [](Call& call) { call.result = call.load(place_of_key(call), 8); };
  all["pthread_setspecific"] = [](Call& call) {
    call.store(place_of_key(call), 8, call.argument(1));
    call.cpu().keys_in_use =
        std::max(call.cpu().keys_in_use, static_cast<int>(call.number(0, {4})) + 1);
    call.give(0);
  };
}

}  // namespace

void describe_threads(Descriptions& all) {
  all["pthread_create"] = creating(2);
  all["thrd_create"] = creating(1);
  all["pthread_join"] = [](Call& call) { join(call, 8); };
  all["thrd_join"] = [](Call& call) { join(call, 4); };
  all["pthread_self"] = [](Call& call) { call.result = call.thread_pointer(); };
  all["pthread_equal"] = all["thrd_equal"] = [](Call& call) {
    call.result = call.compute(Op::kEq, call.argument(0), call.argument(1));
  };
  // In C++ it would run destructors on its way out.
  all["pthread_exit"] = [](Call& call) {
    if (call.process().test.native()->is_cpp || call.cpu().start.function == Datum{})
      call.give_up("pthread_exit");
    call.return_to_life(call.argument(0));
  };
  all["exit"] = [](Call& call) {
    if (!call.process().test.is_program() || call.cpu().thread() != 0) call.give_up("exit");
    call.return_to_life({});
  };
  all["atexit"] = adding_to(&Cpu::at_exit, false);
  all["__cxa_atexit"] = adding_to(&Cpu::at_exit, true);
  all["__cxa_thread_atexit"] = all["__cxa_thread_atexit_impl"] =
      adding_to(&Cpu::at_thread_exit, true);
  describe_thread_locals(all);
}

}  // namespace fenceline::emulate
