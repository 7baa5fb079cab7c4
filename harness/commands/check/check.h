// Asks models about a test, and compares their answers with what it expects.
#pragma once

#include <functional>

#include "checker/cat/model.h"
#include "checker/search/effort.h"
#include "commands/selection.h"
#include "reporting/results/checked.h"

namespace fenceline {

struct CheckRequest {
  std::string model;  // empty for each test's own
  bool explains = false;
  model::CatOptions cat{};    // for that model
  std::vector<Arch> archs{};  // several, in place of the selection's one
  // Called during a long search of C or C++ source, from any thread.
  std::function<void(const std::string& name, const ExplorationCounts&)> show_progress{};
  // The same for a structure, with the racing calls of the scenarios at hand.
  std::function<void(const std::string& name, int calls, double fraction)> show_scenarios{};
  Path failures{};                       // where a structure's is saved; empty for nowhere
  bool asks_all_models = false;          // that apply to each test, in the place of `model`
  std::string outcome{};                 // to look for in the place of each test's condition
  size_t most_states = limits::kStates;  // that are listed; beyond them, examples are
};

// Gives `take` the results of each test as soon as those before it have been taken: one, or one for
// each of `archs` or of the models. It is called from any thread, but from one at a time.
void check_each(std::vector<Selected> selected, Selection selection, const CheckRequest& request,
                const std::function<void(std::vector<Checked>)>& take);

// All of those, in order. An unknown model throws.
std::vector<Checked> check_tests(const Selection& selection, const CheckRequest& request);

// An empty model is the test's own. One that needs a cross compiler which is missing holds, as it
// does for `check`.
bool expectation_holds(const Test& test, const Expectation& expectation,
                       const model::Effort& effort);

}  // namespace fenceline
