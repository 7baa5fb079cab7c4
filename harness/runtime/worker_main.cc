// The worker process: runs one kernel for its parent.
//
// Standard input has the plan and the request, a line each; its end means "stop now". Each line of
// standard output is "progress ITERATIONS POSITIVE SECONDS", "checkpoint JSON" or "final JSON".
#include <dlfcn.h>
#include <poll.h>
#include <sys/mman.h>
#include <unistd.h>

#include <iostream>

#include "base/files.h"
#include "base/interrupt.h"
#include "runtime/runner.h"
#include "runtime/wire.h"

namespace fenceline::runtime {
namespace {

const ThreadFunction* load_kernel(const std::string& file) {
  void* library = dlopen(file.c_str(), RTLD_NOW);
  if (library == nullptr) {
    // The cache may be on a file system that is mounted noexec.
    const std::string complaint = dlerror();
    const int copy = memfd_create("kernel", 0);
    if (copy >= 0 && write_all(copy, read_file(file))) {
      library = dlopen(("/proc/self/fd/" + std::to_string(copy)).c_str(), RTLD_NOW);
    }
    if (library == nullptr) {
      throw Error("cannot load the kernel (" + complaint +
                  "); set FENCELINE_CACHE to a folder where programs may run");
    }
  }
  const void* kernel = dlsym(library, "fenceline_kernel");
  if (kernel == nullptr) throw Error(file + " is not a kernel; delete it");
  return static_cast<const ThreadFunction*>(kernel);
}

void tell(const std::string& line) { write_all(STDOUT_FILENO, line + "\n"); }

bool parent_says_stop() {
  pollfd input{STDIN_FILENO, POLLIN, 0};
  return poll(&input, 1, 0) > 0;
}

Report serve(const std::string& kernel_file) {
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
  return run_test(decode_plan(plan), load_kernel(kernel_file), decode_request(request), watcher);
}

}  // namespace
}  // namespace fenceline::runtime

int main(int argc, char** argv) {
  using namespace fenceline::runtime;
  if (argc != 2) {
    std::cerr << "This program is started by fenceline.\n";
    return 2;
  }
  fenceline::catch_interrupts();
  Report report;
  try {
    report = serve(argv[1]);
  } catch (const std::exception& problem) {
    report.failure = problem.what();
  }
  tell("final {" + json_members(report) + "}");
  _exit(0);
}
