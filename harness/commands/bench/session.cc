#include "commands/bench/session.h"

#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include "commands/bench/watchdog.h"
#include "runtime/engine/loader.h"
#include "runtime/engine/threads.h"
#include "runtime/sysfs_topology.h"

namespace fenceline {
namespace {

class SilentReporter : public benchmark::BenchmarkReporter {
 public:
  bool ReportContext(const Context& /*context*/) override { return true; }
  void ReportRuns(const std::vector<Run>& /*runs*/) override {}
};

std::set<int> made_up_cpus(const runtime::Request& machine) {
  const std::vector<int> ids = ids_of(machine.cpus);
  std::set<int> made_up(ids.begin(), machine.is_synthetic ? ids.end() : ids.begin());
  for (const int cpu : runtime::allowed_cpus()) made_up.erase(cpu);
  return made_up;
}

std::string library_name_of(const runtime::Instance& instance) {
  return instance.name +
         (instance.core_kind.empty() ? "" : fmt::format("@cpu{}", instance.cpus[0])) +
         (instance.node == runtime::kAnyNode ? "" : fmt::format("@node{}", instance.node));
}

}  // namespace

Session::Session(const runtime::Request& machine, std::vector<int> nodes, const BenchFlags& flags,
                 Progress progress)
    : cpus_(machine.cpus),
      nodes_(std::move(nodes)),
      flags_(flags),
      progress_(std::move(progress)),
      made_up_(made_up_cpus(machine)),
      counter_(ids_of(cpus_)),
      sampler_(cpus_, {std::bind_front(&Session::guard, this), Watchdog::fail,
                       [this](int cpu) { return counter_.read(cpu); }}) {}

void Session::add(const Loop& loop, const runtime::ThreadFunction* function) {
  if (!flags_.selects(loop.definition.test.name) &&
      loop.definition.sweep == Definition::Sweep::kNone)
    return;
  if (loop.plan.threads > std::ssize(cpus_)) ++too_wide_;
  const runtime::Benchmark& benchmark =
      entries_.emplace_back(Entry{&loop, loop.benchmark()}).benchmark;
  for (runtime::Instance& instance : instances_of(benchmark, cpus_, nodes_)) {
    if (!flags_.selects(instance.name)) continue;
    if (!flags_.only_lists &&
        std::ranges::any_of(instance.cpus, [&](int cpu) { return made_up_.contains(cpu); })) {
      ++too_wide_;
      continue;
    }
    if (function == nullptr) {
      function = static_cast<runtime::ThreadFunction*>(
                     runtime::load_symbol(loop.library, loop.symbol.c_str())) +
                 loop.plan.first_function;
      if (loop.plan.has_heavy_fence) runtime::allow_heavy_fences();
    }
    // C and C++ may have globals.
    const bool has_own_memory = !loop.plan.has_object && loop.definition.buffer.empty();
    series_.push_back(&sampler_.add(benchmark, function, std::move(instance), has_own_memory));
  }
}

void Session::guard(const runtime::Series& series, double fraction,
                    const std::function<void()>& work) {
  constexpr int kPatienceSeconds = 10;
  const auto is_it = [&](const Entry& each) { return &each.benchmark == &series.benchmark(); };
  const Loop& loop = *std::ranges::find_if(entries_, is_it)->loop;
  const runtime::Instance& instance = series.instance();
  progress_(instance.name, fraction);
  if (!loop.definition.buffer.empty()) {
    const Buffer& buffer = buffers_
                               .try_emplace({loop.library, instance.node}, kBufferBytes,
                                            Buffer::huge_page_bytes(), instance.node)
                               .first->second;
    *static_cast<char**>(runtime::load_symbol(loop.library, kBufferSymbol)) = buffer.data();
  }
  const Watchdog watchdog(loop.definition.test.file + ": " + instance.name);
  if (!series.is_calibrated())
    Watchdog::limit(kPatienceSeconds * static_cast<int>(instance.cpus.size()));
  work();
}

// Google Benchmark then picks the iterations, repeats, interleaves and reports. The threads and the
// clock stay ours: its versions differ in how they divide time among threads.
void Session::run_under_library() {
  std::map<runtime::Series*, int64_t> passes;
  double done = 0;
  const auto measure = [&](runtime::Series* series, benchmark::State& state) {
    const long per_pass = series->benchmark().operations;
    const int64_t own = (state.max_iterations + per_pass - 1) / per_pass;
    // Its shorter runs only found the number of iterations.
    if (std::exchange(passes[series], own) != own) {
      done -= static_cast<double>(series->samples(std::nullopt).size());
      series->forget();
    }
    const size_t before = series->samples(std::nullopt).size();
    sampler_.repeat(*series, own * per_pass,
                    done++ / static_cast<double>(series_.size() * flags_.repetitions),
                    [&](const std::function<void()>& work) {
                      while (state.KeepRunningBatch(own * per_pass)) work();
                    });
    const Cost cost = series->cost(std::nullopt, 0, SIZE_MAX);
    if (cost.samples.size() == before) return state.SkipWithError("too noisy to measure");
    state.counters["ns_per_op"] = cost.samples.back();
    state.counters["cycles_per_op"] =
        cost.median() > 0 ? cost.samples.back() * cost.cycles / cost.median() : 0;
    state.SetLabel(cost.instructions);
  };
  for (runtime::Series* series : series_) {
    auto* registered = benchmark::RegisterBenchmark(library_name_of(series->instance()).c_str(),
                                                    std::bind_front(measure, series));
    if (flags_.sampling.operations > 0)
      registered->Iterations(static_cast<int64_t>(flags_.sampling.operations));
  }
  benchmark::AddCustomContext("cycle_counter", counter_.name());
  benchmark::AddCustomContext("usable_cpus", std::to_string(cpus_.size()));
  SilentReporter silent;
  benchmark::RunSpecifiedBenchmarks(flags_.prints ? nullptr : &silent);
}

Costs Session::run(const runtime::Host& host) {
  if (series_.empty()) throw Error("no benchmark that can run on these CPUs matches the filter");
  flags_.needs_library ? run_under_library() : sampler_.run(flags_.sampling);
  Costs costs = sampler_.costs(host);
  costs.cycle_counter = counter_.name();
  if (!buffers_.empty() && !buffers_.begin()->second.problem().empty()) {
    costs.warnings.push_back("no huge pages (" + buffers_.begin()->second.problem() +
                             "), so misses cost a page walk too.");
  }
  if (too_wide_ > 0)
    costs.warnings.push_back(
        fmt::format("{} benchmarks were left out: they need more CPUs.", too_wide_));
  return costs;
}

}  // namespace fenceline
