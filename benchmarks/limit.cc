// The machine's limit for each of shapes.yaml: a loop that is written for that one shape, on x86.
// It keeps one bit for each thread's result, counts only the weak outcome, and is tuned before it
// is timed. `limit SHAPE SECONDS` prints its best weak outcomes a second, and its best iterations.
#include <pthread.h>
#include <x86intrin.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <map>
#include <random>
#include <string>
#include <thread>
#include <vector>

namespace {

using Word = volatile int64_t;

// Each thread returns a bit that is clear if its part of the weak outcome happened.
uint64_t store_load(Word& own, Word& other) {
  own = 1;
  return other;
}
uint64_t store_reload_load(Word& own, Word& other) {
  own = 1;
  (void)+own;  // can only be 1
  return other;
}
uint64_t store_fence_load(Word& own, Word& other) {
  own = 1;
  asm volatile("mfence" ::: "memory");
  return other;
}
uint64_t store_store(Word& x, Word& y) {
  x = 1;
  y = 1;
  return 0;
}
uint64_t store_fence_store(Word& x, Word& y) {
  x = 1;
  asm volatile("mfence" ::: "memory");
  y = 1;
  return 0;
}
uint64_t overwrite_load(Word& y, Word& x) {
  y = 2;
  return x;
}
uint64_t overwrite_reload_load(Word& y, Word& x) {
  y = 2;
  (void)+y;  // is 2 wherever y ends as 2
  return x;
}

constexpr int kMost = 16384;  // iterations in a batch
constexpr int kLine = 8;      // iterations

struct Setting {
  int batch, chunk;
  int beat;  // ticks between chunks; 0 to meet, and -1 not to wait
  int late;  // the thread that starts `delay` turns late
  int delay;
  int braked;      // a bit for each thread whose stores wait behind a miss
  bool flushes;    // that line just before, which makes the wait longer
  int owners;      // a bit for each location: the thread that resets it
  bool together;   // x and y alternate in one array
  bool swaps;      // the two arrays after each batch
  bool prefetch;   // the next chunk of the location that the thread reads
  int claim;       // the lines that it writes are fetched together: 1 before its chunk, 2 after
  bool backwards;  // through the chunks, so that the hardware's prefetcher meets finished lines
  int lag;         // square roots that each chunk's stores wait for
};

struct Rate {
  double weak = 0, iterations = 0;
};

struct Lane {
  alignas(128) std::atomic<uint64_t> arrivals{0};
  std::atomic<uint64_t> time{0};
  alignas(128) uint64_t round = 0;
  alignas(128) std::array<std::array<uint64_t, kMost / 8>, 2> bits{};  // of registers, and of y
};

std::array<Lane, 2> lanes;
alignas(4096) std::array<int64_t, 2 * kMost + 272> memory;
alignas(4096) std::array<std::array<std::array<char, 4096 + 128>, kMost / 8>, 2> brakes;
alignas(128) std::atomic<bool> is_over;

void meet(int self) {
  lanes[self].arrivals.store(++lanes[self].round, std::memory_order_release);
  while (lanes[1 - self].arrivals.load(std::memory_order_acquire) < lanes[self].round) {
  }
}

double now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

// Bit 0 of a chunk's word is its last iteration.
template <auto Thread, int kStride>
void sweep(int self, const Setting& setting, Word* own, Word* other) {
  Lane& lane = lanes[self];
  const bool is_braked = (setting.braked >> self & 1) != 0;
  for (int i = 0; is_braked && !setting.flushes && i < setting.batch / setting.chunk; ++i)
    _mm_clflush(&brakes[self][i]);
  lane.time.store(__rdtsc(), std::memory_order_relaxed);
  meet(self);
  uint64_t beat = std::max(lane.time.load(), lanes[1 - self].time.load()) + 800;
  for (int done = 0; done < setting.batch; done += setting.chunk, beat += setting.beat) {
    const int begin = setting.backwards ? setting.batch - setting.chunk - done : done;
    for (int i = 0; setting.prefetch && i < setting.chunk * kStride; i += kLine)
      __builtin_prefetch(const_cast<int64_t*>(other) + begin * kStride + i);
    if (setting.beat == 0) meet(self);
    uint64_t slow = beat;
    while (setting.beat > 0 && (slow = __rdtsc()) < beat) {
    }
    auto root = static_cast<double>(static_cast<int64_t>(slow));
    for (int i = 0; i < setting.lag; ++i) asm volatile("sqrtsd %0, %0" : "+x"(root));
    for (int i = self == setting.late ? setting.delay : 0; i > 0; --i) asm volatile("");
    char* const brake =
        setting.flushes ? &brakes[self][0][2048] : brakes[self][begin / setting.chunk].data();
    if (is_braked && setting.flushes) _mm_clflush(brake);
    if (is_braked) *static_cast<volatile char*>(brake) = 0;
    const auto claim = [&] {
      for (int i = 0; i < setting.chunk * kStride; i += kLine)
        __builtin_prefetch(const_cast<int64_t*>(own) + begin * kStride + i, 1);
    };
    if (setting.claim == 1) claim();
    uint64_t bits = 0;
    for (int line = begin; line < begin + setting.chunk; line += kLine) {
#pragma GCC unroll 8
      for (int i = 0; i < kLine; ++i)
        bits = 2 * bits + Thread(own[(line + i) * kStride], other[(line + i) * kStride]);
    }
    if (setting.claim == 2) claim();
    lane.bits[0][begin / setting.chunk] = bits;
  }
  meet(self);
}

// Sets the bit of each iteration in which y did not end as 2.
template <int kStride>
void gather(const Setting& setting, const int64_t* y, uint64_t* out) {
  for (int begin = 0; begin < setting.batch; begin += setting.chunk) {
    uint64_t bits = 0;
    for (int i = begin; i < begin + setting.chunk; i += 4) {
      const auto two = [&](int at) {
        const __m128d first = _mm_loadu_pd(reinterpret_cast<const double*>(y + at * kStride));
        const __m128d next =
            kStride == 1 ? first
                         : _mm_loadu_pd(reinterpret_cast<const double*>(y + at * kStride + 1));
        return _mm_movemask_pd(
            _mm_castsi128_pd(_mm_slli_epi64(_mm_castpd_si128(_mm_shuffle_pd(next, first, 1)), 63)));
      };
      bits = 16 * bits + 4 * two(i) + two(i + 2);
    }
    *out++ = bits;
  }
}

template <auto Thread, bool kObservesY, int kStride>
Rate run_lane(int self, const Setting& setting, double seconds) {
  const double start = now();
  const int y_owner = setting.owners >> 1;
  Rate total;
  int64_t* x = memory.data();
  int64_t* y = x + (kStride == 1 ? kMost + 136 : 1);
  if (self == 0) memory = {};
  for (bool goes_on = true; goes_on; total.iterations += setting.batch) {
    sweep<Thread, kStride>(self, setting, self == 0 ? x : y, self == 0 ? y : x);
    if (kObservesY && self == y_owner) gather<kStride>(setting, y, lanes[self].bits[1].data());
    if (kStride == 1 && self == (setting.owners & 1)) std::memset(x, 0, setting.batch * sizeof *x);
    if (self == y_owner) std::memset(kStride == 1 ? y : x, 0, kStride * sizeof *y * setting.batch);
    for (int i = 0; self == y_owner && i < setting.batch / setting.chunk; ++i) {
      const uint64_t spoilt = lanes[0].bits[0][i] | lanes[1].bits[0][i] | lanes[self].bits[1][i];
      total.weak += setting.chunk - std::popcount(spoilt);
    }
    if (kStride == 1 && setting.swaps) std::swap(x, y);
    if (self == 0) is_over.store(now() - start > seconds, std::memory_order_relaxed);
    meet(self);
    goes_on = !is_over.load(std::memory_order_relaxed);
  }
  const double taken = now() - start;
  return {total.weak / taken, total.iterations / taken};
}

void pin(int rank) {
  static const cpu_set_t allowed = [] {
    cpu_set_t all;
    sched_getaffinity(0, sizeof all, &all);
    return all;
  }();
  int cpu = 0;
  while (!CPU_ISSET(cpu, &allowed) || rank-- > 0) ++cpu;
  cpu_set_t one{};
  CPU_SET(cpu, &one);
  sched_setaffinity(0, sizeof one, &one);
}

template <auto First, auto Second, bool kObservesY>
Rate run(const Setting& setting, double seconds) {
  Rate second;
  pin(1);  // the new thread inherits it
  std::thread other([&] {
    second = (setting.together ? run_lane<Second, kObservesY, 2>
                               : run_lane<Second, kObservesY, 1>)(1, setting, seconds);
  });
  pin(0);
  const Rate first = (setting.together ? run_lane<First, kObservesY, 2>
                                       : run_lane<First, kObservesY, 1>)(0, setting, seconds);
  other.join();
  return {first.weak + second.weak, first.iterations};
}

using Run = Rate (*)(const Setting&, double);

// With each part changed at that chance.
Setting varied(Setting setting, double chance, std::mt19937& random) {
  const auto vary = [&](auto& part, const std::vector<int>& values) {
    if (std::bernoulli_distribution(chance)(random)) part = values[random() % values.size()];
  };
  vary(setting.batch, {1536, 3072, 6144, 12288});
  vary(setting.chunk, {8, 16, 24, 32, 48, 64, 64});
  vary(setting.beat, {-1, -1, -1, 0, 0, 0, 200, 260, 330, 400, 500, 640, 800, 1000, 1400, 2000});
  vary(setting.late, {0, 1});
  vary(setting.delay, {0, 0, 0, 50, 100, 200, 400});
  vary(setting.braked, {0, 0, 1, 2, 3});
  vary(setting.owners, {0, 1, 2, 3});
  vary(setting.flushes, {0, 1});
  vary(setting.together, {0, 1});
  vary(setting.swaps, {0, 1});
  vary(setting.prefetch, {0, 1});
  vary(setting.backwards, {0, 1});
  vary(setting.claim, {0, 1, 2});
  vary(setting.lag, {0, 0, 6, 12, 24});
  return setting;
}

double best_of(Run run, double Rate::*aim, double seconds) {
  constexpr int kFreshTries = 250;
  constexpr int kTries = 800;
  constexpr double kTrySeconds = 0.0005;
  std::mt19937 random(std::random_device{}());
  Setting best{};
  double record = -1;
  for (int tries = 0; tries < kTries; ++tries) {
    const Setting setting = varied(best, tries < kFreshTries ? 1 : 0.2, random);
    if (tries % 8 == 7) record = run(best, kTrySeconds).*aim;
    if (run(setting, kTrySeconds).*aim <= record) continue;
    // Both again, since the host drifts.
    if (record >= 0) record = run(best, 3 * kTrySeconds).*aim;
    if (const double again = run(setting, 3 * kTrySeconds).*aim; again > record) {
      best = setting;
      record = again;
    }
  }
  return run(best, seconds).*aim;
}

}  // namespace

int main(int argc, char** argv) {
  const std::map<std::string, Run> shapes = {
      {"SB", run<store_load, store_load, false>},
      {"R", run<store_store, overwrite_load, true>},
      {"SB+rfis", run<store_reload_load, store_reload_load, false>},
      {"R+po+rfi", run<store_store, overwrite_reload_load, true>},
      {"SB+fence+po", run<store_fence_load, store_load, false>},
      {"R+fence+po", run<store_fence_store, overwrite_load, true>}};
  if (argc != 3 || !shapes.contains(argv[1])) return 2;
  for (const auto aim : {&Rate::weak, &Rate::iterations})
    std::printf("%.0f\n", best_of(shapes.at(argv[1]), aim, std::stod(argv[2])));
}
