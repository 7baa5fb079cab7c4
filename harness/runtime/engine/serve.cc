#include "runtime/engine/serve.h"

#include <poll.h>
#include <unistd.h>

#include <iostream>

#include "base/files.h"
#include "base/interrupt.h"
#include "runtime/engine/runner.h"
#include "runtime/wire.h"

namespace fenceline::runtime {
namespace {

std::string next_line() {
  std::string line;
  std::getline(std::cin, line);
  return line;
}

bool parent_says_stop() {
  pollfd input{STDIN_FILENO, POLLIN, 0};
  return poll(&input, 1, 0) > 0;
}

}  // namespace

void serve(const std::function<const ThreadFunction*()>& load_kernel) {
  // A test may print, so the parent is told through a copy of standard output.
  const int to_parent = dup(STDOUT_FILENO);
  dup2(STDERR_FILENO, STDOUT_FILENO);
  catch_interrupts();
  const auto tell = [&](const std::string& word, const auto& value) {
    write_all(to_parent, word + " " + encode(value) + "\n");
  };
  Watcher watcher;
  watcher.next_turn = [&](const TurnReport& last) {
    tell("turn", last);
    const std::string answer = next_line();
    return answer.empty() ? Turn{} : decode<Turn>(answer);
  };
  watcher.progress = [&](const Tally& done) {
    tell("progress", done);
    return interrupted() == 0 && !parent_says_stop();
  };
  watcher.checkpoint = [&](const Report& so_far) { tell("checkpoint", so_far); };
  Report report;
  try {
    const auto plan = decode<Plan>(next_line());
    const auto request = decode<Request>(next_line());
    report = run_test(plan, load_kernel(), request, watcher);
  } catch (const std::exception& problem) {
    report.failure = problem.what();
  }
  tell("final", report);
  _exit(0);
}

}  // namespace fenceline::runtime
