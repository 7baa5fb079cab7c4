// What `check` found out about one test.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ir/explanation.h"
#include "ir/source_report.h"
#include "ir/structure_report.h"
#include "ir/test.h"
#include "reporting/results/result.h"

namespace fenceline {

struct Checked {
  struct Expected {
    std::string model;
    Expectation::Answer wanted{};
    Expectation::Answer found{};
    Expectation::Of of = Expectation::Of::kCondition;
    Position where;
    std::optional<Unknown> gap{};  // with one, it does not pass whatever was found

    [[nodiscard]] bool passes() const { return wanted == found && !gap; }
    // Empty for the condition; else its key and a space.
    [[nodiscard]] std::string topic() const {
      return of == Expectation::Of::kCondition ? "" : key_of(of) + " ";
    }
  };

  std::string name;
  std::string file;
  Status status = Status::kOk;
  Diagnostic message;
  std::vector<Diagnostic> warnings;
  Strings thread_names;
  std::optional<Arch> arch;  // none if the source was judged
  Strings features;
  std::string compiler;      // that made the code, if one did
  bool has_strayed = false;  // the verdict assumes that a store-conditional elsewhere fails
  std::string model;
  Quantifier quantifier = Quantifier::kNone;
  std::string condition;
  std::optional<Observation> observation;  // nothing if there is no verdict
  std::optional<Unknown> reason;           // why there is none, or why the search is not complete
  bool is_complete = false;
  bool is_bounded = false;
  bool has_only_examples = false;  // of its states, which are too many to list
  bool always_deadlocks = false;
  std::optional<bool> is_racy;  // nothing unless races were looked for everywhere, or one was found
  // Where the code picks its path by the CPU: what one must have, or lack, to reach the sought
  // state.
  std::string needs, lacks;
  std::vector<runtime::StateCount> states;
  std::vector<Flag> flags;
  std::vector<Finding> findings;
  std::string too_large_for;      // the model that `model` stands in for
  bool is_of_assertions = false;  // its asserts are all of its condition
  std::vector<Expected> expected;
  std::string source;
  std::optional<Observation> stated;
  // With a mapping or a compiler, and an architecture: the language's model, and the states that it
  // does not allow.
  std::string promise;
  Strings broken;
  enum class Excuse { kTooManyStates, kRace, kIncomplete };
  std::optional<std::variant<Unknown, Excuse>> promise_note;  // why nothing could be broken
  Explanation explanation;
  std::optional<SourceDetails> details;      // if this is the verdict on C or C++ source
  std::shared_ptr<const Checked> of_source;  // that verdict, if this one is on the compiled code

  // With several architectures: that verdict, for comparison only.
  std::shared_ptr<const Checked> source_beside;
  bool has_main = false;
  std::optional<uint64_t> executions;  // of a C or C++ test's compiled code

  std::optional<StructureReport> structure;
  bool is_of_outcome = false;  // its condition is from the command line
  bool is_refused = false;     // it was skipped because the model is not for such a test
  std::string saved;           // the file that has its failure as an ordinary test

  [[nodiscard]] bool is_program() const { return has_main; }
  // It is right if its search is complete and has no finding.
  [[nodiscard]] bool has_no_condition() const { return has_main || structure; }

  [[nodiscard]] bool lacks_verdict() const {
    return status == Status::kOk && !observation &&
           !(has_no_condition() && (is_complete || !findings.empty()));
  }
  [[nodiscard]] bool is_partial() const { return status == Status::kOk && !is_complete; }
  [[nodiscard]] bool has(Finding::Kind kind) const;
  // What each thread repeats in an execution that never ends.
  [[nodiscard]] std::vector<EventView> hangs() const;
  // The model allows what `forbidden`, `forall` or an assert rules out.
  [[nodiscard]] bool is_violable() const;
};

// A message for each expectation that is wrong, and for a promise that is broken.
std::vector<Diagnostic> mismatches_of(const Checked& checked);

// Of its states, keeps one that meets the condition and one that does not.
void keep_examples(Checked& checked);

// Each execution that explains it. Their titles have its threads' names.
std::vector<Sketch> sketches_of(const Checked& checked);

// Its `promise_note` in words, or "".
std::string promise_note_of(const Checked& checked);

// What the model allows although the test rules it out, a line each.
Strings violations_of(const Checked& checked);
// The same without its asserts, for where those are shown as findings.
Strings state_violations_of(const Checked& checked);

}  // namespace fenceline
