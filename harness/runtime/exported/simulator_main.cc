// An exported program for a simulator that emulates system calls. It asks for little more than
// threads, memory, the time and files: no fork, signal, lock, sleep, pinning or sysfs.
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <iostream>
#include <numeric>

#include "runtime/engine/placement.h"
#include "runtime/engine/team.h"
#include "runtime/exported/common.h"
#include "runtime/exported/cores.h"
#include "runtime/exported/linked.h"
#include "runtime/result_folder.h"
#include "runtime/wire.h"

namespace fenceline::runtime {
namespace {

constexpr const char* kUsage =
    R"(Runs litmus tests exported by Fenceline in a simulator, and stores results.

Usage: PROGRAM [OPTIONS] [TEST...]
  --time TIME     of simulated time, for each test: 200us, 5ms [1ms]
  -n COUNT        iterations for each test, exactly: 1e4
  --until GOAL    end a test early: once its condition is seen, or its states
                  are complete
  --cpus LIST     as many cores as may be used: 0-1 [one for each thread]
  --seed N        of the tuner's choices [1]
  --machine TEXT  what to call the simulator in the results [simulator]
  --out DIR       where to store results [results]
  --list          print the tests' names
)";

[[noreturn]] void fail_test(Mishap what, const char* detail, const char* file, unsigned line) {
  std::cerr << "A thread " << deed_of(what)
            << (file == nullptr ? "" : " at " + std::string(file) + ":" + std::to_string(line))
            << ": " << detail << "\n";
  _exit(what == Mishap::kFailedAssert ? 1 : 2);
}

Report simulate(const Plan& plan, const ThreadFunction* kernel, const Request& request, int most,
                Cores& cores) {
  std::vector<int> cpus(cores.take(std::min(plan.threads, most)));
  std::iota(cpus.begin(), cpus.end(), 0);
  const bool is_crowded = std::ssize(cpus) < plan.threads;
  Ledger ledger(plan, request);
  if (is_crowded && plan.may_wait) {
    ledger.fail("its threads wait for each other, so it needs " + std::to_string(plan.threads) +
                " cores, and the simulator has " + std::to_string(cpus.size()));
    return ledger.report();
  }
  constexpr double kNoLimit = 1e9;
  const Turn turn{.copies = {{cpus, is_crowded ? kOversubscribed : "simulated"}},
                  .seconds = request.seconds > 0 ? request.seconds : kNoLimit,
                  .iterations = request.iterations};
  Team team(plan, kernel, ledger, ledger.begin_turn(turn)[0], request.seed, {fail_test});
  cores.run(team.lanes(), [&](int lane) { team.run(lane); });
  ledger.end_turn();
  Report report = ledger.report();
  report.coverage[0].groups = {cpus};
  doubt_violations(plan, report);
  complete_sightings(report, plan.finding);
  return report;
}

// Several simulators may write to one folder, each its own tests.
Descriptor new_file(const Path& path) {
  mkdir(path.parent_path().c_str(), 0777);
  Descriptor file(open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL, 0666));
  if (!file.is_open())
    throw Error("cannot write " + path.string() + " (" + last_system_error() +
                "); choose another --out");
  return file;
}

int run_all(const Strings& words) {
  Strings names;
  for (int i = 0; i < fenceline_test_count; ++i) names.emplace_back(fenceline_tests[i].name);
  Arguments arguments = parse_arguments(words, decode<Request>(fenceline_request), names);
  if (arguments.help || arguments.list) {
    std::cout << (arguments.help ? kUsage : join(names, "\n") + "\n");
    return 0;
  }
  Request& request = arguments.request;
  if (request.seed == 0) request.seed = 1;
  const Path folder = arguments.out.empty() ? "results" : arguments.out;
  static Cores cores;
  FileNamer namer;
  int status = 0;
  for (int i = 0; i < fenceline_test_count; ++i) {
    const FencelineTest& test = fenceline_tests[i];
    const std::string file = namer.name_for(test.name);
    if (!arguments.wants(test.name)) continue;
    const Plan plan = decode<Plan>(test.plan);
    const int most =
        arguments.cpus.empty() ? plan.threads : static_cast<int>(arguments.cpus.size());
    Report report = simulate(plan, test.kernel, request, most, cores);
    if (!report.failure.empty()) report.failure.insert(0, test.name + std::string(": "));
    const int used = cores.take(std::min(plan.threads, most));
    const Host host{"simulator",
                    FENCELINE_ARCH,
                    arguments.machine.empty() ? "simulator" : arguments.machine,
                    "unknown",
                    "simulated",
                    "",
                    false,
                    used,
                    used,
                    1};
    // A simulator that repeats itself exactly has learnt nothing more, and `merge` counts it once.
    Run run{fingerprint(file + std::to_string(request.seed) + encode(report)), request.seed,
            host.name, report};
    run.label_report();
    if (!write_all(new_file(folder / file).get(),
                   result_text(test.description, {run}, host, request)))
      throw Error("cannot write " + (folder / file).string() + ": " + last_system_error());
    status = std::max(status, summarise(test.name, plan.finding, request, report));
  }
  return status;
}

}  // namespace
}  // namespace fenceline::runtime

int main(int argc, char** argv) {
  int status = 2;
  try {
    status = fenceline::runtime::run_all({argv + 1, argv + argc});
  } catch (const std::exception& problem) {
    std::cerr << problem.what() << "\n";
  }
  std::cout.flush();
  _exit(status);  // the other cores' threads are still there
}
