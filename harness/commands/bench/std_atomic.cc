#include "commands/bench/std_atomic.h"

#include <fmt/format.h>

#include <atomic>

namespace fenceline {
namespace {

constexpr int kRepetitions = 32;
using Word = std::atomic<int64_t>;

void keep(int64_t value) { asm volatile("" : : "r"(value)); }

template <Operation kOperation, std::memory_order kOrder, int64_t kExpected>
[[gnu::always_inline]] inline void once(Word& word) {
  if constexpr (kOperation == Operation::kLoad) keep(word.load(kOrder));
  if constexpr (kOperation == Operation::kStore) word.store(0, kOrder);
  if constexpr (kOperation == Operation::kExchange) keep(word.exchange(0, kOrder));
  if constexpr (kOperation == Operation::kFetchAdd) keep(word.fetch_add(1, kOrder));
  if constexpr (kOperation == Operation::kFence) std::atomic_thread_fence(kOrder);
  if constexpr (kOperation == Operation::kCas) {
    int64_t expected = kExpected;
    word.compare_exchange_strong(expected, 0, kOrder);
    keep(expected);
  }
  asm volatile("" ::: "memory");  // so that no two repetitions merge
}

template <Operation kOperation, std::memory_order kOrder, int64_t kExpected>
void passes(char* const* areas, long /*step*/, long count, long /*pace*/, runtime::Code* /*codes*/,
            int64_t* /*wide*/) {
  Word& word = *new (areas[0]) Word(0);
  for (; count > 0; --count) {
#pragma GCC unroll 32
    for (int i = 0; i < kRepetitions; ++i) once<kOperation, kOrder, kExpected>(word);
  }
}

BuiltInLoop built_in(std::string_view operation, std::memory_order order,
                     runtime::ThreadFunction function) {
  constexpr std::array kOrders = {"raw", "dependent", "acquire", "release", "acq_rel", "seq_cst"};
  Loop loop;
  loop.definition.test.name =
      fmt::format("{}/{}/std-atomic", operation, kOrders.at(static_cast<size_t>(order)));
  loop.definition.table = "std::atomic, as compiled by " FENCELINE_COMPILER;
  loop.plan.threads = 1;
  loop.plan.areas = {{"x"}};
  loop.unrolling = kRepetitions;
  return {std::move(loop), function};
}

template <Operation kOperation, int64_t kExpected, std::memory_order... kOrders>
void add_orders(std::vector<BuiltInLoop>& loops, std::string_view name = name_of(kOperation)) {
  (loops.push_back(built_in(name, kOrders, passes<kOperation, kOrders, kExpected>)), ...);
}

}  // namespace

std::vector<BuiltInLoop> std_atomic_loops() {
  using enum std::memory_order;
  std::vector<BuiltInLoop> loops;
  add_orders<Operation::kLoad, 0, relaxed, consume, acquire, seq_cst>(loops);
  add_orders<Operation::kStore, 0, relaxed, release, seq_cst>(loops);
  add_orders<Operation::kCas, 0, relaxed, acquire, release, acq_rel, seq_cst>(loops);
  add_orders<Operation::kCas, 1, relaxed, acquire, release, acq_rel, seq_cst>(loops, "cas_failing");
  add_orders<Operation::kExchange, 0, relaxed, acquire, release, acq_rel, seq_cst>(loops);
  add_orders<Operation::kFetchAdd, 0, relaxed, acquire, release, acq_rel, seq_cst>(loops);
  add_orders<Operation::kFence, 0, acquire, release, acq_rel, seq_cst>(loops);
  return loops;
}

}  // namespace fenceline
