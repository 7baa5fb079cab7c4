#include "runtime/engine/orders.h"

#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <numeric>
#include <set>
#include <thread>

#include "runtime/engine/counter.h"

namespace fenceline::runtime {
namespace {

// A thread may wait for one that has not had its turn, or crash, so each order has a process.
// `row` gets the values, and after them a 1.
[[noreturn]] void try_order(const Plan& plan, const ThreadFunction* kernel,
                            const std::vector<int>& order, int64_t* row) {
  constexpr itimerval kPatience{{}, {0, 200'000}};
  constexpr itimerval kCpuPatience{{}, {0, 20'000}};
  constexpr rlimit kNone{};
  setitimer(ITIMER_REAL, &kPatience, nullptr);
  setitimer(ITIMER_VIRTUAL, &kCpuPatience, nullptr);
  setrlimit(RLIMIT_CORE, &kNone);
  close(STDERR_FILENO);
  Arena arena(plan);
  arena.lay_out(Knobs(plan, {}, false).plain());
  const FailFunction fail = [](Mishap, const char*, const char*, unsigned) { _exit(1); };
  std::vector<char*> areas;
  for (int area = 0; area < std::ssize(plan.areas); ++area) {
    arena.reset(area, {0, 1});
    areas.push_back(arena.address(area, 0));
  }
  areas.push_back(reinterpret_cast<char*>(fail));
  const auto call = [&](int function) {
    kernel[function](areas.data(), arena.step(), 1, 0, arena.codes(0, 0), arena.wide(0, 0));
  };
  call(plan.threads + static_cast<int>(Part::kMake));
  // Each has a thread of its own, since a lock or a thread_local may care.
  std::atomic<bool> is_done{false};
  for (const int thread : order) {
    std::thread([&, thread] {
      call(thread);
      is_done = true;
      while (true) pause();
    }).detach();
    while (!is_done.exchange(false)) usleep(100);
  }
  call(plan.threads + static_cast<int>(Part::kAfter));
  Counter(plan, arena, [&](const State& state) {
    for (const Value& value : state) {
      if (value.is_address()) _exit(1);
      *row++ = value.number;
    }
    *row = 1;
    return 0;
  }).count_in_general(0, {0, 1});
  _exit(0);
}

}  // namespace

Plan with_orders_tried(Plan plan, const ThreadFunction* kernel) {
  constexpr size_t kMostOrders = 24;
  if (!plan.tries_orders) return plan;
  const size_t width = plan.columns.size() + 1;
  const size_t bytes = kMostOrders * width * sizeof(int64_t);
  void* shared = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (shared == MAP_FAILED) return plan;
  auto* const rows = static_cast<int64_t*>(shared);
  std::vector<int> order(plan.threads);
  std::iota(order.begin(), order.end(), 0);
  std::vector<pid_t> children;
  do {
    children.push_back(fork());
    if (children.back() == 0) try_order(plan, kernel, order, rows + (children.size() - 1) * width);
  } while (children.size() < kMostOrders && std::next_permutation(order.begin(), order.end()));
  std::set<State> states;
  for (size_t i = 0; i < children.size(); ++i) {
    const int64_t* row = rows + i * width;
    if (children[i] > 0) waitpid(children[i], nullptr, 0);
    State state;
    for (size_t column = 0; column + 1 < width; ++column) state.push_back({row[column]});
    const std::optional<State> shown = plan.question.project(state);
    if (row[width - 1] == 1 && shown) states.insert(*shown);
  }
  munmap(shared, bytes);
  std::erase_if(plan.allowed, [&](const Allowed& each) { return states.contains(each.state); });
  for (const State& state : states) plan.allowed.push_back({state, Verdict::kSequential});
  return plan;
}

}  // namespace fenceline::runtime
