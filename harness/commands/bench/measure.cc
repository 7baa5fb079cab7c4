#include "commands/bench/measure.h"

#include "base/parallel.h"
#include "base/quantity.h"
#include "codegen/kernel/compiler.h"
#include "codegen/lower/mapping.h"
#include "commands/bench/session.h"
#include "commands/bench/std_atomic.h"
#include "commands/topology.h"
#include "commands/worker.h"

namespace fenceline {
namespace {

std::vector<int> chosen_nodes(const std::string& text, std::vector<int> usable) {
  if (usable.empty()) usable = {0};
  if (lower_case(text) == "all") return usable;
  std::vector<int> nodes = text.empty() ? std::vector<int>{} : parse_cpu_list(text);
  for (const int node : nodes) {
    if (std::ranges::count(usable, node) == 0)
      throw Error("there is no memory node " + std::to_string(node) + " to use; the choices are " +
                  format_cpu_list(usable) + " and all");
  }
  return nodes;
}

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
  runtime::Request machine;
  Topology::current().describe(machine, cpu_numbers);
  const std::vector<runtime::Cpu>& cpus = machine.cpus;
  const std::vector<int> nodes = chosen_nodes(plan.nodes, machine.nodes);
  Measured measured;
  measured.results.machine = runtime::describe_host(cpus);
  measured.results.machine.is_synthetic = machine.is_synthetic;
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
  Session session(machine, nodes, flags, progress);
  for (const Loop& loop : loops) session.add(loop);
  const std::vector<BuiltInLoop> built_in =
      plan.files.empty() ? std_atomic_loops() : std::vector<BuiltInLoop>{};
  for (const BuiltInLoop& each : built_in) session.add(each.loop, &each.function);
  measured.results.costs = session.run(measured.results.machine);
  measured.results.costs.compiler = Compiler(*target.table, Compiler::Language::kC).version();
  Strings& warnings = measured.results.costs.warnings;
  warnings.insert(warnings.end(), notes.begin(), notes.end());
  measured.has_printed = flags.prints;
  return measured;
}

}  // namespace fenceline
