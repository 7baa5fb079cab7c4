// What the runtime needs from a POWER CPU.
#pragma once

#include <cstdint>

namespace fenceline::cpu {

inline int cache_line() { return 128; }

// Drops this hardware thread's priority for a moment, then goes back to medium low, at which Linux
// starts a program (PPR_PRIORITY in asm/processor.h). Medium would starve its core's other threads.
inline void pause() { asm volatile("or 1,1,1\n\tor 6,6,6"); }

// Counts at a fixed rate, whatever the clock speed.
inline constexpr const char* kTimebaseName = "time base";
inline uint64_t timebase() { return __builtin_ppc_get_timebase(); }

inline void full_fence() { asm volatile("sync" ::: "memory"); }

// Any store-conditional ends it.
inline void drop_reservation() {
  uint64_t scratch = 0;
  asm volatile("stdcx. %0,0,%0" : : "r"(&scratch) : "cr0", "memory");
}

inline void flush(const void* line) { asm volatile("dcbf 0,%0" : : "r"(line)); }

inline void prefetch(const void* line) { asm volatile("dcbt 0,%0" : : "r"(line)); }

inline void prefetch_to_write(const void* line) { asm volatile("dcbtst 0,%0" : : "r"(line)); }

// A program cannot single-step itself here.
inline bool is_step(int /*code*/) { return false; }
inline bool is_at_system_call(void* /*context*/) { return false; }
inline void stop_stepping(void* /*context*/) {}

// Vectors have a fixed length here.
inline bool set_vector_bytes(int /*bytes*/) { return true; }

// Here it is the system's files that tell.
inline bool says_it_is_emulated() { return false; }

// Every CPU has VSX, so the loops are built for that.
template <typename Loops>
void with_widest_vectors(const Loops& loops) {
  loops();
}

}  // namespace fenceline::cpu
