#include "reporting/formats/paper_tables.h"

#include <fmt/format.h>

#include <algorithm>

#include "base/quantity.h"
#include "reporting/formats/cost_tables.h"
#include "reporting/results/cost_change.h"

namespace fenceline {
namespace {

struct PaperTable {
  std::string title;
  std::vector<Strings> rows{};  // the first is the heading
  Strings notes{};
};

constexpr const char* kPaperUnits =
    "Nanoseconds for one operation: the median, and its 95% interval.";

std::string paper_cell(const Cost* cost) {
  if (cost == nullptr) return "";
  const Estimate estimate = cost->estimate();
  return fmt::format("{} [{}, {}]", format_cost(estimate.value), format_cost(estimate.low),
                     format_cost(estimate.high));
}

// Thousands of pairs are for a map.
void add_extremes(const std::vector<LinedUpCost>& lines, PaperTable& table) {
  const size_t first = table.rows.size();
  for (const char* name : {"fastest pair", "median pair", "slowest pair"})
    table.rows.push_back({name});
  for (size_t run = 0; run < lines[0].size(); ++run) {
    std::vector<const Cost*> pairs;
    for (const LinedUpCost& line : lines) {
      if (line[run] != nullptr) pairs.push_back(line[run]);
    }
    std::ranges::sort(pairs, {}, &Cost::median);
    for (size_t i = 0; i < 3; ++i)
      table.rows[first + i].push_back(
          pairs.empty() ? "" : paper_cell(pairs[i * (pairs.size() - 1) / 2]));
  }
}

std::vector<PaperTable> paper_tables(const std::vector<Column>& columns) {
  constexpr size_t kMostPairs = 28;
  const std::vector<const Column*> runs = those_with_costs(columns);
  if (runs.empty())
    throw Error("that format is for costs, and there are none; make some with fenceline bench");
  const auto any_of = [](const LinedUpCost& line) {
    return *std::ranges::find_if(line, std::identity());
  };
  std::vector<PaperTable> tables;
  std::map<std::string, std::vector<LinedUpCost>> lines;
  for (const LinedUpCost& line : line_up_costs(runs)) {
    const std::string& title = any_of(line)->table;
    if (!lines.contains(title)) tables.push_back({title, {{"benchmark"}}});
    lines[title].push_back(line);
  }
  for (PaperTable& table : tables) {
    const std::vector<LinedUpCost>& own = lines[table.title];
    for (size_t run = 0; run < runs.size(); ++run) {
      const std::string label = runs.size() == 1 ? "" : runs[run]->label + ": ";
      table.rows[0].push_back(runs.size() == 1 ? "ns" : runs[run]->label);
      CostTable costs{table.title};
      for (const LinedUpCost& line : own) {
        if (line[run] != nullptr) costs.rows.push_back(line[run]);
      }
      for (const std::string& remark : remarks_on(costs)) table.notes.push_back(label + remark);
      table.notes.push_back(label + provenance_of(runs[run]->results));
    }
    if (own.size() > kMostPairs && CostTable{"", {any_of(own[0])}}.is_of_pairs()) {
      add_extremes(own, table);
      continue;
    }
    for (const LinedUpCost& line : own) {
      Strings& row = table.rows.emplace_back(Strings{any_of(line)->name});
      for (const Cost* cost : line) row.push_back(paper_cell(cost));
    }
  }
  return tables;
}

std::string markdown_escaped(const std::string& text) {
  std::string escaped;
  for (const char c : text) {
    if (std::string_view("\\`*_|<>#$").find(c) != std::string_view::npos) escaped += '\\';
    escaped += c == '\n' ? ' ' : c;
  }
  return escaped;
}

Strings all_escaped(Strings texts, std::string (*escape)(const std::string&)) {
  for (std::string& text : texts) text = escape(text);
  return texts;
}

}  // namespace

std::string latex_escaped(const std::string& text) {
  static const std::map<char, std::string> named = {{'\\', "\\textbackslash{}"},
                                                    {'~', "\\textasciitilde{}"},
                                                    {'^', "\\textasciicircum{}"},
                                                    {'|', "\\textbar{}"},
                                                    {'<', "\\textless{}"},
                                                    {'>', "\\textgreater{}"},
                                                    {'\n', " "}};
  std::string escaped;
  for (const char c : text) {
    if (std::string_view("&%$#_{}").find(c) != std::string_view::npos) escaped += '\\';
    if (c == '-' && escaped.ends_with('-')) escaped += "{}";  // or the two would become a dash
    escaped += named.contains(c) ? named.at(c) : std::string(1, c);
  }
  return escaped;
}

std::string markdown_text(const std::vector<Column>& columns) {
  Strings parts;
  for (const auto& [title, rows, notes] : paper_tables(columns)) {
    std::string text = "### " + markdown_escaped(title) + "\n\n" + kPaperUnits + "\n\n";
    for (const Strings& row : rows) {
      text += "| " + join(all_escaped(row, markdown_escaped), " | ") + " |\n";
      if (&row == rows.data()) text += "|---|" + join(Strings(row.size() - 1, "--:|"), "") + "\n";
    }
    parts.push_back(text + "\n" + join(all_escaped(notes, markdown_escaped), "\n\n") + "\n");
  }
  return join(parts, "\n");
}

std::string latex_text(const std::vector<Column>& columns) {
  Strings parts;
  for (const auto& [title, rows, notes] : paper_tables(columns)) {
    std::string text = fmt::format(
        "\\begin{{table}}\n\\centering\\footnotesize\n\\caption{{{}. "
        "{}}}\n\\begin{{tabular}}{{l{}}}\n\\hline\n",
        latex_escaped(title), latex_escaped(kPaperUnits), std::string(rows[0].size() - 1, 'r'));
    // The braces keep a row that starts with [ or * from being read as an argument.
    for (const Strings& row : rows)
      text += "{}" + join(all_escaped(row, latex_escaped), " & ") +
              (&row == rows.data() ? " \\\\ \\hline\n" : " \\\\\n");
    parts.push_back(text + "\\hline\n\\end{tabular}\\par\\smallskip\\scriptsize\\raggedright\n" +
                    join(all_escaped(notes, latex_escaped), "\\par\n") + "\n\\end{table}\n");
  }
  return join(parts, "\n");
}

}  // namespace fenceline
