#include "runtime/exported/costs.h"

#include <iomanip>
#include <iostream>

#include "base/interrupt.h"
#include "runtime/engine/threads.h"
#include "runtime/timing/sampler.h"

namespace fenceline::runtime {

Costs measure_costs(const Benchmarks& benchmarks, const std::vector<Cpu>& cpus, const Host& host) {
  const bool is_emulated = runs_under_emulator();
  Sampler sampler(cpus, {});
  Strings warnings;
  size_t count = 0;
  for (const auto& [benchmark, table] : benchmarks) {
    const ThreadFunction* functions = table + benchmark.plan.first_function;
    try {
      if (benchmark.plan.has_heavy_fence) allow_heavy_fences();
      for (const Instance& instance : instances_of(benchmark, cpus)) {
        ++count;
        if (is_emulated) Crew(benchmark, instance, functions).run(1);
        sampler.add(benchmark, functions, instance, true);
      }
    } catch (const Error& error) {
      warnings.push_back(benchmark.name + " was left out: " + error.what() + ".");
    }
  }
  if (is_emulated) {
    std::cout << "Emulated: " << count << " benchmarks ran, and their times mean nothing.\n";
    return {};
  }
  sampler.run({});
  if (interrupted() != 0) return {};
  Costs costs = sampler.costs(host);
  costs.warnings.insert(costs.warnings.end(), warnings.begin(), warnings.end());
  for (const Cost& cost : costs.rows) {
    const Estimate estimate = cost.estimate();
    std::cout << std::fixed << std::setprecision(2) << std::setw(10) << estimate.value << " ns  "
              << cost.title() << "  (95%: " << estimate.low << " to " << estimate.high << ")\n";
  }
  for (const std::string& title : costs.refused)
    std::cout << "Too noisy to measure: " << title << "\n";
  for (const std::string& warning : costs.warnings) std::cout << "Warning: " << warning << "\n";
  return costs;
}

}  // namespace fenceline::runtime
