// What is known about one test after a run. docs/json.md describes the stored form.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "ir/report.h"
#include "ir/sketch.h"
#include "ir/test.h"
#include "reporting/results/cost.h"
#include "runtime/host.h"

namespace fenceline {

enum class Status { kOk, kSkipped, kError };

std::string_view name_of(Status status);

// The quantifier that says which states are findings: a stated "never" is as good as `forbidden`.
Quantifier finding_of(Quantifier quantifier, std::optional<Observation> stated);

struct TestResult {
  std::string name;
  std::string file;  // as it was given
  std::string suite;
  std::string doc;
  std::string source;
  Strings tags;
  std::optional<Observation> stated;  // by the source
  std::string mapping;
  Status status = Status::kOk;
  Diagnostic message;  // unless the status is ok

  std::string arch;
  bool emulated = false;   // it did not run on hardware
  bool simulated = false;  // and what it ran on has an ordering of its own
  Strings features;
  std::string compiler;
  std::string chosen_compiler;  // as --compiler gave it
  Strings added_flags;          // from the command line or a project
  std::string text;
  // With `text`, all that running it again needs: its own headers and sources, by their paths from
  // its folder, and its mapping if that is not a shipped one.
  std::map<std::string, std::string> files;
  std::string mapping_text;
  std::string assembly;
  Strings stand_ins;  // what ran in place of instructions that the assembler lacks
  std::string code;   // a fingerprint of what ran and what was counted

  Quantifier quantifier = Quantifier::kNone;
  std::string condition;
  std::string filter;
  std::vector<Diagnostic> warnings;
  Strings thread_names;    // empty if none has one
  Strings arrays;          // that are observed whole
  uint64_t scenarios = 0;  // that the iterations of a structure take turns among

  std::string model;                         // that judged the code
  std::string source_model;                  // that judged the source too, if any did
  std::string model_note;                    // why it has no verdict, or not a whole one
  std::vector<runtime::StateCount> allowed;  // without counts
  Sketch execution;  // behind the condition; only for compiled code, which a result cannot rebuild

  uint64_t seed = 0;
  std::vector<runtime::Run> runs;
  runtime::Report report;  // their sum
  Path stored_in;          // absolute; empty if it is in no file

  // The name, and the mapping if there is one.
  [[nodiscard]] std::string title() const { return mapping.empty() ? name : name + "@" + mapping; }
  // "simulated", "emulated", or empty for hardware.
  [[nodiscard]] std::string venue() const {
    return simulated ? "simulated" : (emulated ? "emulated" : "");
  }
  // ", in a simulator", ", on an emulator", or empty.
  [[nodiscard]] std::string where() const {
    return simulated ? ", in a simulator" : (emulated ? ", on an emulator" : "");
  }
  // "tso", or "tso and lkmm"
  [[nodiscard]] std::string judges(const char* joiner) const {
    return source_model.empty() ? model : model + joiner + source_model;
  }
  [[nodiscard]] uint64_t count_of(runtime::Verdict verdict) const;
  // Iterations that the filter let through.
  [[nodiscard]] uint64_t counted() const;
  [[nodiscard]] bool rules_out(const runtime::StateCount& row) const {
    return is_ruled_out(row, finding_of(quantifier, stated));
  }
  [[nodiscard]] std::vector<runtime::StateCount> unseen() const;
  // Every state that is not among the `allowed` is forbidden.
  [[nodiscard]] bool has_whole_verdict() const { return !allowed.empty() && model_note.empty(); }
  [[nodiscard]] bool has_finding() const;
  [[nodiscard]] bool has_too_few() const {
    return status == Status::kOk && counted() < runtime::kFewIterations;
  }
};

struct Results {
  runtime::Host machine;
  std::vector<TestResult> tests;
  Costs costs{};
};

// The words of a shell command that runs a violated test again, from its stored result. None if it
// is not violated, or not stored.
Strings reproduce_command(const TestResult& result);

// The exit status that a result calls for: 0, 1 for a finding, or 2 for an error.
int exit_status(const TestResult& result);

// With each thread's name for its number, as in reader:seq=1.
std::string with_thread_names(const std::string& text, const Strings& names);

}  // namespace fenceline
