#include "commands/worker.h"

#include <fmt/format.h>

#include "base/installation.h"
#include "codegen/kernel/runtime_build.h"
#include "commands/topology.h"
#include "ir/arch.h"
#include "runtime/schedule/scheduler.h"

namespace fenceline {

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

runtime::Launch launch_of(Strings command, const Runnable& runnable) {
  command.insert(command.end(), {runnable.kernel, runnable.symbol});
  return [command] { return std::make_unique<Process>(command); };
}

runtime::Report run_in_worker(const Strings& command, const Runnable& runnable,
                              runtime::Request request, const std::vector<int>& cpus) {
  Topology::current().describe(request, cpus);
  return run_alone(launch_of(command, runnable), runnable.plan, request);
}

}  // namespace fenceline
