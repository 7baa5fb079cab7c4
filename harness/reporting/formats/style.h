// What a terminal can show.
#pragma once

#include <string>

#include "base/text.h"

namespace fenceline {

struct Style {
  bool colour = false;
  bool unicode = false;
  size_t width = kEndless;  // in columns

  static constexpr size_t kEndless = 1'000'000;

  // Colour on a terminal unless NO_COLOR is set; Unicode in a UTF-8 locale. The width is COLUMNS,
  // or else the terminal's, or else 80.
  static Style of(int fd);

  [[nodiscard]] std::string bold(const std::string& text) const { return paint("1", text); }
  [[nodiscard]] std::string faint(const std::string& text) const { return paint("2", text); }
  [[nodiscard]] std::string alarm(const std::string& text) const { return paint("1;31", text); }
  [[nodiscard]] std::string notable(const std::string& text) const { return paint("33", text); }
  // A bar of `share` times `most` characters; anything above zero shows.
  [[nodiscard]] std::string bar(double share, int most) const;

 private:
  [[nodiscard]] std::string paint(const char* code, const std::string& text) const;
};

}  // namespace fenceline
