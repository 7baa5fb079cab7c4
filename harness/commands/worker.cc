#include "commands/worker.h"

#include <fmt/format.h>

#include <cstring>

#include "base/installation.h"
#include "base/interrupt.h"
#include "base/process.h"
#include "codegen/kernel/runtime_build.h"
#include "ir/arch.h"
#include "reporting/results/json.h"
#include "runtime/engine/clock.h"
#include "runtime/wire.h"

namespace fenceline {
namespace {

constexpr int kPollMilliseconds = 100;
// A worker notices a stuck test itself. This is for one that is stuck as a whole.
constexpr double kMostSilentSeconds = 120;
constexpr size_t kMostErrorBytes = 500;

std::string cause_of_death(const Exit& exit, const std::string& errors) {
  std::string cause = exit.signal != 0 ? fmt::format("the worker was killed by signal {} ({})",
                                                     exit.signal, strsignal(exit.signal))
                                       : fmt::format("the worker exited with status {}", exit.code);
  return trim(errors).empty() ? cause : cause + ": " + trim(errors).substr(0, kMostErrorBytes);
}

}  // namespace

Strings emulator_command(const Table& table) {
  Strings command = table.toolchain.emulator;
  if (!find_program(command[0]) && find_program(command[0] + "-static")) command[0] += "-static";
  if (!find_program(command[0])) {
    throw Error(
        fmt::format("{} is missing; install it (apt install qemu-user), or run on real {} "
                    "hardware with fenceline export",
                    command[0], name_of(table.arch)));
  }
  return command;
}

Strings worker_command(const Target& target) {
  const Table& table = *target.table;
  const bool is_own = table.arch == host_arch();
  const Path own_worker = helper_program("fenceline-worker");
  if (!target.emulated) return {own_worker};
  Strings command = emulator_command(table);
  // The C library that goes with the cross compiler.
  if (!is_own) command.insert(command.end(), {"-L", library_root(table)});
  command.push_back(is_own ? own_worker : build_worker(table));
  return command;
}

runtime::Report run_in_worker(Strings command, const Runnable& runnable,
                              const runtime::Request& request, const runtime::Watcher& watcher) {
  command.insert(command.end(), {runnable.kernel, runnable.symbol});
  Process worker(command);
  worker.send(runtime::encode(runnable.plan) + "\n" + runtime::encode(request) + "\n");
  runtime::Report report;
  runtime::Tally progress;
  std::string& output = worker.output();
  for (double heard = runtime::now_seconds(); worker.pump(kPollMilliseconds);) {
    for (size_t end = 0; (end = output.find('\n')) != std::string::npos;
         heard = runtime::now_seconds()) {
      const std::string kind = output.substr(0, std::min(end, output.find(' ')));
      const std::string rest = output.substr(kind.size(), end - kind.size());
      output.erase(0, end + 1);
      if (kind == "final") return parse_report(rest);
      if (kind == "checkpoint") watcher.checkpoint(report = parse_report(rest));
      if (const Strings numbers = words(rest); kind == "progress" && numbers.size() == 3) {
        progress = {std::stoull(numbers[0]), std::stoull(numbers[1]), std::stod(numbers[2])};
      }
    }
    std::string& errors = worker.errors();  // a test may print without end
    errors.erase(0, errors.size() - std::min(errors.size(), kMostErrorBytes));
    if (!watcher.progress(progress)) worker.finish_input();
    if (runtime::now_seconds() - heard > kMostSilentSeconds) {
      report.failure = "the worker stopped answering, and was killed";
      return report;
    }
  }
  // A signal to the whole group may reach a worker that is still starting.
  const Exit exit = worker.wait();
  report.interrupted = is_interrupt(exit.signal) && interrupted() != 0;
  if (!report.interrupted) report.failure = cause_of_death(exit, worker.errors());
  return report;
}

}  // namespace fenceline
