#include "reporting/figures/diagram.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "reporting/formats/text_table.h"

namespace fenceline {
namespace {

using Point = Diagram::Point;
using Ink = Diagram::Ink;

constexpr double kLetter = Diagram::kLetter;
constexpr double kLine = Diagram::kLine;
constexpr double kColumnGap = 96;
constexpr double kRowGap = 38;
constexpr double kLane = 17;
constexpr size_t kLabelColumns = 24;
constexpr size_t kMostEvents = 40;

double width_of(const std::string& text) {
  return kLetter * static_cast<double>(shown_width(text));
}

// Of a long execution, the events through which the threads meet.
std::vector<bool> events_to_draw(const Sketch& sketch) {
  std::vector<bool> is_drawn(sketch.events.size(), sketch.events.size() <= kMostEvents);
  size_t count = 0;
  for (const Sketch::Edge& edge : sketch.edges) {
    const bool crosses = sketch.events.at(edge.from).thread != sketch.events.at(edge.to).thread;
    for (const int end : {edge.from, edge.to}) {
      if (is_drawn[end] || count == kMostEvents || !(crosses || edge.is_in_cycle)) continue;
      is_drawn[end] = true;
      ++count;
    }
  }
  return is_drawn;
}

class DiagramBuilder {
 public:
  DiagramBuilder(const Sketch& sketch, const Strings& thread_names) : sketch_(sketch) {
    const std::vector<bool> is_drawn = events_to_draw(sketch);
    std::map<int, std::vector<int>> threads;
    for (int event = 0; event < std::ssize(is_drawn); ++event) {
      if (is_drawn[event]) threads[sketch.events[event].thread].push_back(event);
    }
    for (const auto& [thread, events] : threads) {
      const bool is_named =
          thread >= 0 && thread < std::ssize(thread_names) && !thread_names[thread].empty();
      add_column(is_named ? thread_names[thread] : "thread " + std::to_string(thread), events);
    }
    lowest_ = top_of(rows_) - kRowGap;
    for (const Sketch::Edge& edge : sketch.edges) {
      if (is_drawn.at(edge.from) && is_drawn.at(edge.to)) add_edge(edge);
    }
    for (const auto& [thread, events] : threads) {
      for (size_t i = 1; i < events.size(); ++i) {
        const Sketch::Edge next{events[i - 1], events[i], "po"};
        const auto is_it = [&](const Sketch::Edge& edge) {
          return edge.from == next.from && edge.to == next.to;
        };
        if (std::ranges::none_of(sketch.edges, is_it)) add_edge(next);
      }
    }
  }

  Diagram take() {
    for (const auto& [event, box] : boxes_)
      diagram_.boxes.push_back(
          {box.left, top_of(box.row), box.right - box.left, height_, box.lines});
    diagram_.title = sketch_.title;
    if (const size_t hidden = sketch_.events.size() - boxes_.size(); hidden > 0)
      diagram_.title += " (" + std::to_string(hidden) + " of its events are left out)";
    diagram_.left = leftmost_ - 4;
    diagram_.width = rightmost_ - leftmost_ + 8;
    diagram_.height = lowest_ + kLine;
    return std::move(diagram_);
  }

 private:
  struct Box {
    int column = 0;
    int row = 0;
    Strings lines{};
    double left = 0;
    double right = 0;
  };

  [[nodiscard]] double top_of(int row) const { return 1.6 * kLine + row * (height_ + kRowGap); }

  void add_column(const std::string& heading, const std::vector<int>& events) {
    const double left = columns_ == 0 ? 0 : rightmost_ + kColumnGap;
    double width = width_of(heading);
    for (int row = 0; row < std::ssize(events); ++row) {
      std::string text;
      for (const std::string& part :
           split(replace_all(sketch_.events[events[row]].label, ", ", "\n"), '\n'))
        text +=
            wrapped(part.substr(part.rfind('/') + 1), kLabelColumns);  // a file without its folder
      const Strings lines = split(trim(text), '\n');
      for (const std::string& line : lines) width = std::max(width, width_of(line) + 2 * kLetter);
      height_ = std::max(height_, kLine * static_cast<double>(lines.size()) + 10);
      rows_ = std::max(rows_, row + 1);
      boxes_[events[row]] = {columns_, row, lines, left};
    }
    for (const int event : events) boxes_[event].right = left + width;
    rightmost_ = left + width;
    add_label(heading, {left + width / 2, kLine / 2}, Ink::kHeading);
    ++columns_;
  }

  void add_label(const std::string& text, Point centre, Ink ink) {
    leftmost_ = std::min(leftmost_, centre[0] - width_of(text) / 2);
    rightmost_ = std::max(rightmost_, centre[0] + width_of(text) / 2);
    diagram_.labels.push_back({text, centre, ink});
  }

  void add_arrow(const std::vector<Point>& points, Ink ink) {
    const auto [x, y] = points.back();
    const Point& before = points[points.size() - 2];
    const double angle = std::atan2(before[1] - y, before[0] - x);
    std::vector<Point> head = {points.back()};
    for (const double turn : {-0.38, 0.38})
      head.push_back({std::round(x + 10 * std::cos(angle + turn)),
                      std::round(y + 10 * std::sin(angle + turn))});
    for (const Point& point : points) {
      leftmost_ = std::min(leftmost_, point[0]);
      rightmost_ = std::max(rightmost_, point[0]);
    }
    diagram_.arrows.push_back({points, head, ink});
  }

  void add_edge(const Sketch::Edge& edge) {
    const Box& from = boxes_.at(edge.from);
    const Box& to = boxes_.at(edge.to);
    const Ink plain = edge.name == "po" ? Ink::kProgramOrder : Ink::kCommunication;
    const Ink ink = edge.is_in_cycle ? Ink::kCycle : plain;
    // An arrow leaves below the middle and arrives above it, so that two never share an end.
    const double y0 = top_of(from.row) + height_ / 2 + 5;
    const double y1 = top_of(to.row) + height_ / 2 - 5;
    const bool goes_right = to.column == from.column ? from.column > 0 : to.column > from.column;
    const double way = goes_right ? 1 : -1;
    const double x0 = goes_right ? from.right : from.left;
    const double x1 = goes_right ? to.left : to.right;
    std::vector<Point> points;
    Point label{};
    if (to.column == from.column && to.row == from.row + 1) {
      const double x = (from.left + from.right) / 2;
      points = {{x, top_of(from.row) + height_}, {x, top_of(to.row)}};
      label = {x + kLetter + width_of(edge.name) / 2, top_of(to.row) - kRowGap / 2};
    } else if (to.column == from.column) {
      const double x = x0 + way * (16 + 7 * (detours_++ % 3));
      points = {{x0, y0}, {x, y0}, {x, y1}, {x0, y1}};
      label = {x, top_of(std::max(from.row, to.row)) - kRowGap / 2};
    } else if (std::abs(to.column - from.column) == 1) {
      points = {{x0, y0}, {x1, from.row == to.row && !goes_right ? y0 : y1}};
      if (from.row == to.row) points[0][1] = points[1][1];
      // Away from where two arrows cross, and from the arrows beside a column.
      const double along = goes_right && from.column > 0 ? 0.7 : 0.28;
      label = {std::lerp(x0, x1, along), std::lerp(points[0][1], points[1][1], along)};
    } else {
      // It passes under the threads between.
      const double out = way * (14 + 7 * (detours_++ % 3));
      lowest_ += kLane;
      const double leaves = top_of(from.row) + height_ - 3;
      const double arrives = top_of(to.row) + height_ - 7;
      points = {{x0, leaves},        {x0 + out, leaves},  {x0 + out, lowest_},
                {x1 - out, lowest_}, {x1 - out, arrives}, {x1, arrives}};
      label = {(x0 + x1) / 2, lowest_};
    }
    add_arrow(points, ink);
    add_label(edge.name, label, ink);
  }

  const Sketch& sketch_;
  std::map<int, Box> boxes_;  // by event
  Diagram diagram_;
  int columns_ = 0;
  int rows_ = 0;
  int detours_ = 0;
  double height_ = 0;  // of every box
  double leftmost_ = 0;
  double rightmost_ = 0;
  double lowest_ = 0;
};

}  // namespace

Diagram::Point Diagram::Box::centre_of(size_t line) const {
  const double from_middle = static_cast<double>(line) - static_cast<double>(lines.size() - 1) / 2;
  return {x + width / 2, y + height / 2 + kLine * from_middle};
}

Diagram diagram_of(const Sketch& sketch, const Strings& thread_names) {
  return DiagramBuilder(sketch, thread_names).take();
}

nlohmann::json json_of(const Diagram& diagram) {
  const auto kind = [](Ink ink) {
    return std::array{"heading", "po", "communication", "cycle"}.at(static_cast<size_t>(ink));
  };
  nlohmann::json json = {{"title", diagram.title},
                         {"left", diagram.left},
                         {"width", diagram.width},
                         {"height", diagram.height}};
  json["boxes"] = json["arrows"] = json["labels"] = nlohmann::json::array();
  for (const auto& [x, y, width, height, lines] : diagram.boxes)
    json["boxes"].push_back(
        {{"x", x}, {"y", y}, {"width", width}, {"height", height}, {"lines", lines}});
  for (const auto& [points, head, ink] : diagram.arrows)
    json["arrows"].push_back({{"points", points}, {"head", head}, {"kind", kind(ink)}});
  for (const auto& [text, centre, ink] : diagram.labels)
    json["labels"].push_back(
        {{"text", text}, {"x", centre[0]}, {"y", centre[1]}, {"kind", kind(ink)}});
  return json;
}

}  // namespace fenceline
