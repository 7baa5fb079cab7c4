#include "reporting/figures/picture_files.h"

#include <fmt/format.h>

#include <algorithm>

#include "reporting/formats/paper_tables.h"
#include "reporting/formats/tables.h"
#include "reporting/formats/text_table.h"

namespace fenceline {
namespace {

struct Pen {
  const char* name;
  const char* colour;  // dark enough for text on white
  double width;
};

constexpr std::array<Pen, 4> kPens = {{{"text", "1C1C1C", 1},
                                       {"po", "5C5C5C", 1.3},
                                       {"com", "0061A0", 1.3},
                                       {"cycle", "B34400", 2.3}}};

const Pen& pen_of(Diagram::Ink ink) { return kPens.at(static_cast<size_t>(ink)); }

std::string svg_points(const std::vector<Diagram::Point>& points) {
  Strings parts;
  for (const auto& [x, y] : points) parts.push_back(fmt::format("{:.1f},{:.1f}", x, y));
  return join(parts, " ");
}

std::string svg_text(const std::string& text, Diagram::Point centre, Diagram::Ink ink) {
  constexpr double kToBaseline = 4;
  return fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" fill=\"#{}\">{}</text>\n", centre[0],
                     centre[1] + kToBaseline, pen_of(ink).colour, xml_escaped(text));
}

std::string svg_rectangle(double x, double y, double width, double height, const char* style) {
  return fmt::format("<rect x=\"{:.1f}\" y=\"{:.1f}\" width=\"{:.1f}\" height=\"{:.1f}\" {}/>\n", x,
                     y, width, height, style);
}

std::string tikz_point(Diagram::Point point) {
  return fmt::format("({:.1f},{:.1f})", point[0], point[1]);
}

std::string tikz_path(const std::vector<Diagram::Point>& points) {
  Strings parts;
  for (const Diagram::Point point : points) parts.push_back(tikz_point(point));
  return join(parts, " -- ");
}

}  // namespace

// Only plain attributes, since slide programs read little of SVG's styling.
std::string svg_of(const Diagram& diagram) {
  constexpr double kLeastWidth = 300;
  constexpr double kMargin = 8;
  const double middle = diagram.left + diagram.width / 2;
  const double inner = std::max(diagram.width, kLeastWidth);
  const Strings title =
      split(trim(wrapped(diagram.title, static_cast<size_t>(inner / Diagram::kLetter))), '\n');
  const double above = Diagram::kLine * static_cast<double>(title.size() + 1);
  const double left = middle - inner / 2 - kMargin;
  const double width = inner + 2 * kMargin;
  const double height = above + diagram.height;
  std::string svg = fmt::format(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"{0:.1f} {1:.1f} {2:.1f} {3:.1f}\" "
      "width=\"{2:.0f}\" height=\"{3:.0f}\" font-family=\"DejaVu Sans Mono, Menlo, Consolas, "
      "monospace\" font-size=\"12\" text-anchor=\"middle\">\n<title>{4}</title>\n",
      left, -above, width, height, xml_escaped(diagram.title));
  svg += svg_rectangle(left, -above, width, height, R"(fill="white")");
  for (size_t i = 0; i < title.size(); ++i)
    svg +=
        svg_text(title[i], {middle, Diagram::kLine * (static_cast<double>(i) + 0.8) - above}, {});
  for (const Diagram::Box& box : diagram.boxes) {
    svg += svg_rectangle(box.x, box.y, box.width, box.height,
                         R"(rx="3" fill="#F4F4F4" stroke="#5C5C5C")");
    for (size_t i = 0; i < box.lines.size(); ++i)
      svg += svg_text(box.lines[i], box.centre_of(i), {});
  }
  for (const auto& [points, head, ink] : diagram.arrows) {
    svg += fmt::format(
        "<polyline points=\"{0}\" fill=\"none\" stroke=\"#{2}\" stroke-width=\"{3}\"/>\n"
        "<polygon points=\"{1}\" fill=\"#{2}\"/>\n",
        svg_points(points), svg_points(head), pen_of(ink).colour, pen_of(ink).width);
  }
  for (const auto& [text, centre, ink] : diagram.labels) {
    const double half = Diagram::kLetter * static_cast<double>(shown_width(text)) / 2 + 2;
    svg += svg_rectangle(centre[0] - half, centre[1] - 6, 2 * half, 13, R"(fill="white")") +
           svg_text(text, centre, ink);
  }
  return svg + "</svg>\n";
}

// The text is 8 pt, so a unit is two thirds of a point.
std::string tikz_of(const Diagram& diagram) {
  constexpr double kPoints = 2.0 / 3;
  std::string tikz = "% " + join(words(diagram.title), " ") + "\n" +
                     fmt::format(
                         "\\begin{{tikzpicture}}[x={0:.3f}pt, y=-{0:.3f}pt, inner sep=1pt,\n"
                         "    font=\\fontsize{{8}}{{10}}\\selectfont\\ttfamily\\frenchspacing]\n",
                         kPoints);
  for (const Pen& pen : kPens)
    tikz += fmt::format("  \\definecolor{{fl{}}}{{HTML}}{{{}}}\n", pen.name, pen.colour);
  for (const Diagram::Box& box : diagram.boxes) {
    tikz += fmt::format("  \\draw[flpo, fill=black!4, rounded corners=2pt] {} rectangle {};\n",
                        tikz_point({box.x, box.y}),
                        tikz_point({box.x + box.width, box.y + box.height}));
    for (size_t i = 0; i < box.lines.size(); ++i)
      tikz += fmt::format("  \\node[fltext] at {} {{\\strut {}}};\n", tikz_point(box.centre_of(i)),
                          latex_escaped(box.lines[i]));
  }
  for (const auto& [points, head, ink] : diagram.arrows) {
    tikz += fmt::format(
        "  \\draw[fl{0}, line width={1:.2f}pt] {2};\n  \\fill[fl{0}] {3} -- cycle;\n",
        pen_of(ink).name, kPoints * pen_of(ink).width, tikz_path(points), tikz_path(head));
  }
  for (const auto& [text, centre, ink] : diagram.labels)
    tikz += fmt::format("  \\node[fl{}, fill=white] at {} {{{}}};\n", pen_of(ink).name,
                        tikz_point(centre), latex_escaped(text));
  return tikz + "\\end{tikzpicture}%\n";
}

}  // namespace fenceline
