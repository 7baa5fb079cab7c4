#include "runtime/exported/costs.h"

#include <algorithm>
#include <iomanip>
#include <iostream>

#include "base/interrupt.h"
#include "base/json.h"
#include "runtime/engine/clock.h"
#include "runtime/engine/threads.h"
#include "runtime/host.h"
#include "runtime/result_folder.h"
#include "runtime/timing/crew.h"

namespace fenceline::runtime {
namespace {

struct Row {
  const Benchmark& benchmark;
  const ThreadFunction* functions;
  Instance instance;
  long passes = 1;
  std::vector<double> samples{};
};

// The first time, it finds how many passes take long enough to time.
void add_sample(Row& row) {
  constexpr double kLeastSeconds = 0.004;
  Crew crew(row.benchmark, row.instance, row.functions);
  crew.run(row.passes / 16 + 1);
  while (true) {
    const double seconds = crew.run(row.passes);
    if (seconds >= kLeastSeconds || !row.samples.empty()) {
      row.samples.push_back(1e9 * seconds /
                            static_cast<double>(row.passes * row.benchmark.operations));
      return;
    }
    row.passes *= 2;
  }
}

std::string row_object(const Row& row, double median) {
  const auto list = [](const auto& numbers) {
    Strings items;
    for (const auto number : numbers) items.push_back(std::to_string(number));
    return "[" + join(items, ", ") + "]";
  };
  const std::string& kind = row.instance.core_kind;
  return "{" +
         join({json_member("name", json_string(row.instance.name)),
               json_member("table",
                           json_string(row.benchmark.table + (kind.empty() ? "" : ", on " + kind))),
               json_member("mapping", json_string(row.benchmark.mapping)),
               json_member("core_kind", json_string(kind)),
               json_member("instructions", json_string(row.benchmark.instructions)),
               json_member("cpus", list(row.instance.cpus)),
               json_member("ns_per_op", std::to_string(median)),
               json_member("cycles_per_op", std::to_string(median * ticks_per_nanosecond())),
               json_member("samples", list(row.samples))},
              ", ") +
         "}";
}

}  // namespace

std::string measure_costs(const Benchmarks& benchmarks, const std::vector<Cpu>& cpus) {
  constexpr int kRepetitions = 9;
  std::vector<Row> rows;
  Strings warnings;
  for (const auto& [benchmark, functions] : benchmarks) {
    try {
      if (benchmark.plan.has_heavy_fence) allow_heavy_fences();
      for (const Instance& instance : instances_of(benchmark, cpus))
        rows.push_back({benchmark, functions + benchmark.plan.first_function, instance});
    } catch (const Error& error) {
      warnings.push_back(json_string(benchmark.name + " was left out: " + error.what() + "."));
    }
  }
  if (runs_under_emulator()) {
    for (const Row& row : rows) Crew(row.benchmark, row.instance, row.functions).run(1);
    std::cout << "Emulated: " << rows.size() << " benchmarks ran, and their times mean nothing.\n";
    return "";
  }
  for (int repetition = 0; repetition < kRepetitions; ++repetition) {
    for (Row& row : rows) {
      if (interrupted() != 0) return "";
      add_sample(row);
    }
  }
  Strings objects;
  for (Row& row : rows) {
    std::sort(row.samples.begin(), row.samples.end());
    const double median = row.samples[kRepetitions / 2];
    std::cout << std::fixed << std::setprecision(2) << std::setw(10) << median << " ns  "
              << row.instance.name << "\n";
    objects.push_back(row_object(row, median));
  }
  return "{" +
         join({json_member("cycle_counter", json_string(cpu::kTimebaseName +
                                                        std::string(" ticks, at a fixed rate"))),
               json_member("compiler", json_string("")),
               json_member("runs", "[" + json_string(new_run_id()) + "]"),
               json_member("warnings", "[" + join(warnings, ", ") + "]"),
               json_member("rows", "[" + join(objects, ",\n") + "]")},
              ", ") +
         "}";
}

}  // namespace fenceline::runtime
