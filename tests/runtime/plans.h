// Plans made by hand, for kernels written in C++.
#pragma once

#include "ir/job.h"

namespace fenceline::runtime {

// Locations x and y start at 0 and 5. Each thread has one register, and y is observed too.
inline Plan small_plan(int threads) {
  constexpr int kBits = 3;
  Plan plan;
  plan.threads = threads;
  plan.areas = {{"x"}, {"y"}};
  plan.places = {{"x", 0, 0, {}, {{0}}}, {"y", 1, 0, {}, {{5}}}};
  for (int index = 0; index <= threads; ++index) {
    const bool is_register = index < threads;
    plan.question.observed.push_back(is_register ? Observable{index, "r0"}
                                                 : Observable{.name = "y"});
    plan.planes.push_back({is_register ? index : Observable::kMemory, index * kBits});
    plan.columns.push_back({.plane = index, .bits = kBits, .area = 1});
  }
  plan.question.shown = threads + 1;
  return plan;
}

// As a generated kernel records a thread's register.
inline void record(int threads, int thread, long i, int64_t value, Code* codes, int64_t* wide) {
  const bool fits = value >= 0 && value < 8;
  codes[thread * kPlanePitch + i] = fits ? static_cast<Code>(value) : kEscape;
  if (!fits) wide[i * (threads + 1) + thread] = value;
}

}  // namespace fenceline::runtime
