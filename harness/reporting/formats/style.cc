#include "reporting/formats/style.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "base/process.h"

namespace fenceline {

namespace {

size_t columns_of(int fd) {
  constexpr size_t kUsual = 80;
  constexpr size_t kLeast = 40;
  const std::string chosen = environment("COLUMNS");
  if (is_number(chosen) && chosen.size() < 6 && std::stoul(chosen) > 0)
    return std::max(std::stoul(chosen), kLeast);
  winsize size{};
  const bool is_known = ioctl(fd, TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
  return is_known ? std::max<size_t>(size.ws_col, kLeast) : kUsual;
}

}  // namespace

Style Style::of(int fd) {
  std::string locale;
  for (const char* variable : {"LC_ALL", "LC_CTYPE", "LANG"}) {
    if (locale.empty()) locale = lower_case(environment(variable));
  }
  return {isatty(fd) != 0 && environment("NO_COLOR").empty() && environment("TERM") != "dumb",
          locale.find("utf") != std::string::npos, columns_of(fd)};
}

std::string Style::bar(double share, int most) const {
  constexpr std::array kEighths = {"", "▏", "▎", "▍", "▌", "▋", "▊", "▉"};
  if (!(share > 0) || most <= 0) return "";
  const long eighths = std::max(1L, std::lround(std::min(share, 1.0) * most * 8));
  if (!unicode) return eighths < 4 ? "." : std::string((eighths + 4) / 8, '#');
  std::string text;
  for (long i = 0; i < eighths / 8; ++i) text += "█";
  return text + kEighths.at(eighths % 8);
}

std::string Style::paint(const char* code, const std::string& text) const {
  return colour ? std::string("\033[") + code + "m" + text + "\033[0m" : text;
}

}  // namespace fenceline
