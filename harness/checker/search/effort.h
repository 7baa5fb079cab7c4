// How much the checker may spend on a question.
#pragma once

#include <chrono>
#include <optional>

#include "base/limits.h"
#include "ir/finding.h"

namespace fenceline::model {

// The time starts when this is made.
struct Effort {
  using Clock = std::chrono::steady_clock;
  static constexpr double kUsualSeconds = 20;
  static constexpr int kFirstRounds = 4;

  double seconds = kUsualSeconds;
  size_t threads = 1;
  // The user's bound on loops. Without one, judge() doubles `rounds` until no loop is cut short.
  std::optional<int> unroll{};
  int rounds = unroll.value_or(kFirstRounds);  // of a loop that depends on other threads
  double share = 1;  // of the time, which leaves the rest for another attempt
  Clock::time_point start = Clock::now();
  // With more states than this, examples are enough, where they can give the whole verdict.
  size_t most_states = limits::kStates;

  [[nodiscard]] double seconds_spent() const {
    return std::chrono::duration<double>(Clock::now() - start).count();
  }

  void require_time() const {
    if (seconds_spent() >= seconds * share)
      throw Unknown{.reason = Unknown::Reason::kTime, .number = seconds};
  }
};

}  // namespace fenceline::model
