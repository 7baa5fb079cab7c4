#include "commands/cli/progress_bar.h"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

#include "base/process.h"
#include "base/quantity.h"

namespace fenceline {

ProgressBar::ProgressBar()
    : is_terminal_(isatty(STDERR_FILENO) != 0 && environment("TERM") != "dumb"),
      style_(Style::of(STDERR_FILENO)) {}

void ProgressBar::show(const Progress& progress) {
  if (!is_terminal_) return;
  constexpr int kWidth = 20;
  std::string line = fmt::format("[{:<{}}]", style_.bar(progress.fraction, kWidth), kWidth);
  if (progress.tests > 1) line += fmt::format(" {}/{}", progress.tests_done + 1, progress.tests);
  if (progress.seconds_left > 0) line += "  " + format_seconds(progress.seconds_left) + " left";
  line += "  " + progress.activity;
  if (progress.tally.iterations > 0) {
    line +=
        fmt::format(": {} of {}", format_magnitude(static_cast<double>(progress.tally.positive)),
                    format_magnitude(static_cast<double>(progress.tally.iterations)));
  }
  // A line that wrapped could not be redrawn.
  winsize size{};
  int room = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
  line.erase(std::ranges::find_if(line, [&](char c) { return !is_continuation(c) && --room == 0; }),
             line.end());
  write_all(STDERR_FILENO, "\r" + line + "\033[K");
  is_shown_ = true;
}

void ProgressBar::clear() {
  if (std::exchange(is_shown_, false)) write_all(STDERR_FILENO, "\r\033[K");
}

}  // namespace fenceline
