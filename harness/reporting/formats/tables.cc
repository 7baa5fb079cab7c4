#include "reporting/formats/tables.h"

#include <fmt/format.h>

#include <algorithm>

#include "base/quantity.h"
#include "frontend/text/encoding.h"
#include "reporting/formats/histogram.h"

namespace fenceline {
namespace {

// A spreadsheet would take text that starts like a formula for one.
std::string csv_field(const std::string& text) {
  const bool is_formula =
      !text.empty() && std::string_view("=+-@\t\r").find(text[0]) != std::string_view::npos;
  if (!is_formula && text.find_first_of(",;\"\r\n") == std::string::npos) return text;
  return std::string(is_formula ? "\"'" : "\"") + replace_all(text, "\"", "\"\"") + "\"";
}

std::string csv_row(Strings fields) {
  for (std::string& field : fields) field = csv_field(field);
  return join(fields, ",") + "\r\n";
}

std::string csv_number(double number) { return fmt::format("{:.4f}", number); }

std::string cost_row(const Cost& cost, const CostTable& table, const Column& column) {
  const Costs& costs = column.results.costs;
  const auto& machine = column.results.machine;
  const auto [value, low, high] = cost.estimate();
  const Estimate ratio = ratio_of(cost, table, costs).value_or(Estimate{});
  const auto if_any = [](double number) { return number > 0 ? csv_number(number) : ""; };
  return csv_row({cost.name,
                  csv_number(value),
                  csv_number(low),
                  csv_number(high),
                  csv_number(cost.cycles),
                  if_any(ratio.value),
                  if_any(ratio.low),
                  if_any(ratio.high),
                  if_any(cost.fairness),
                  std::to_string(cost.slices),
                  std::to_string(cost.slices_left_out),
                  cost.table,
                  cost.mapping,
                  cost.core_kind,
                  cost.node == runtime::kAnyNode ? "" : std::to_string(cost.node),
                  format_cpu_list(cost.cpus),
                  cost.instructions,
                  column.label,
                  machine.cpu,
                  machine.microcode,
                  machine.kernel,
                  machine.governor,
                  cost.compiler.empty() ? costs.compiler : cost.compiler,
                  costs.version,
                  costs.command});
}

std::string test_case(const TestResult& result) {
  std::string text = fmt::format(R"(    <testcase name="{}" classname="{}" time="{:.3f}">)"
                                 "\n",
                                 xml_escaped(result.title()), xml_escaped(result.file),
                                 result.report.tally.seconds);
  if (result.has_finding()) {
    text +=
        fmt::format("      <failure message=\"a forbidden state was seen{}\"/>\n", result.where());
  } else if (result.status != Status::kOk) {
    text += fmt::format("      <{} message=\"{}\"/>\n", name_of(result.status),
                        xml_escaped(result.message.text()));
  }
  return text + "      <system-out>" + xml_escaped(histogram_text(result, {})) +
         "</system-out>\n    </testcase>\n";
}

}  // namespace

std::string xml_escaped(std::string_view text) {
  std::string escaped;
  for (const char c : valid_utf8(text)) {
    if (std::string_view("&<>\"'").find(c) != std::string_view::npos) {
      escaped += fmt::format("&#{};", int{c});
    } else {
      escaped += static_cast<unsigned char>(c) < ' ' && c != '\n' && c != '\t' ? '?' : c;
    }
  }
  return replace_all(replace_all(escaped, "\uFFFE", "?"), "\uFFFF", "?");
}

std::string csv_text(const std::vector<Column>& columns) {
  std::string text =
      csv_row({"results", "cpu", "name", "mapping", "status", "arch", "emulated", "oversubscribed",
               "iterations", "state", "count", "positive", "verdict", "ns_per_op", "spread"});
  for (const auto& [label, results] : columns) {
    for (const TestResult& result : results.tests) {
      std::vector<runtime::StateCount> rows = result.report.tally.states;
      for (runtime::StateCount& row : result.unseen()) rows.push_back(std::move(row));
      if (rows.empty()) rows.emplace_back();
      for (const runtime::StateCount& row : rows) {
        text += csv_row(
            {label, results.machine.cpu, result.name, result.mapping,
             std::string(name_of(result.status)), result.arch, fmt::to_string(result.emulated),
             fmt::to_string(result.report.oversubscribed),
             std::to_string(result.report.tally.iterations), row.state, std::to_string(row.count),
             fmt::to_string(row.positive), std::string(name_of(row.verdict)), "", ""});
      }
    }
    for (const Cost& cost : results.costs.rows) {
      text += csv_row({label, results.machine.cpu, cost.name, cost.mapping, "ok",
                       results.machine.arch, "false", "", "", "", "", "", "",
                       csv_number(cost.median()), csv_number(cost.spread())});
    }
  }
  return text;
}

std::string costs_csv_text(const std::vector<Column>& columns) {
  std::string text =
      csv_row({"name",      "ns_per_op",  "low",      "high",     "cycles_per_op",   "ratio",
               "ratio_low", "ratio_high", "fairness", "slices",   "slices_left_out", "table",
               "mapping",   "core_kind",  "node",     "cpus",     "instructions",    "results",
               "cpu",       "microcode",  "kernel",   "governor", "compiler",        "version",
               "command"});
  for (const Column& column : columns) {
    for (const CostTable& table : tables_of(column.results.costs)) {
      for (const Cost* cost : table.rows) text += cost_row(*cost, table, column);
    }
  }
  return text;
}

std::string junit_text(const std::vector<Column>& columns) {
  std::string text = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n";
  for (const auto& [label, results] : columns) {
    const std::vector<TestResult>& tests = results.tests;
    const auto with = [&](Status status) {
      return std::ranges::count_if(tests, [&](const TestResult& each) {
        return each.status == status && !each.has_finding();
      });
    };
    text += fmt::format(
        R"(  <testsuite name="{}" hostname="{}" tests="{}" failures="{}" errors="{}" skipped="{}">)"
        "\n",
        xml_escaped(label), xml_escaped(results.machine.name), tests.size(),
        std::ranges::count_if(tests, std::mem_fn(&TestResult::has_finding)), with(Status::kError),
        with(Status::kSkipped));
    for (const TestResult& result : tests) text += test_case(result);
    text += "  </testsuite>\n";
  }
  return text + "</testsuites>\n";
}

}  // namespace fenceline
