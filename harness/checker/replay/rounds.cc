#include "checker/replay/rounds.h"

#include "checker/replay/board.h"

namespace fenceline::replay {
namespace {

// The write that the thread last saw at the location, before this one.
const Event& baseline_of(const Event& write) {
  for (const Event* event = &write; event->index > 0;) {
    if ((--event)->location == write.location) return event->is_read() ? *event->source : *event;
  }
  return write.location->initial;
}

// Calls `visit` with the first and the last write of each location that the round writes.
void for_each_written(std::span<const Event> round, const auto& visit) {
  for (const Event& first : round) {
    if (!first.is_write()) continue;
    const Event* last = nullptr;
    bool is_first = true;
    for (const Event& other : round) {
      if (!other.is_write() || other.location != first.location) continue;
      is_first &= other.index >= first.index;
      last = &other;
    }
    if (is_first) visit(first, *last);
  }
}

bool is_in_stopped_round(const Event& event) {
  const Thread& thread = threads[event.thread];
  return event.index >= 0 && thread.state == Thread::State::kWaiting &&
         event.index >= thread.round_start;
}

bool changes_nothing(const Event* write) {
  return write->is_idle_update() || is_in_stopped_round(*write);
}

bool is_observed(const Event& first, const Event& last) {
  const Event& baseline = baseline_of(first);
  const trust::Location& location = *first.location;
  for (int i = baseline.position + 1; i < last.position; ++i) {
    if (!changes_nothing(location.writes[i])) return true;
  }
  return std::ranges::any_of(location.reads, [&](const Event* read) {
    const Event& source = *read->source;
    return source.thread == first.thread && source.index >= first.index &&
           source.value != baseline.value && !is_in_stopped_round(*read);
  });
}

bool is_stuck(const Thread& thread) {
  if (thread.last_spurious >= thread.round_start) return false;
  return std::ranges::all_of(round_of(thread, thread.round_start), [&](const Event& read) {
    if (!read.is_read()) return true;
    const std::vector<Event*>& writes = read.location->writes;
    const bool is_own = read.source->thread == thread.id && is_in_stopped_round(*read.source);
    return (is_own || writes.back()->value == read.value) &&
           std::all_of(writes.begin() + read.source->position + 1, writes.end(), changes_nothing);
  });
}

}  // namespace

std::span<Event> round_of(const Thread& thread, int start) {
  return graph().events_of(thread.id).subspan(start, thread.done - start);
}

Footprint footprint_of(std::span<const Event> round) {
  if (std::ranges::none_of(round,
                           [](const Event& e) { return e.is_write() && !e.is_idle_update(); }))
    return Footprint::kNone;
  bool is_restored = true;
  for_each_written(round, [&](const Event& first, const Event& last) {
    is_restored &= last.value == baseline_of(first).value;
  });
  return is_restored ? Footprint::kRestored : Footprint::kChanged;
}

void check_restored_rounds() {
  for (const Thread& thread : std::span(threads.data(), thread_count)) {
    if (thread.state != Thread::State::kWaiting || thread.loop == nullptr) continue;
    const std::span<const Event> round = round_of(thread, thread.round_start);
    if (footprint_of(round) == Footprint::kNone) continue;
    for_each_written(round, [&](const Event& first, const Event& last) {
      if (!is_observed(first, last)) return;
      learn({.kind = Lesson::Kind::kObserved, .site = thread.loop});
      restart();
    });
  }
}

bool is_hang() {
  bool matters = false;
  for (const Thread& thread : std::span(threads.data(), thread_count)) {
    if (thread.state == Thread::State::kHalted) return false;
    const bool joins = thread.state == Thread::State::kReady && thread.joins >= 0;
    if (thread.state != Thread::State::kWaiting && !joins) continue;
    if (!joins && !is_stuck(thread)) return false;
    // The others end with the process.
    matters |=
        !(thread.is_detached || thread.is_asleep) || threads[0].state != Thread::State::kEnded;
  }
  return matters;
}

}  // namespace fenceline::replay
