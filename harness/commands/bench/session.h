// Times loops in this process.
#pragma once

#include <deque>
#include <map>

#include "commands/bench/buffer.h"
#include "commands/bench/cycle_counter.h"
#include "commands/bench/flags.h"
#include "commands/bench/loops.h"

namespace fenceline {

class Session {
 public:
  using Progress = std::function<void(const std::string& name, double fraction)>;

  // Of the `machine`, its CPUs count and whether they are made up. Each loop is timed with its
  // memory on each of the `nodes`, if there are any.
  Session(const runtime::Request& machine, std::vector<int> nodes, const BenchFlags& flags,
          Progress progress);

  // The loop must outlive this. `function` is null for one that is in a library.
  void add(const Loop& loop, const runtime::ThreadFunction* function = nullptr);

  Costs run(const runtime::Host& host);

 private:
  struct Entry {
    const Loop* loop;
    runtime::Benchmark benchmark;
  };

  void guard(const runtime::Series& series, double fraction, const std::function<void()>& work);
  void run_under_library();

  const std::vector<runtime::Cpu> cpus_;
  const std::vector<int> nodes_;
  const BenchFlags& flags_;
  const Progress progress_;
  std::set<int> made_up_;  // CPUs
  CycleCounter counter_;
  runtime::Sampler sampler_;
  std::deque<Entry> entries_;
  std::vector<runtime::Series*> series_;
  std::map<std::pair<Path, int>, Buffer> buffers_;  // by library and node
  size_t too_wide_ = 0;
};

}  // namespace fenceline
