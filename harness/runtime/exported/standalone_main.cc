// An exported program: runs the tests that were linked into it, each in a process of its own.
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <iostream>
#include <random>

#include "base/interrupt.h"
#include "base/json.h"
#include "base/quantity.h"
#include "runtime/engine/runner.h"
#include "runtime/exported/common.h"
#include "runtime/exported/costs.h"
#include "runtime/exported/linked.h"
#include "runtime/host.h"
#include "runtime/result_folder.h"
#include "runtime/sysfs_topology.h"
#include "runtime/wire.h"

namespace fenceline::runtime {
namespace {

constexpr const char* kUsage =
    R"(Runs litmus tests exported by Fenceline, and stores results that it reads.

Usage: PROGRAM [OPTIONS] [TEST...]
  --time TIME   for each test: 500ms, 2s, 1h [1s]
  -n COUNT      iterations for each test, exactly: 1e9, 10M
  --until GOAL  end a test early: once its condition is seen, or its states are complete
  --cpus LIST   the CPUs to use: 0,1 or 0-7 [all]
  --seed N      of the tuner's choices [random]
  --out DIR     where to store results [a new folder in results/]
  --list        print the tests' names
If it has benchmarks, they run last. As a TEST, they are called costs.
)";

std::vector<int> usable_cpus(const std::vector<int>& wanted) {
  const std::vector<int> allowed = allowed_cpus();
  for (const int cpu : wanted) require_cpu(cpu, allowed);
  return wanted.empty() ? allowed : wanted;
}

void store(const OutputFolder& folder, const std::string& file, const FencelineTest& test,
           const Request& request, const Report& report) {
  static const std::string id = new_run_id();  // each test has a process of its own
  folder.write(file,
               result_text(test.description, id, describe_host(request.cpus), request, report));
}

int run_one(const FencelineTest& test, const Request& request, const OutputFolder& folder,
            const std::string& file) {
  const Plan plan = decode_plan(test.plan);
  Watcher watcher;
  watcher.progress = [](const Tally&) { return interrupted() == 0; };
  watcher.checkpoint = [&](Report so_far) {
    so_far.interrupted = true;
    try {
      store(folder, file, test, request, so_far);
    } catch (const Error&) {
      return;  // storing the final result will fail too, and say why
    }
  };
  const Report report = run_test(plan, test.kernel, request, watcher);
  store(folder, file, test, request, report);
  return summarise(test.name, plan, request, report);
}

// A test that crashes or hangs leaves threads behind, which end with its process.
int run_in_child(const FencelineTest& test, const Request& request, const OutputFolder& folder,
                 const std::string& file) {
  const pid_t child = fork();
  if (child < 0) throw Error("cannot start a process: " + last_system_error());
  if (child == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    try {
      _exit(run_one(test, request, folder, file));
    } catch (const std::exception& problem) {
      std::cerr << test.name << ": " << problem.what() << "\n";
      _exit(2);
    }
  }
  constexpr int kPollMicroseconds = 20'000;
  int status = 0;
  while (waitpid(child, &status, WNOHANG) == 0) {
    if (interrupted() != 0) kill(child, SIGTERM);
    usleep(kPollMicroseconds);
  }
  if (WIFEXITED(status)) return WEXITSTATUS(status);
  std::cerr << test.name << ": killed by signal " << WTERMSIG(status) << "\n";
  return 2;
}

void store_costs(const Request& request, const OutputFolder& folder) {
  Benchmarks benchmarks;
  for (const FencelineBenchmark* each = fenceline_benchmarks; each->benchmark != nullptr; ++each)
    benchmarks.emplace_back(decode_benchmark(each->benchmark), each->functions);
  const std::string machine = json_object(describe_host(request.cpus));
  const std::string costs = measure_costs(benchmarks, request.cpus);
  if (costs.empty()) return;
  folder.write(kCostsFile, "{" +
                               join({json_member("schema", std::to_string(kSchema)),
                                     json_member("machine", machine), json_member("tests", "[]"),
                                     json_member("costs", costs)},
                                    ", ") +
                               "}\n");
}

int run_all(const Strings& words) {
  Strings names;
  for (int i = 0; i < fenceline_test_count; ++i) names.emplace_back(fenceline_tests[i].name);
  const bool has_costs = fenceline_benchmarks[0].benchmark != nullptr;
  if (has_costs) names.emplace_back("costs");
  Arguments arguments = parse_arguments(words, decode_request(fenceline_request), names);
  if (arguments.help || arguments.list) {
    std::cout << (arguments.help ? kUsage : join(names, "\n") + "\n");
    return 0;
  }
  Request& request = arguments.request;
  if (request.seed == 0) request.seed = std::random_device()();
  request.cpus = read_sysfs_cpus(usable_cpus(arguments.cpus));
  name_core_kinds(request.cpus);
  const OutputFolder folder(arguments.out, OutputFolder::Existing::kRefuse);
  catch_interrupts();
  FileNamer namer;
  int status = 0;
  Strings left;
  for (int i = 0; i < fenceline_test_count; ++i) {
    if (!arguments.wants(names[i])) continue;
    if (interrupted() == 0) {
      status = std::max(
          status, run_in_child(fenceline_tests[i], request, folder, namer.name_for(names[i])));
    }
    if (interrupted() != 0) left.push_back(names[i]);
  }
  if (has_costs && interrupted() == 0 && arguments.wants("costs")) store_costs(request, folder);
  std::cerr << "Results are in " << folder.path().string() << "\n";
  if (!left.empty()) {
    std::cerr << "Interrupted at " << left[0] << ", with " << left.size() << " of "
              << (arguments.names.empty() ? names : arguments.names).size()
              << " tests unfinished.\nTo go on, name those (--list has the order), give another "
                 "--out, and merge the two.\n";
  }
  return status_after_interrupt(status);
}

}  // namespace
}  // namespace fenceline::runtime

int main(int argc, char** argv) {
  try {
    return fenceline::runtime::run_all({argv + 1, argv + argc});
  } catch (const std::exception& problem) {
    std::cerr << problem.what() << "\n";
    return 2;
  }
}
