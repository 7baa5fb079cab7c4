// Runs a built kernel in a worker process, natively or under an emulator.
#pragma once

#include "base/files.h"
#include "commands/selection.h"
#include "runtime/schedule/worker.h"

namespace fenceline {

struct Runnable {
  runtime::Plan plan;
  Path kernel;         // built, in the cache
  std::string symbol;  // its array of runtime::ThreadFunction
};

// Throws, naming the package to install, if the emulator is missing.
Strings emulator_command(const Table& table);

// The command that starts a worker for the target, which is built first if need be.
Strings worker_command(const Target& target);

runtime::Launch launch_of(Strings command, const Runnable& runnable);

// On these CPUs of this machine, or all of them. Whatever happens to the worker, this returns what
// it last reported, and it is gone.
runtime::Report run_in_worker(const Strings& command, const Runnable& runnable,
                              runtime::Request request, const std::vector<int>& cpus = {});

}  // namespace fenceline
