// The parent's side of a worker process.
#pragma once

#include "campaign/prepare.h"
#include "runtime/runner.h"

namespace fenceline {

// Throws, naming the package to install, if the emulator is missing.
Strings emulator_command(const Table& table);

// The command that starts a worker for the target, which is built first if need be.
Strings worker_command(const Target& target);

// Whatever happens to the worker, this returns what it last reported, and it is gone.
runtime::Report run_in_worker(Strings command, const Prepared& prepared,
                              const runtime::Request& request, const runtime::Watcher& watcher);

}  // namespace fenceline
