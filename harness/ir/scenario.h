// Calls of a structure's operations: some on one thread, then some on several at once, and then
// some more on one.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace fenceline {

struct Invocation {
  int operation = 0;
  int value = 0;  // for $value; 0 if the operation takes none

  bool operator==(const Invocation&) const = default;
  bool operator<(const Invocation& other) const {
    return operation != other.operation ? operation < other.operation : value < other.value;
  }
};

using Invocations = std::vector<Invocation>;

struct Scenario {
  Invocations before{};
  std::vector<Invocations> threads{};
  Invocations after{};

  // Those of one thread after another.
  [[nodiscard]] Invocations racing() const {
    Invocations all;
    for (const Invocations& calls : threads) all.insert(all.end(), calls.begin(), calls.end());
    return all;
  }
  // The calls that a History has.
  [[nodiscard]] Invocations recorded() const {
    Invocations all = racing();
    all.insert(all.end(), after.begin(), after.end());
    return all;
  }
  bool operator==(const Scenario&) const = default;
};

// How the calls of one execution came out. Each recorded call has a mark, and then its registers.
// What the mark is depends on the ScenarioRun's mode.
using History = std::vector<int64_t>;

// What a checker is to explore.
struct ScenarioRun {
  enum class Mode {
    kNone,
    // A racing call's mark has a bit for each racing call that happens before it.
    kAtOnce,
    // One thread makes the racing calls, in each order. A mark is the call's place in that order,
    // from 1; or 0 if the call was left out, as those that `may_fail` also are.
    kInTurn,
    // The same, but it may stop after any call, and those that are left have the mark kNotMade.
    kInTurnWithStops,
    // There are only calls `after`, and a mark is how many blocks the call allocated.
    kProbe,
  };

  static constexpr int kNotMade = -1;

  Mode mode = Mode::kNone;
  Scenario scenario{};
  int registers = 0;            // of the operation that has most
  std::vector<int> may_fail{};  // operations
  History sought{};             // one whose execution is wanted

  [[nodiscard]] size_t words_of_call() const { return 1 + registers; }
};

// The functions that a structure's library has, each as void (void *state, long value, int64_t
// *registers). Its number follows this.
inline constexpr const char* kOperationPrefix = "fenceline_operation";

}  // namespace fenceline
