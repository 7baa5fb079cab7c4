// What a lane does between one thread and the next.
#pragma once

#include "primitives.h"

namespace fenceline::runtime {

inline void idle(long turns) {
  for (; turns > 0; --turns) asm volatile("");
}

// What a context switch does. Without it, a thread could read the last one's store early, from the
// store buffer that they share, or complete its load-reserve.
inline void switch_threads() {
  cpu::full_fence();
  cpu::drop_reservation();
}

}  // namespace fenceline::runtime
