// The worker as the Host of checker/library.
#pragma once

#include "checker/hooks/hook.h"
#include "checker/replay/findings.h"
#include "checker/replay/life_cycle.h"
#include "checker/replay/loops.h"

namespace fenceline::replay {

struct ReplayHost {
  static Outcome access(uintptr_t address, const Access& access) {
    return atomic_access(address, access, is_stand_in(address) ? 0 : address);
  }
  static void sleep(uintptr_t address, const Access& wait, bool has_deadline) {
    const int spurious = running->last_spurious;
    if (has_deadline) running->last_spurious = trust::kMostEvents;
    running->is_asleep = true;
    access(address, wait);
    running->is_asleep = false;
    running->last_spurious = spurious;
  }
  [[noreturn]] static void wait() { wait_after_last_read(); }
  [[noreturn]] static void abandon() {
    running->last_spurious = trust::kMostEvents;
    wait_after_last_read();
  }
  static uintptr_t stand_in(uintptr_t address) { return stand_in_for(address); }

  // What is read is set up before the object is shared, and a race on that shows on its first word.
  static uint32_t read(uintptr_t address) {
    if (!image.is_programs(address)) check_pointer(address, 0);
    return load_word(pointer_to(address), 4);
  }
  static void write(uintptr_t address, uint32_t value) {
    put(reinterpret_cast<uint32_t*>(pointer_to(address)), value, address);
  }

  static int choose(int variants) { return replay::choose(variants); }
  static bool chooses_to_sleep(uintptr_t mutex) {
    if (!is_repeated_wait(mutex)) return choose_aside(2) == 0;
    // Whether it hangs is for the execution in which it sleeps to say.
    running->last_spurious = running->done;
    return false;
  }
  static void note_unasked_unlock() {}
  static void note_unasked_wake() { running->last_spurious = running->done - 1; }
  static int thread() { return running->id; }

  static int holds(uintptr_t lock) {
    const auto found = std::ranges::find(own_holds(), pointer_to(lock), &Hold::lock);
    return found == own_holds().end() ? 0 : found->count;
  }
  static void set_holds(uintptr_t lock, int count) {
    // Holding a mutex once more is an effect, which letting go of it takes back.
    constexpr uint64_t kDeeper = uint64_t{1} << 40U;
    running->effects += kDeeper * (std::max(count, 1) - std::max(holds(lock), 1));
    std::erase_if(own_holds(), [&](const Hold& each) { return each.lock == pointer_to(lock); });
    if (count > 0) own_holds().push_back({pointer_to(lock), count});
  }

  [[noreturn]] static void misuse(const char* what) { fail(Finding::Cause::kMisuse, what); }
  [[noreturn]] static void give_up(const char* what) {
    replay::give_up(Unknown::Reason::kCall, what);
  }
  static InCall in_call(const char* name) { return InCall(name); }
};

inline ReplayHost host;

}  // namespace fenceline::replay
