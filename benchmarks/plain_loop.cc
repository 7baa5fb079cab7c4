// Times three x86 instructions with none of Fenceline's machinery, as a check on it.
#include <algorithm>
#include <array>
#include <chrono>
#include <cstdio>

namespace {

alignas(64) long word;

// The median of many timings, since their mean would include the system's interrupts.
template <typename Body>
void time(const char* name, const Body& body) {
  constexpr long kTimes = 20'000;
  std::array<double, 501> taken{};
  for (double& each : taken) {
    const auto start = std::chrono::steady_clock::now();
    for (long i = 0; i < kTimes; ++i) body();
    each =
        std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - start).count();
  }
  std::sort(taken.begin(), taken.end());
  std::printf("%s %f\n", name, taken[taken.size() / 2] / kTimes);
}

}  // namespace

int main() {
  long value = 1;
  time("mfence", [] { asm volatile("mfence" ::: "memory"); });
  time("xchg", [&] { asm volatile("xchgq %0, %1" : "+r"(value), "+m"(word)); });
  time("lock_xadd", [&] { asm volatile("lock xaddq %0, %1" : "+r"(value), "+m"(word)); });
}
