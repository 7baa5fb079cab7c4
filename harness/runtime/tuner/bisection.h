// Finds the delay at which two threads collide.
//
// A thread that starts far ahead always wins its race, and one that starts far behind always loses.
// Reordering shows only at the edge between, which may be a few cycles wide. No hit leads the way
// there, but the usual state of each trial says which side of it that trial was on.
#pragma once

#include <optional>

namespace fenceline::runtime {

class Bisection {
 public:
  // Of one thread over the others, in turns of a delay loop.
  [[nodiscard]] int lead() const { return far_state_ ? (behind_ + ahead_) / 2 : behind_; }

  // Takes the usual state of a trial at lead(). False when there is no more to learn.
  bool learn(std::optional<int> usual) {
    if (!far_state_) {
      far_state_ = usual;
      return usual.has_value();
    }
    (usual == far_state_ ? behind_ : ahead_) = lead();
    return ahead_ - behind_ > 1;
  }

 private:
  int behind_ = -256;
  int ahead_ = 256;
  std::optional<int> far_state_;  // of the first trial
};

}  // namespace fenceline::runtime
