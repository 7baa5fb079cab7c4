// Where each part of an execution goes in its picture, with the threads in columns.
#pragma once

#include <array>
#include <nlohmann/json.hpp>

#include "base/text.h"
#include "ir/sketch.h"

namespace fenceline {

// The unit is a twelfth of the size of a monospaced font, and y grows downwards.
struct Diagram {
  static constexpr double kLetter = 7.3;
  static constexpr double kLine = 15;

  using Point = std::array<double, 2>;
  enum class Ink { kHeading, kProgramOrder, kCommunication, kCycle };

  struct Box {
    double x = 0, y = 0, width = 0, height = 0;
    Strings lines;

    // The middle of a line of its text.
    [[nodiscard]] Point centre_of(size_t line) const;
  };
  struct Arrow {
    std::vector<Point> points;
    std::vector<Point> head;
    Ink ink{};
  };
  struct Label {
    std::string text;
    Point centre{};
    Ink ink{};
  };

  std::string title{};
  double left = 0, width = 0, height = 0;
  std::vector<Box> boxes{};
  std::vector<Arrow> arrows{};
  std::vector<Label> labels{};
};

Diagram diagram_of(const Sketch& sketch, const Strings& thread_names);

// For the plots and the report.
nlohmann::json json_of(const Diagram& diagram);

}  // namespace fenceline
