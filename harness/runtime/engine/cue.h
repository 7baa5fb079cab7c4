// What a trial's settings ask of one thread, worked out once.
#pragma once

#include <vector>

#include "runtime/tuner/knobs.h"

namespace fenceline::runtime {

struct Cue {
  struct Steering {
    int area;
    int offset;
    Touch how;
  };

  Cue(const Plan& plan, const Knobs& knobs, const Settings& settings, int thread);

  std::vector<Steering> steerings;
  int delay;
  int jitter;
  int misses;
  int stalls;
  int stall_line;
  int drag;
  long pace;
  bool is_stepped;
};

}  // namespace fenceline::runtime
