// Runs a built kernel in a worker process, natively or under an emulator.
#pragma once

#include "base/files.h"
#include "commands/selection.h"
#include "runtime/engine/runner.h"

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

// Whatever happens to the worker, this returns what it last reported, and it is gone.
runtime::Report run_in_worker(Strings command, const Runnable& runnable,
                              const runtime::Request& request, const runtime::Watcher& watcher);

}  // namespace fenceline
