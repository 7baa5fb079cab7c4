// What the runtime needs from an AArch64 CPU.
#pragma once

#include <sys/auxv.h>
#include <sys/prctl.h>

#include <cstdint>

namespace fenceline::cpu {

inline int cache_line() {
  // Apple's cores report their first level's 64 bytes, but share 128 at a time.
  constexpr uint64_t kApple = 0x61;
  uint64_t id = 0;
  if ((getauxval(AT_HWCAP) & HWCAP_CPUID) != 0) asm volatile("mrs %0, midr_el1" : "=r"(id));
  if ((id >> 24U & 0xFFU) == kApple) return 128;
  uint64_t cache_type = 0;
  asm volatile("mrs %0, ctr_el0" : "=r"(cache_type));
  const int smallest = 4 << (cache_type >> 16U & 0xFU);
  return smallest < 64 ? 64 : smallest;
}

inline void pause() { asm volatile("yield"); }

// Counts at a fixed rate, whatever the clock speed.
inline constexpr const char* kTimebaseName = "CNTVCT";
inline uint64_t timebase() {
  uint64_t ticks = 0;
  asm volatile("mrs %0, cntvct_el0" : "=r"(ticks));
  return ticks;
}

inline void full_fence() { asm volatile("dmb ish" ::: "memory"); }

inline void drop_reservation() { asm volatile("clrex" ::: "memory"); }

inline void flush(const void* line) { asm volatile("dc civac, %0" : : "r"(line)); }

inline void prefetch(const void* line) { asm volatile("prfm pldl1keep, [%0]" : : "r"(line)); }

inline void prefetch_to_write(const void* line) {
  asm volatile("prfm pstl1keep, [%0]" : : "r"(line));
}

// A program cannot single-step itself here.
inline bool is_step(int /*code*/) { return false; }
inline bool is_at_system_call(void* /*context*/) { return false; }
inline void stop_stepping(void* /*context*/) {}

// The length of SVE's and SME's vectors, for this thread and those that it starts. False if the CPU
// has them, but not of that length.
inline bool set_vector_bytes(int bytes) {
  constexpr int kSetSve = 50;  // PR_SVE_SET_VL, which old headers lack
  constexpr int kSetSme = 63;
  constexpr int kLengthBits = 0xFFFF;
  prctl(kSetSme, bytes, 0, 0, 0);
  const int result = prctl(kSetSve, bytes, 0, 0, 0);
  return result < 0 || (result & kLengthBits) == bytes;
}

// Here it is the system's files that tell.
inline bool says_it_is_emulated() { return false; }

// Every CPU has NEON, so the loops are built for that.
template <typename Loops>
void with_widest_vectors(const Loops& loops) {
  loops();
}

}  // namespace fenceline::cpu
