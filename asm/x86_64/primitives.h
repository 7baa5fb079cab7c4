// What the runtime needs from an x86-64 CPU.
#pragma once

#include <cstdint>

namespace fenceline::cpu {

inline int cache_line() { return 64; }

inline void pause() { asm volatile("pause"); }

// Counts at a fixed rate, whatever the clock speed.
inline constexpr const char* kTimebaseName = "TSC";
inline uint64_t timebase() { return __builtin_ia32_rdtsc(); }

inline void full_fence() { asm volatile("mfence" ::: "memory"); }

inline void flush(const void* line) { asm volatile("clflush (%0)" : : "r"(line)); }

inline void prefetch(const void* line) { asm volatile("prefetcht0 (%0)" : : "r"(line)); }

inline void prefetch_to_write(const void* line) { asm volatile("prefetchw (%0)" : : "r"(line)); }

}  // namespace fenceline::cpu
