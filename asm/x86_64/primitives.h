// What the runtime needs from an x86-64 CPU.
#pragma once

#include <cpuid.h>
#include <ucontext.h>

#include <array>
#include <csignal>
#include <cstdint>
#include <cstring>

namespace fenceline::cpu {

inline int cache_line() { return 64; }

inline void pause() { asm volatile("pause"); }

// Counts at a fixed rate, whatever the clock speed.
inline constexpr const char* kTimebaseName = "TSC";
inline uint64_t timebase() { return __builtin_ia32_rdtsc(); }

inline void full_fence() { asm volatile("mfence" ::: "memory"); }

// There is no load-reserve here.
inline void drop_reservation() {}

inline void flush(const void* line) { asm volatile("clflush (%0)" : : "r"(line)); }

inline void prefetch(const void* line) { asm volatile("prefetcht0 (%0)" : : "r"(line)); }

inline void prefetch_to_write(const void* line) { asm volatile("prefetchw (%0)" : : "r"(line)); }

// Whether a SIGTRAP with this si_code is a single step. Some hypervisors now and then lose the bit
// of DR6 that says so, and Linux then reports TRAP_BRKPT; a real `int3` gives SI_KERNEL.
inline bool is_step(int code) { return code == TRAP_TRACE || code == TRAP_BRKPT; }

// Whether the context that a signal interrupted is about to run `syscall`.
inline bool is_at_system_call(void* context) {
  const greg_t address = static_cast<ucontext_t*>(context)->uc_mcontext.gregs[REG_RIP];
  const auto* next =
      reinterpret_cast<const unsigned char*>(address);  // NOLINT(performance-no-int-to-ptr)
  return next[0] == 0x0F && next[1] == 0x05;
}

// Undoes the table's `single_step`, in the context that a signal interrupted.
inline void stop_stepping(void* context) {
  constexpr greg_t kTrapFlag = 0x100;
  static_cast<ucontext_t*>(context)->uc_mcontext.gregs[REG_EFL] &= ~kTrapFlag;
}

template <typename Loops>
[[gnu::target("avx512bw,avx512vl")]] void with_avx512(const Loops& loops) {
  loops();
}

template <typename Loops>
[[gnu::target("avx2")]] void with_avx2(const Loops& loops) {
  loops();
}

// Runs loops that are vectorised for this CPU. They must be always_inline.
template <typename Loops>
void with_widest_vectors(const Loops& loops) {
  if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl")) {
    with_avx512(loops);
  } else if (__builtin_cpu_supports("avx2")) {
    with_avx2(loops);
  } else {
    loops();
  }
}

// Vectors have a fixed length here.
inline bool set_vector_bytes(int /*bytes*/) { return true; }

// QEMU's translator signs the leaf of CPUID that names the hypervisor.
inline bool says_it_is_emulated() {
  std::array<unsigned, 4> leaf{};
  __cpuid(0x40000000, leaf[0], leaf[1], leaf[2], leaf[3]);
  return std::memcmp(&leaf[1], "TCGTCGTCGTCG", 12) == 0;
}

}  // namespace fenceline::cpu
