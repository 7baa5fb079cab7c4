#include "reporting/formats/model_table.h"

#include <algorithm>

#include "reporting/formats/checked_text.h"
#include "reporting/formats/text_table.h"
#include "reporting/results/finding_text.h"

namespace fenceline {
namespace {

constexpr size_t kMostStateColumns = 9;

// Of all the models. None if they would not fit.
std::vector<runtime::StateCount> state_columns(std::span<const Checked> all) {
  std::vector<runtime::StateCount> states;
  for (const Checked& checked : all) {
    for (const runtime::StateCount& row : checked.states) {
      if (!row.state.empty() &&
          std::ranges::count(states, row.state, &runtime::StateCount::state) == 0)
        states.push_back(row);
      if (states.size() > kMostStateColumns) return {};
    }
  }
  std::ranges::sort(states, natural_less, &runtime::StateCount::state);
  return states;
}

std::string letter_of(size_t column) { return {static_cast<char>('A' + column)}; }

bool lists_all_states(const Checked& checked) {
  return checked.is_complete && !checked.has_only_examples;
}

std::string state_cells(const Checked& checked, const std::vector<runtime::StateCount>& columns) {
  if (checked.status != Status::kOk || checked.has_no_condition()) return "";
  if (columns.empty()) {
    return checked.has_only_examples
               ? "many"
               : std::to_string(checked.states.size()) + (checked.is_complete ? "" : "+");
  }
  Strings cells;
  for (size_t i = 0; i < columns.size(); ++i) {
    const bool has_it =
        std::ranges::count(checked.states, columns[i].state, &runtime::StateCount::state) > 0;
    cells.push_back(has_it ? letter_of(i) : (lists_all_states(checked) ? "-" : "?"));
  }
  return join(cells, " ");
}

std::string remark_on(const Checked& checked) {
  Strings parts;
  for (const Exhibit& exhibit : checked.explanation) {
    if (const auto* forbidden = std::get_if<Exhibit::Forbidden>(&exhibit.claim))
      parts.push_back(forbidden->axiom.empty() ? "causality" : forbidden->axiom);
  }
  for (const Finding& finding : checked.findings) {
    const std::string kind = "(" + upper_case(std::string(name_of(finding.kind()))) + ")";
    if (!contains(parts, kind)) parts.push_back(kind);
  }
  return join(parts, " ");
}

std::string state_legend(const Checked& first, const std::vector<runtime::StateCount>& columns) {
  std::string text;
  for (size_t i = 0; i < columns.size(); ++i) {
    const bool is_marked = columns[i].positive && first.quantifier != Quantifier::kNone;
    text += (is_marked ? "  * " : "    ") + letter_of(i) + "  " +
            with_thread_names(columns[i].state, first.thread_names) + "\n";
  }
  return text.empty() ? "" : "\n" + text;
}

}  // namespace

std::string model_table(std::span<const Checked> all, const Style& style) {
  const Checked& first = all.front();
  const bool has_condition = first.quantifier != Quantifier::kNone && !first.has_no_condition();
  const std::vector<runtime::StateCount> columns = state_columns(all);
  std::vector<Strings> rows = {{"  model", "judges", has_condition ? "it holds" : "verdict",
                                first.has_no_condition() ? "" : "states",
                                has_condition ? "forbidden by" : "finds"}};
  std::string notes;
  for (const Checked& checked : all) {
    rows.push_back({"  " + checked.model, checked.arch ? name_of(checked.arch) + " code" : "source",
                    verdict_cell(checked, style), state_cells(checked, columns),
                    remark_on(checked)});
    const std::string why = checked.status != Status::kOk                ? checked.message.text()
                            : checked.reason && checked.findings.empty() ? describe(*checked.reason)
                                                                         : "";
    if (!why.empty()) notes += paragraph(checked.model + ": " + why + ".", 2, style.width);
  }
  const auto is_marked = [&](char mark) {
    return std::ranges::any_of(all, [&](const Checked& each) {
      return verdict_cell(each, {}).find(mark) != std::string::npos;
    });
  };
  if (is_marked('?')) notes += "  ? the search is incomplete, or stopped at a finding\n";
  if (is_marked('!')) notes += "  ! a finding, or what the test rules out or does not expect\n";
  std::string text = heading_line(first.name, first.file, style) + "\n";
  if (has_condition)
    text += "  The condition: " + with_thread_names(first.condition, first.thread_names) + "\n";
  return text + "\n" + aligned(rows, "l", style.width) + state_legend(first, columns) +
         (notes.empty() ? "" : "\n" + notes);
}

}  // namespace fenceline
