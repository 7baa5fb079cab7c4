// Threads, their keys, and the ways in which a program ends.
#include <dlfcn.h>
#include <pthread.h>
#include <unistd.h>
#include <unwind.h>

#include <cerrno>
#include <typeinfo>

#include "checker/hooks/hook.h"
#include "checker/replay/board.h"
#include "checker/replay/findings.h"
#include "checker/replay/life_cycle.h"

namespace fenceline::replay {
namespace {

struct Exit {
  _Unwind_Exception exception;
  void* result;
};

// Runs the destructors of the thread's locals first.
[[noreturn]] void exit_thread(void* result) {
  static std::array<Exit, trust::kMostThreads> exits;
  Exit& exit = exits[running->id] = {{}, result};
  const auto stop = [](int, _Unwind_Action actions, _Unwind_Exception_Class, _Unwind_Exception*,
                       _Unwind_Context*, void* data) {
    if ((actions & _UA_END_OF_STACK) != 0) end_thread(static_cast<Exit*>(data)->result);
    return _URC_NO_REASON;
  };
  _Unwind_ForcedUnwind(&exit.exception, stop, &exit);
  end_thread(result);
}

// The type of the exception that the running thread is handling, in its library's C++ runtime.
const char* current_exception() {
  static const auto type_of = reinterpret_cast<const std::type_info* (*)()>(
      dlsym(image.handle, "__cxa_current_exception_type"));
  const std::type_info* type = type_of == nullptr ? nullptr : type_of();
  return type == nullptr ? nullptr : type->name();
}

}  // namespace

// The system's headers name these parameters in ways that are reserved.
// NOLINTBEGIN(bugprone-reserved-identifier)

FENCELINE_HOOK int pthread_create(pthread_t* handle, const pthread_attr_t* attributes,
                                  void* (*function)(void*), void* argument) noexcept {
  int state = PTHREAD_CREATE_JOINABLE;
  if (attributes != nullptr) pthread_attr_getdetachstate(attributes, &state);
  create_thread(function, argument, state == PTHREAD_CREATE_DETACHED, handle);
  return 0;
}

FENCELINE_HOOK int pthread_join(pthread_t handle, void** result) {
  void* const value = join_thread(handle, result != nullptr);
  if (result != nullptr) put(result, value);
  return 0;
}

FENCELINE_HOOK int pthread_detach(pthread_t handle) noexcept {
  detach_thread(handle);
  return 0;
}

FENCELINE_HOOK pthread_t pthread_self() noexcept { return running == nullptr ? 1 : own_handle(); }
FENCELINE_HOOK pid_t gettid() noexcept {
  return (request.moves_memory ? 1333 : 1000) + (running == nullptr ? 0 : owner_of(own_handle()));
}
FENCELINE_HOOK void pthread_exit(void* result) { exit_thread(result); }

FENCELINE_HOOK int pthread_key_create(pthread_key_t* key, Destructor destructor) noexcept {
  if (library_depth == 0) write_bytes(key, sizeof *key, FENCELINE_CALLER);
  *key = new_key(destructor);
  return 0;
}
FENCELINE_HOOK int pthread_key_delete(pthread_key_t /*key*/) noexcept { return 0; }
FENCELINE_HOOK void* pthread_getspecific(pthread_key_t key) noexcept {
  running->observe(address_of(value_of_key(key)));
  return value_of_key(key);
}
FENCELINE_HOOK int pthread_setspecific(pthread_key_t key, const void* value) noexcept {
  if (std::exchange(value_of_key(key), const_cast<void*>(value)) != value) ++running->effects;
  return 0;
}

FENCELINE_HOOK int __cxa_thread_atexit(Destructor destructor, void* object,
                                       void* /*library*/) noexcept {
  at_thread_exit(destructor, object);
  return 0;
}

FENCELINE_HOOK int __cxa_atexit(Destructor destructor, void* object, void* library) {
  if (is_programs_call() && image.whole.has(address_of(library)))
    at_process_exit(destructor, object);
  return 0;
}

FENCELINE_HOOK void fenceline_hook_exit(int /*status*/) { end_process(); }

FENCELINE_HOOK void abort() noexcept {
  if (running == nullptr) _exit(3);
  settle();
  if (image.whole.has(FENCELINE_CALLER)) fail(Finding::Cause::kAbort, "abort");
  if (const char* type = current_exception()) fail(Finding::Cause::kException, type);
  fail(Finding::Cause::kAbort, "std::terminate");
}

FENCELINE_HOOK void fenceline_hook___assert_fail(const char* condition) {
  settle();
  fail(Finding::Cause::kFailedAssert, condition,
       Party{.thread = running->id, .done = running->done, .code = FENCELINE_CALLER});
}

// NOLINTEND(bugprone-reserved-identifier)

// For calls that change nothing that the model knows of, such as a signal mask or an affinity.
FENCELINE_HOOK int fenceline_hook_succeed() { return 0; }

// C11's threads. The C library would go straight to its own pthreads.
FENCELINE_HOOK int fenceline_hook_thrd_create(pthread_t* handle, void* (*function)(void*),
                                              void* argument) {
  return pthread_create(handle, nullptr, function, argument);
}
FENCELINE_HOOK int fenceline_hook_thrd_join(pthread_t handle, int* result) {
  const void* value = join_thread(handle, result != nullptr);
  if (result != nullptr) put(result, static_cast<int>(address_of(value)));
  return 0;
}

}  // namespace fenceline::replay
