// The worker process: runs one kernel for its parent.
//
// Standard input has the plan and the request, a line each; its end means "stop now". Each line of
// standard output is "progress ITERATIONS POSITIVE SECONDS", "checkpoint JSON" or "final JSON".

#include <poll.h>

#include <unistd.h>

#include <iostream>

#include "base/files.h"
#include "base/interrupt.h"
#include "runtime/engine/loader.h"
#include "runtime/engine/runner.h"
#include "runtime/wire.h"

namespace fenceline::runtime {
namespace {

// A test may print, so the parent is told through a copy of standard output.
const int to_parent = dup(STDOUT_FILENO);

void tell(const std::string& line) { write_all(to_parent, line + "\n"); }

bool parent_says_stop() {
  pollfd input{STDIN_FILENO, POLLIN, 0};
  return poll(&input, 1, 0) > 0;
}

Report serve(const std::string& kernel_file, const char* symbol) {
  std::string plan;
  std::string request;
  std::getline(std::getline(std::cin, plan), request);
  Watcher watcher;
  watcher.progress = [](const Tally& done) {
    tell("progress " + std::to_string(done.iterations) + " " + std::to_string(done.positive) + " " +
         std::to_string(done.seconds));
    return interrupted() == 0 && !parent_says_stop();
  };
  watcher.checkpoint = [](const Report& so_far) {
    tell("checkpoint {" + json_members(so_far) + "}");
  };
  return run_test(decode_plan(plan),
                  static_cast<const ThreadFunction*>(load_symbol(kernel_file, symbol)),
                  decode_request(request), watcher);
}

}  // namespace
}  // namespace fenceline::runtime

int main(int argc, char** argv) {
  using namespace fenceline::runtime;
  if (argc != 3) {
    std::cerr << "This program is started by fenceline.\n";
    return 2;
  }
  dup2(STDERR_FILENO, STDOUT_FILENO);
  fenceline::catch_interrupts();
  Report report;
  try {
    report = serve(argv[1], argv[2]);
  } catch (const std::exception& problem) {
    report.failure = problem.what();
  }
  tell("final {" + json_members(report) + "}");
  _exit(0);
}
