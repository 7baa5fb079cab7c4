#include "commands/cli/output.h"

#include "commands/cli/commands.h"
#include "reporting/formats/litmus7_log.h"
#include "reporting/formats/paper_tables.h"
#include "reporting/formats/tables.h"
#include "reporting/results/json.h"

namespace fenceline {

bool print_formatted(const std::vector<Column>& columns, const Options& options) {
  if (options.json) {
    std::vector<const Results*> all;
    for (const Column& column : columns) all.push_back(&column.results);
    print(json_text(all));
  } else if (options.format == "csv") {
    print(csv_text(columns));
  } else if (options.format == "costs-csv") {
    print(costs_csv_text(columns));
  } else if (options.format == "markdown") {
    print(markdown_text(columns));
  } else if (options.format == "latex") {
    print(latex_text(columns));
  } else if (options.format == "junit") {
    print(junit_text(columns));
  } else if (options.format == "litmus7") {
    for (const Column& column : columns) {
      for (const TestResult& result : column.results.tests) print(litmus7_log(result));
    }
  } else {
    return false;
  }
  return true;
}

std::vector<Column> read_arguments(const Options& options, int& status) {
  return read_columns(options.paths, [&](const Diagnostic& message) {
    complain(message);
    status = 2;
  });
}

int exit_status(const std::vector<Column>& columns) {
  int status = 0;
  for (const Column& column : columns) {
    for (const TestResult& result : column.results.tests)
      status = std::max(status, exit_status(result));
  }
  return status;
}

}  // namespace fenceline
