#include "commands/bench/measure.h"

#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <deque>
#include <map>
#include <utility>

#include "base/parallel.h"
#include "codegen/kernel/compiler.h"
#include "codegen/lower/mapping.h"
#include "commands/bench/buffer.h"
#include "commands/bench/cycle_counter.h"
#include "commands/bench/flags.h"
#include "commands/bench/std_atomic.h"
#include "commands/bench/watchdog.h"
#include "commands/topology.h"
#include "commands/worker.h"
#include "runtime/engine/clock.h"
#include "runtime/engine/loader.h"
#include "runtime/engine/threads.h"
#include "runtime/result_folder.h"
#include "runtime/timing/crew.h"

namespace fenceline {
namespace {

class SilentReporter : public benchmark::BenchmarkReporter {
 public:
  bool ReportContext(const Context& /*context*/) override { return true; }
  void ReportRuns(const std::vector<Run>& /*runs*/) override {}
};

// Google Benchmark picks the iterations, repeats, interleaves and reports. The threads and the
// clock are ours: its versions differ in how they divide time among threads.
class Session {
 public:
  using Progress = std::function<void(const std::string&, double)>;

  Session(std::vector<runtime::Cpu> cpus, BenchPlan plan, const BenchFlags& flags,
          const Progress& progress)
      : cpus_(std::move(cpus)),
        plan_(std::move(plan)),
        flags_(flags),
        progress_(progress),
        counter_(ids_of(cpus_)) {}

  // `function` is null for a loop that is in a library.
  void add(const Loop& loop, const runtime::ThreadFunction* function = nullptr) {
    if (!flags_.selects(loop.definition.test.name) &&
        loop.definition.sweep == Definition::Sweep::kNone)
      return;
    if (loop.plan.threads > std::ssize(cpus_)) ++too_wide_;
    for (runtime::Instance& instance : instances_of(loop.benchmark(), cpus_)) {
      if (!flags_.selects(instance.name)) continue;
      Entry& entry = entries_.emplace_back(Entry{&loop, std::move(instance), function});
      const std::string on_cpu =
          entry.instance.core_kind.empty() ? "" : fmt::format("@cpu{}", entry.instance.cpus[0]);
      auto* registered = benchmark::RegisterBenchmark(
          (entry.instance.name + on_cpu).c_str(),
          [this, &entry](benchmark::State& state) { measure(entry, state); });
      if (plan_.iterations > 0) registered->Iterations(static_cast<int64_t>(plan_.iterations));
    }
  }

  Costs run(const runtime::Host& host, const std::string& compiler) {
    if (entries_.empty()) throw Error("no benchmark that can run on these CPUs matches the filter");
    Costs costs{counter_.name(), compiler, {runtime::new_run_id()}, {}};
    benchmark::AddCustomContext("cycle_counter", costs.cycle_counter);
    benchmark::AddCustomContext("usable_cpus", std::to_string(cpus_.size()));
    SilentReporter silent;
    benchmark::RunSpecifiedBenchmarks(flags_.prints ? nullptr : &silent);
    for (const Entry& entry : entries_) {
      if (entry.nanoseconds.empty()) continue;
      const Loop& loop = *entry.loop;
      const std::string& kind = entry.instance.core_kind;
      costs.rows.push_back(
          {entry.instance.name, loop.definition.table + (kind.empty() ? "" : ", on " + kind),
           loop.instructions, entry.instance.cpus, entry.nanoseconds, quantile(entry.cycles, 0.5),
           Path(loop.definition.test.mapping).stem(), kind});
    }
    costs.warnings = warnings(host, costs);
    return costs;
  }

 private:
  struct Entry {
    const Loop* loop;
    runtime::Instance instance;
    const runtime::ThreadFunction* functions;
    // Of the repetitions at the latest number of iterations: the shorter runs only found that.
    int64_t iterations = 0;
    std::vector<double> nanoseconds{}, cycles{};
  };

  void load(Entry& entry) {
    const Loop& loop = *entry.loop;
    entry.functions = static_cast<runtime::ThreadFunction*>(
                          runtime::load_symbol(loop.library, loop.symbol.c_str())) +
                      loop.plan.first_function;
    if (loop.plan.has_heavy_fence) runtime::allow_heavy_fences();
    if (loop.definition.buffer.empty()) return;
    const Buffer& buffer = buffers_.try_emplace(loop.library, kBufferBytes).first->second;
    *static_cast<char**>(runtime::load_symbol(loop.library, kBufferSymbol)) = buffer.data();
  }

  void measure(Entry& entry, benchmark::State& state) {
    constexpr int kPatienceSeconds = 10;
    constexpr long kWarmUpShare = 16;
    const Loop& loop = *entry.loop;
    if (entry.functions == nullptr) load(entry);
    progress_(entry.instance.name, static_cast<double>(samples_) /
                                       static_cast<double>(entries_.size() * flags_.repetitions));
    const runtime::Benchmark timed = loop.benchmark();
    const long per_pass = timed.operations;
    const long passes = (state.max_iterations + per_pass - 1) / per_pass;

    const Watchdog watchdog(loop.definition.test.file + ": " + entry.instance.name);
    runtime::Crew crew(timed, entry.instance, entry.functions, Watchdog::fail);
    if (pinning_problem_.empty()) pinning_problem_ = crew.pinning_problem();
    // Code that cannot be repeated shows that at once.
    if (entry.iterations == 0)
      Watchdog::limit(kPatienceSeconds * static_cast<int>(entry.instance.cpus.size()));
    crew.run(2);
    Watchdog::limit(0);
    crew.run(passes / kWarmUpShare + 1);
    double seconds = 0;
    double cycles = 0;
    while (state.KeepRunningBatch(passes * per_pass)) {
      const uint64_t first_cycle = counter_.read(entry.instance.cpus[0]);
      const double start = runtime::now_seconds();
      seconds = crew.run(passes);
      const double timed_share = seconds / (runtime::now_seconds() - start);
      cycles =
          timed_share * static_cast<double>(counter_.read(entry.instance.cpus[0]) - first_cycle);
    }

    // A first repetition that overshot by less than a pass gives the later ones its own count.
    if (std::exchange(entry.iterations, passes) != passes) {
      samples_ -= entry.nanoseconds.size();
      entry.nanoseconds.clear();
      entry.cycles.clear();
    }
    ++samples_;
    const auto operations = static_cast<double>(passes * per_pass);
    state.counters["ns_per_op"] = entry.nanoseconds.emplace_back(seconds * 1e9 / operations);
    state.counters["cycles_per_op"] = entry.cycles.emplace_back(cycles / operations);
    state.SetLabel(loop.instructions);
  }

  [[nodiscard]] Strings warnings(const runtime::Host& host, const Costs& costs) const {
    Strings found;
    if (host.is_virtual) {
      found.emplace_back("this is a virtual machine, whose host may share and move its CPUs.");
    }
    if (!host.governor.empty() && host.governor != "performance") {
      found.push_back("the clock frequency varies (governor " + host.governor +
                      "); set it to performance.");
    }
    const auto noisy = std::ranges::count_if(
        costs.rows, [](const Cost& cost) { return cost.spread() > 0.1 * cost.median(); });
    if (noisy > 0)
      found.push_back(fmt::format("{} of {} costs are noisy, with a spread above 10%.", noisy,
                                  costs.rows.size()));
    if (host.cpu_quota > 0 && host.cpu_quota < host.cpus) {
      found.push_back(
          fmt::format("a CPU quota of {:g} stops the threads now and then.", host.cpu_quota));
    }
    if (!buffers_.empty() && !buffers_.begin()->second.problem().empty()) {
      found.push_back("no huge pages (" + buffers_.begin()->second.problem() +
                      "), so misses cost a page walk too.");
    }
    if (!pinning_problem_.empty()) found.push_back(pinning_problem_ + ".");
    if (too_wide_ > 0)
      found.push_back(fmt::format("{} benchmarks were left out: they need more CPUs.", too_wide_));
    return found;
  }

  std::vector<runtime::Cpu> cpus_;
  BenchPlan plan_;
  const BenchFlags& flags_;
  const Progress& progress_;
  CycleCounter counter_;
  std::deque<Entry> entries_;
  std::map<Path, Buffer> buffers_;
  size_t samples_ = 0;
  int too_wide_ = 0;
  std::string pinning_problem_;
};

std::vector<Loop> build_all(const BenchPlan& plan, const Selection& selection, const Target& target,
                            size_t threads, std::vector<Diagnostic>& errors, Strings& notes) {
  const std::vector<Path> files = definition_files(plan.files);
  const bool has_one = plan.compilers.empty() && !selection.compiler.empty();
  std::vector<std::vector<Loop>> built(files.size());
  std::vector<Strings> remarks(files.size());
  std::vector<Diagnostic> problems(files.size());
  parallel_for(files.size(), threads, [&](size_t i) {
    try {
      built[i] = build_loops(files[i], target, selection.mappings,
                             has_one ? Strings{selection.compiler} : plan.compilers, remarks[i]);
    } catch (const Error& error) {
      problems[i] = error.in(files[i]);
    }
  });
  std::vector<Loop> loops;
  for (size_t i = 0; i < files.size(); ++i) {
    std::move(built[i].begin(), built[i].end(), std::back_inserter(loops));
    notes.insert(notes.end(), remarks[i].begin(), remarks[i].end());
    if (!problems[i].empty()) errors.push_back(problems[i]);
  }
  return loops;
}

// A thread of a C or C++ test may need the others, or may not bear repeating. A worker finds that
// out at no risk to this process.
void drop_unrepeatable(std::vector<Loop>& loops, const Target& target, const BenchFlags& flags,
                       const std::vector<runtime::Cpu>& cpus, Strings& notes) {
  constexpr uint64_t kPasses = 4096;
  std::erase_if(loops, [&](const Loop& loop) {
    const std::string& name = loop.definition.test.name;
    if (!loop.plan.has_object || loop.plan.threads > std::ssize(cpus) || !flags.selects(name))
      return false;
    const std::string passes = std::to_string(kPasses);
    const runtime::Request trial{
        .seconds = 0.05,
        .iterations = 2 * kPasses,
        .fixed = {{"batch", passes}, {"interval", passes}, {"schedule", "0"}},
        .patience = 0.3};
    const std::string failure =
        run_in_worker(worker_command(target), {loop.plan, loop.library, loop.symbol}, trial,
                      ids_of(cpus))
            .failure;
    if (!failure.empty())
      notes.push_back(name + " was left out, because it cannot be repeated: " + failure + ".");
    return !failure.empty();
  });
}

// An emulator's times mean nothing, so each loop only makes a few passes, in a worker.
void check_under_emulation(const std::vector<Loop>& loops, const Target& target,
                           const BenchFlags& flags, const std::vector<runtime::Cpu>& cpus,
                           Measured& measured) {
  const Strings worker = worker_command(target);
  for (const Loop& loop : loops) {
    const std::string& name = loop.definition.test.name;
    if (!flags.selects(name)) continue;
    const runtime::Report report = run_in_worker(worker, {loop.plan, loop.library, loop.symbol},
                                                 {.iterations = 2}, ids_of(cpus));
    if (report.failure.empty()) {
      measured.checked.push_back(name + ": " + loop.instructions);
    } else {
      measured.errors.push_back({name + ": " + report.failure, loop.definition.test.file});
    }
  }
}

}  // namespace

Measured run_benchmarks(const Selection& selection, const BenchPlan& plan,
                        const std::vector<int>& cpu_numbers, const Strings& words,
                        const std::function<void(const std::string&, double)>& progress) {
  const BenchFlags flags(words, plan);
  const Target target = make_target(selection.arch, selection.features);
  const std::vector<runtime::Cpu> cpus = Topology::current().cpus(cpu_numbers);
  Measured measured;
  measured.results.machine = runtime::describe_host(cpus);
  for (const std::string& mapping : selection.mappings) {
    if (mapping != "none") mapping_named(mapping);
  }
  Strings notes;
  std::vector<Loop> loops = build_all(plan, selection, target, cpus.size(), measured.errors, notes);
  drop_unrepeatable(loops, target, flags, cpus, notes);
  for (const std::string& note : loops.empty() ? notes : Strings{})
    measured.errors.push_back({note});
  if (loops.empty() && !measured.errors.empty()) return measured;
  if (target.emulated) {
    check_under_emulation(loops, target, flags, cpus, measured);
    return measured;
  }
  Session session(cpus, plan, flags, progress);
  for (const Loop& loop : loops) session.add(loop);
  const std::vector<BuiltInLoop> built_in =
      plan.files.empty() ? std_atomic_loops() : std::vector<BuiltInLoop>{};
  for (const BuiltInLoop& each : built_in) session.add(each.loop, &each.function);
  measured.results.costs = session.run(measured.results.machine,
                                       Compiler(*target.table, Compiler::Language::kC).version());
  Strings& warnings = measured.results.costs.warnings;
  warnings.insert(warnings.end(), notes.begin(), notes.end());
  measured.has_printed = flags.prints;
  return measured;
}

}  // namespace fenceline
