// The source checker's findings and coverage, in words.
#pragma once

#include "ir/sketch.h"
#include "ir/source_report.h"

namespace fenceline {

// As ThreadSanitizer does it: the accesses that matter with their stacks, and then what is missing.
// Lines are indented by two, and those that hold sentences are left for the caller to wrap.
struct ReportText {
  std::string title;
  Strings parties;
  std::string cause;  // empty if the parties say it all
};
ReportText report_text(const SourceReport& report, const Strings& thread_names,
                       const std::string& file);

// A row for each of its last `most` events, and a line for each block that they name.
struct ExecutionText {
  std::vector<Strings> rows;
  Strings blocks;
  uint64_t left_out = 0;
};
ExecutionText execution_text(const SourceReport& report, const Strings& thread_names, size_t most);

// Of the user's own events, with an arrow for each read of another thread's write and for a race.
Sketch sketch_of(const SourceReport& report, const Strings& thread_names, const std::string& file);

// "1,234 of about 50 M executions, and 4,567 more at random"
std::string coverage_of(const ExplorationCounts& counts, bool is_complete);

// The same, in brief.
std::string progress_of(const ExplorationCounts& counts);

// What the verdict takes for granted about this program, a sentence each.
Strings assumptions_of(const SourceDetails& details);

}  // namespace fenceline
