#include "commands/bench/watchdog.h"

#include <sys/time.h>
#include <unistd.h>

#include <array>
#include <csignal>

#include "base/files.h"

namespace fenceline {
namespace {

constexpr std::array kWatchedSignals = {SIGSEGV, SIGBUS,  SIGFPE,   SIGILL,
                                        SIGTRAP, SIGABRT, SIGVTALRM};

// Written only while the handler is not installed.
std::string running_benchmark, crash_message, hang_message;

void report_and_exit(int signal) {
  write_all(STDERR_FILENO, signal == SIGVTALRM ? hang_message : crash_message);
  _exit(2);
}

}  // namespace

Watchdog::Watchdog(const std::string& benchmark) {
  running_benchmark = benchmark;
  crash_message = benchmark + " crashed; check its pointers, indices and instructions\n";
  hang_message = benchmark +
                 " stopped making progress; its code is repeated, so it must release "
                 "each lock, and never wait for a value that only comes once\n";
  for (const int signal : kWatchedSignals) std::signal(signal, report_and_exit);
}

Watchdog::~Watchdog() {
  limit(0);
  for (const int signal : kWatchedSignals) std::signal(signal, SIG_DFL);
}

void Watchdog::limit(int seconds) {
  const itimerval once{{}, {seconds, 0}};
  setitimer(ITIMER_VIRTUAL, &once, nullptr);
}

void Watchdog::fail(runtime::Mishap what, const char* detail, const char* file, unsigned line) {
  const std::string place = file == nullptr ? "" : " at " + (file + (":" + std::to_string(line)));
  write_all(STDERR_FILENO, running_benchmark + " " + deed_of(what) + place + ": " + detail + "\n");
  _exit(2);
}

}  // namespace fenceline
