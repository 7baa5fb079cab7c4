// Makes a test for every cycle that a recipe describes.
#pragma once

#include "commands/selection.h"

namespace fenceline {

struct Recipe {
  std::vector<int> threads = {2, 3, 4};
  Strings edges{};  // empty for all, or for the basic ones where all would be too many
  // Models by name or file; "machine" is the target's.
  Strings allowed_by{};
  Strings forbidden_by{};
  bool keeps_all = false;  // and not only the forbidden tests that are minimal
};

struct Generated {
  std::vector<TestText> tests;
  size_t unjudged = 0;                // cycles that were left out because a model had no verdict
  bool has_only_basic_edges = false;  // beyond two threads, though the recipe named none
};

// Of `selection`, the names to keep and the target count. With `as_assembly`, tests are the
// target's instructions, and of those with the same instructions only the first is kept.
Generated generate_tests(const Recipe& recipe, const Selection& selection, bool as_assembly);

// Throws unless the names are of edges, or of sets of them.
void validate_edges(const Strings& names);

}  // namespace fenceline
