// Results, in the format that the options ask for.
#pragma once

#include "commands/cli/options.h"
#include "reporting/results/stored.h"

namespace fenceline {

// Prints JSON, CSV, Markdown, LaTeX, JUnit XML or a litmus7 log. False if the format is text, which
// each command has its own of.
bool print_formatted(const std::vector<Column>& columns, const Options& options);

// Names each damaged file on standard error, and raises `status` to 2 for it.
std::vector<Column> read_arguments(const Options& options, int& status);

// The highest that any of the results calls for.
int exit_status(const std::vector<Column>& columns);

}  // namespace fenceline
