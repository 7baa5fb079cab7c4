#include "base/interrupt.h"

#include <atomic>
#include <csignal>

namespace fenceline {
namespace {

std::atomic<int> noted_signal{0};

}  // namespace

void catch_interrupts() {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction action {};
    sigaction(signal, nullptr, &action);
    if (signal == SIGHUP && action.sa_handler == SIG_IGN) continue;  // under nohup
    action.sa_handler = [](int caught) { noted_signal.store(caught, std::memory_order_relaxed); };
    action.sa_flags = static_cast<int>(SA_RESTART | (signal == SIGINT ? SA_RESETHAND : 0));
    sigaction(signal, &action, nullptr);
  }
}

void release_interrupts() {
  for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, SIG_DFL);
}

int interrupted() { return noted_signal.load(std::memory_order_relaxed); }

int status_after_interrupt(int status) {
  return status == 0 && interrupted() != 0 ? 128 + interrupted() : status;
}

}  // namespace fenceline
