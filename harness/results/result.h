// What is known about one test after a run. docs/results.md describes the stored form.
#pragma once

#include <string>
#include <vector>

#include "results/cost.h"
#include "runtime/host.h"
#include "runtime/report.h"

namespace fenceline {

enum class Status { kOk, kSkipped, kError };

std::string_view name_of(Status status);

struct TestResult {
  std::string name;
  std::string file;
  std::string doc;
  Status status = Status::kOk;
  std::string message;  // unless the status is ok

  std::string arch;
  bool emulated = false;
  Strings features;
  std::string compiler;
  std::string text;
  std::string assembly;
  std::string code;  // a fingerprint of what ran and what was counted

  Quantifier quantifier = Quantifier::kNone;
  std::string condition;
  std::string filter;

  std::string model;                         // that judged the code
  std::string model_note;                    // why it has no verdict, or not a whole one
  std::vector<runtime::StateCount> allowed;  // without counts

  uint64_t seed = 0;
  runtime::Report report;

  // Iterations that the filter let through.
  [[nodiscard]] uint64_t counted() const;
  [[nodiscard]] bool rules_out(const runtime::StateCount& row) const {
    return is_ruled_out(row, quantifier);
  }
  [[nodiscard]] std::vector<runtime::StateCount> unseen() const;
  [[nodiscard]] bool has_finding() const;
};

struct Results {
  runtime::Host machine;
  std::vector<TestResult> tests;
  Costs costs{};
};

// The exit status that a result calls for: 0, 1 for a finding, or 2 for an error.
int exit_status(const TestResult& result);

}  // namespace fenceline
