// What the runtime needs from a RISC-V CPU. It uses nothing beyond RV64GC that could trap.
#pragma once

#include <cstdint>

namespace fenceline::cpu {

inline int cache_line() { return 64; }

// Zihintpause's hint, which to any other CPU is a fence that orders nothing.
inline void pause() { asm volatile(".insn i 0x0F, 0, x0, x0, 0x010"); }

// Counts at a fixed rate, whatever the clock speed. Linux forbids rdcycle in user space.
inline constexpr const char* kTimebaseName = "time";
inline uint64_t timebase() {
  uint64_t ticks = 0;
  asm volatile("rdtime %0" : "=r"(ticks));
  return ticks;
}

inline void full_fence() { asm volatile("fence rw,rw" ::: "memory"); }

// Any store-conditional ends it.
inline void drop_reservation() {
  uint64_t scratch = 0;
  asm volatile("sc.d x0,x0,(%0)" : : "r"(&scratch) : "memory");
}

// cbo.flush traps unless both the CPU and the kernel allow it.
inline void flush(const void* /*line*/) {}

// Few CPUs act on Zicbop's hints, so a load stands in for the first.
inline void prefetch(const void* line) { asm volatile("lb x0,0(%0)" : : "r"(line)); }

inline void prefetch_to_write(const void* line) { asm volatile("ori x0,%0,3" : : "r"(line)); }

// A program cannot single-step itself here.
inline bool is_step(int /*code*/) { return false; }
inline bool is_at_system_call(void* /*context*/) { return false; }
inline void stop_stepping(void* /*context*/) {}

// No test here depends on the length of vectors.
inline bool set_vector_bytes(int /*bytes*/) { return true; }

// Here it is the system's files that tell.
inline bool says_it_is_emulated() { return false; }

// The loops use vectors only if the compiler is told of them.
template <typename Loops>
void with_widest_vectors(const Loops& loops) {
  loops();
}

}  // namespace fenceline::cpu
