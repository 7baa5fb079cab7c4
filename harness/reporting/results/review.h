// What `check`, `advise` or `triage` said about one test, read back for the report.
#pragma once

#include <optional>

#include "base/files.h"
#include "ir/sketch.h"
#include "reporting/results/excerpts.h"

namespace fenceline {

struct Review {
  enum class Command { kCheck, kAdvise, kTriage };
  enum class Grade { kFails, kError, kUnknown, kImproves, kPasses, kSkipped };
  // A finding or a change, and the source that it is about.
  struct Remark {
    std::string kind;
    std::string message;
    std::vector<Excerpt> excerpts{};
  };

  Command command = Command::kCheck;
  Grade grade = Grade::kPasses;
  std::string name{};
  std::string file{};
  std::string judge{};  // the model, and whose code it judged
  std::string verdict{};
  std::vector<Remark> remarks{};
  std::string diff{};
  std::string explanation{};
  Sketch execution{};
  Strings thread_names{};
};

// From what --json printed. Nothing if the text is of another kind, such as a run's results.
std::optional<std::vector<Review>> reviews_in(const std::string& text);

// From the folder that triage wrote, or from that of one cause. None if it is neither.
std::vector<Review> reviews_of_causes(const Path& folder);

}  // namespace fenceline
