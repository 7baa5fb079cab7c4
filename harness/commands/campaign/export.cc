#include "commands/campaign/export.h"

#include <fmt/format.h>

#include <regex>

#include "base/parallel.h"
#include "codegen/kernel/compiler.h"
#include "codegen/kernel/runtime_build.h"
#include "commands/bench/loops.h"
#include "commands/campaign/prepare.h"
#include "reporting/results/json.h"
#include "runtime/wire.h"

namespace fenceline {
namespace {

std::string numbered_symbol(size_t index) { return fmt::format("fenceline_kernel_{}", index); }

// Defines what exported/standalone_main.cc declares.
Source index_source(const std::vector<Prepared>& tests, const std::vector<Loop>& loops,
                    const runtime::Request& request) {
  Source source;
  Strings rows;
  for (size_t index = 0; index < tests.size(); ++index) {
    const Prepared& test = tests[index];
    if (test.result.status != Status::kOk) continue;
    source.add(fmt::format("extern void (*const {}[])();", numbered_symbol(index)));
    rows.push_back(fmt::format("{{{}, {}, {}, {}, {}, {}}}", c_string(test.result.name),
                               c_string(description_members(test.result)),
                               c_string(test.result.code), c_string(runtime::encode(test.plan)),
                               numbered_symbol(index), test.plan.threads));
  }
  source.add(
      "const struct { const char *name, *description, *code, *plan; const void *kernel; int "
      "threads; }");
  source.add("fenceline_tests[] = {" + (rows.empty() ? "{0}" : join(rows, ",\n")) + "};");
  source.add(fmt::format("const int fenceline_test_count = {};", rows.size()));
  std::string benchmarks;
  for (const Loop& loop : loops) {
    source.add(fmt::format("extern void (*const {}[])();", loop.symbol));
    benchmarks +=
        fmt::format("{{{}, {}}},\n", c_string(runtime::encode(loop.benchmark())), loop.symbol);
  }
  source.add("const struct { const char *benchmark; const void *functions; }");
  source.add("fenceline_benchmarks[] = {" + benchmarks + "{0}};");
  source.add("const char fenceline_request[] = " + c_string(runtime::encode(request)) + ";");
  return source;
}

std::vector<Loop> exported_loops(const BenchPlan& plan, const Target& target) {
  std::vector<Loop> loops;
  const std::regex filter(plan.filter, std::regex::extended);
  for (const Path& file : definition_files(plan.files)) {
    try {
      for (Loop& loop : build_exported_loops(
               file, target, fmt::format("fenceline_loops_{}", fingerprint(file.string())))) {
        if (plan.filter.empty() || std::regex_search(loop.definition.test.name, filter))
          loops.push_back(std::move(loop));
      }
    } catch (const Error& error) {
      throw Error(error.in(file));
    }
  }
  return loops;
}

void skip_what_needs_a_kernel(Prepared& test) {
  if (test.result.status != Status::kOk ||
      (!test.plan.has_heavy_fence && test.plan.vector_bytes == 0))
    return;
  test.result.status = Status::kSkipped;
  test.result.message.message = fmt::format(
      "it needs {}, which a simulator without a kernel lacks",
      test.plan.has_heavy_fence ? "the membarrier system call" : "a way to set the vector length");
}

runtime::Request request_for(const Campaign& campaign, bool is_for_simulator) {
  constexpr double kSimulatedSeconds = 1e-3;
  runtime::Request request = request_of(campaign);
  if (!is_for_simulator) return request;
  // A campaign's budget is meant for hardware, and would take days.
  request.seconds = kSimulatedSeconds;
  request.iterations = 0;
  request.total_seconds = 0;
  request.stress.clear();
  request.is_simulated = true;
  return request;
}

}  // namespace

Exported export_campaign(const Campaign& campaign, bool is_for_simulator) {
  // The board's CPU is not this one, so this one's features say nothing about it.
  Selection selection = campaign;
  selection.features = campaign.features.value_or(Strings{});
  const Target target = make_target(selection);
  const Compiler compiler(*target.table, Compiler::Language::kC);
  const std::vector<Selected> selected =
      campaign.bench && !campaign.names_tests() && campaign.filters == Filters{}
          ? std::vector<Selected>{}
          : select_tests(campaign);
  std::vector<Prepared> tests(selected.size());
  parallel_for(tests.size(), usable_threads(),
               [&](size_t i) { tests[i] = prepare(selected[i], target, numbered_symbol(i)); });
  Exported exported;
  Strings objects;
  Strings libraries;
  for (Prepared& test : tests) {
    if (is_for_simulator) skip_what_needs_a_kernel(test);
    exported.warnings.insert(exported.warnings.end(), test.result.warnings.begin(),
                             test.result.warnings.end());
    if (test.result.status == Status::kOk) {
      objects.push_back(test.kernel);
      libraries.insert(libraries.end(), test.libraries.begin(), test.libraries.end());
    } else {
      exported.left_out.push_back(test.result);
    }
  }
  exported.tests = objects.size();
  const std::vector<Loop> loops = campaign.bench && !is_for_simulator
                                      ? exported_loops(*campaign.bench, target)
                                      : std::vector<Loop>{};
  exported.benchmarks = loops.size();
  for (const Loop& loop : loops) {
    if (!contains(objects, loop.library.string())) objects.push_back(loop.library);
  }
  if (objects.empty()) return exported;
  objects.push_back(
      compiler.object(index_source(tests, loops, request_for(campaign, is_for_simulator))));
  objects.insert(objects.end(), libraries.begin(), libraries.end());
  const Path built = build_standalone(*target.table, objects, is_for_simulator);
  make_folders(campaign.out);
  exported.program = campaign.out / ("fenceline-" + name_of(target.table->arch) +
                                     (is_for_simulator ? "-simulator" : ""));
  write_file(exported.program, read_file(built));
  using std::filesystem::perms;
  permissions(exported.program, perms::owner_exec | perms::group_exec | perms::others_exec,
              std::filesystem::perm_options::add);
  return exported;
}

}  // namespace fenceline
