// What `check` found, as text for people.
#pragma once

#include <string>
#include <vector>

#include "reporting/formats/style.h"
#include "reporting/results/checked.h"

namespace fenceline {

std::string checked_text(const Checked& checked, bool explains, const Style& style);
// Its verdict in a word or two, marked with ? if it is incomplete and ! if it is wrong.
std::string verdict_cell(const Checked& checked, const Style& style);
// For several architectures: a row for each test, from as many of `all` in turn as there are
// `archs`.
std::string checked_table(const std::vector<Checked>& all, const Strings& archs,
                          const Style& style);
// For many tests: those that need attention, and how many got each verdict.
std::string checked_summary(const std::vector<Checked>& all, const Strings& archs,
                            const Style& style);
// What is wrong with it that its own expectations do not already say; or "".
std::string attention_for(const Checked& checked);
// What deserves attention, counted, each part on a new line.
std::string checked_counts(const std::vector<Checked>& all);

}  // namespace fenceline
