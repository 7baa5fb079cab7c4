// Gives the worker's addresses the names and lines that they have in the user's source.
#pragma once

#include <memory>

#include "codegen/library/symbolizer.h"
#include "ir/test.h"

namespace fenceline {

class Naming {
 public:
  // It makes the `symbolizer` when it first needs one, as most checks never do.
  Naming(const Test& test, Path library, std::unique_ptr<Symbolizer>& symbolizer)
      : test_(test), library_(std::move(library)), symbolizer_(symbolizer) {}

  [[nodiscard]] SourceReport report_of(const TracedFinding& traced);
  [[nodiscard]] Unknown unknown_of(const TracedGap& gap);

 private:
  const Symbolizer& symbolizer();
  std::vector<CallFrame> frames_of(const CallStack& stack);
  std::string name_of(const Spot& spot, Use use, SourceReport& report);
  SourceEvent event_of(const TracedEvent& traced, SourceReport& report);
  [[nodiscard]] Culprit culprit_of(int thread, Position where, bool has_started) const;

  const Test& test_;
  Path library_;
  std::unique_ptr<Symbolizer>& symbolizer_;
  std::map<std::pair<int, int>, std::string> block_names_;
};

}  // namespace fenceline
