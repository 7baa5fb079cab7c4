// Times three x86 instructions with none of Fenceline's machinery, as a check on it.
#include <chrono>
#include <cstdio>

namespace {

alignas(64) long word;

template <typename Body>
void time(const char* name, const Body& body) {
  constexpr long kTimes = 5'000'000;
  const auto start = std::chrono::steady_clock::now();
  for (long i = 0; i < kTimes; ++i) body();
  const std::chrono::duration<double, std::nano> taken = std::chrono::steady_clock::now() - start;
  std::printf("%s %f\n", name, taken.count() / kTimes);
}

}  // namespace

int main() {
  long value = 1;
  time("mfence", [] { asm volatile("mfence" ::: "memory"); });
  time("xchg", [&] { asm volatile("xchgq %0, %1" : "+r"(value), "+m"(word)); });
  time("lock_xadd", [&] { asm volatile("lock xaddq %0, %1" : "+r"(value), "+m"(word)); });
}
