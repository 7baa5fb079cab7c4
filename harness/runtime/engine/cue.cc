#include "runtime/engine/cue.h"

namespace fenceline::runtime {

Cue::Cue(const Plan& plan, const Knobs& knobs, const Settings& settings, int thread)
    : delay(settings[knobs.delay(thread)]),
      jitter(settings[Knobs::kJitter]),
      misses(settings[knobs.miss(thread)]),
      stalls(settings[knobs.stall(thread)]),
      stall_line(settings[Knobs::kStallLine]),
      drag(settings[knobs.drag(thread)]),
      pace(settings[knobs.pace(thread)]),
      is_stepped(settings[Knobs::kStep] != 0 && settings[Knobs::kSchedule] == 0 &&
                 !plan.steps.empty()) {
  uint32_t late_areas = 0;
  for (int index = 0; index < std::ssize(knobs.lines()); ++index) {
    const SteeredLine& line = knobs.lines()[index];
    const auto how = static_cast<Touch>(settings[knobs.touch(thread, index)]);
    if (how == Touch::kLate) {
      late_areas |= line.area < kLateAreas ? 1U << static_cast<unsigned>(line.area) : 0;
    } else if (how != Touch::kNone) {
      steerings.push_back({line.area, line.offset, how});
    }
  }
  const int schedule = settings[Knobs::kSchedule];
  const bool is_held = schedule > 0 && plan.schedules[schedule - 1].held == thread;
  if (settings[Knobs::kLag] > 0 && (is_held || late_areas != 0))
    pace = late_pace(late_areas, settings[Knobs::kLag]);
}

}  // namespace fenceline::runtime
