// Groups violations by cause, and makes a vendor's report of each. docs/servers.md has the method.
#pragma once

#include "reporting/results/stored.h"
#include "reporting/results/triage.h"

namespace fenceline {

struct TriageRequest {
  Path out;
  double seconds = 10;    // that one experiment may take
  std::vector<int> cpus;  // empty for all
  std::function<void(const std::string& activity)> progress;
};

// The result points into `columns`.
Triage triage(const std::vector<Column>& columns, const TriageRequest& request);

}  // namespace fenceline
