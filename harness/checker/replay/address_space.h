// Where the program's memory is. Each thread has a region of its own, so that its addresses do not
// depend on what other threads did first.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "checker/trust/event.h"
#include "ir/instrumented.h"

namespace fenceline::replay {

struct Range {
  uintptr_t start = 0;
  uintptr_t end = 0;

  [[nodiscard]] bool has(uintptr_t address) const { return address - start < end - start; }
  [[nodiscard]] size_t size() const { return end - start; }
};

inline char* pointer_to(uintptr_t address) {
  return reinterpret_cast<char*>(address);  // NOLINT(performance-no-int-to-ptr)
}
inline uintptr_t address_of(const volatile void* pointer) {
  return reinterpret_cast<uintptr_t>(pointer);
}

inline constexpr size_t kPageBytes = 4096;
inline constexpr uintptr_t kRegionBytes = uintptr_t{1} << 30U;
inline constexpr Range kRegions{0x2000'0000'0000,
                                0x2000'0000'0000 + trust::kMostThreads* kRegionBytes};
inline constexpr size_t kGuardBytes = 1U << 20U;
inline constexpr size_t kStackBytes = 8U << 20U;
inline constexpr size_t kThreadLocalBytes = 4U << 20U;

// A region holds a guard, the stack, the thread's own variables and its heap, in that order.
inline int owner_of(uintptr_t address) {
  return static_cast<int>((address - kRegions.start) / kRegionBytes);
}
inline Range stack_of(int thread) {
  const uintptr_t start = kRegions.start + thread * kRegionBytes + kGuardBytes;
  // Stacks at equal offsets would all fall in the same sets of the caches.
  return {start, start + kStackBytes + thread * (kPageBytes + 1088)};
}
inline Range thread_locals_of(int thread) {
  return {stack_of(thread).end, stack_of(thread).end + kThreadLocalBytes};
}
inline Range heap_of(int thread) {
  return {thread_locals_of(thread).end,
          kRegions.start + (thread + 1) * kRegionBytes - thread * 1088};
}
inline bool is_in_heap(uintptr_t address) {
  return kRegions.has(address) && address >= heap_of(owner_of(address)).start;
}

// What memory holds before it is written. The byte is in no UTF-8 text, and makes no valid pointer.
inline constexpr uint64_t kUnwritten = 0xF9F9'F9F9'F9F9'F9F9;

// The instrumented library, and the others that it needs.
struct Image {
  struct ThreadLocals {
    std::span<const char> initial;
    size_t bytes = 0;
    size_t offset = 0;  // in a thread's area
  };

  const ProgramEntries* entries = nullptr;
  void* handle = nullptr;
  Range whole;
  std::vector<Range> data;
  std::vector<Range>
      own_code;  // of the worker, and then the C library, the unwinder and the loader
  std::vector<ThreadLocals> thread_locals;  // by module

  [[nodiscard]] bool is_own(uintptr_t address) const {
    return std::ranges::any_of(own_code, [&](Range code) { return code.has(address); });
  }
  // Otherwise it is a system library's, or the worker's.
  [[nodiscard]] bool is_programs(uintptr_t address) const {
    return kRegions.has(address) || whole.has(address);
  }
};

inline Image image;

// Maps the regions, and fills `image`.
void load_program(const std::string& library);

}  // namespace fenceline::replay
