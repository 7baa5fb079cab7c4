#include "checker/replay/watches.h"

namespace fenceline::replay {
namespace {

// A function may overwrite its own locals without a call to the worker. So they get this value,
// and a read counts only if it is still there.
constexpr char kScrambled = '\xDB';

struct Watch {
  uintptr_t word;
  uint8_t bytes;
  size_t lesson;
};

std::vector<Watch> watches;
uint64_t watches_run = 0;

const std::vector<size_t>& assumptions() {
  static const std::vector<size_t> all = [] {
    std::vector<size_t> indices;
    for (size_t i = 0; i < lessons.size(); ++i) {
      const Lesson::Kind kind = lessons[i].kind;
      if ((kind == Lesson::Kind::kDeadLocal || kind == Lesson::Kind::kDeadMemory) &&
          !has_learnt({Lesson::Kind::kLive, i}))
        indices.push_back(i);
    }
    return indices;
  }();
  return all;
}

void watch(uintptr_t address, uint8_t bytes, size_t lesson) {
  if (std::exchange(watches_run, run_number) != run_number) watches.clear();
  Cell& cell = cell_at(address);
  cell.is_watched = true;
  running->need_cells(cell.word, 8);
  for (Watch& each : watches) {
    if (each.word == cell.word && each.lesson == lesson) return void(each.bytes = bytes);
  }
  watches.push_back({cell.word, bytes, lesson});
}

}  // namespace

Deadness deadness_of(const Lesson& lesson) {
  const size_t index = std::ranges::find(lessons, lesson) - lessons.begin();
  if (index == lessons.size()) return Deadness::kUnknown;
  return std::ranges::binary_search(assumptions(), index) ? Deadness::kAssumed : Deadness::kRefuted;
}

void start_watches(const Arrival& arrival, const char* may_be_dead) {
  for (const size_t index : assumptions()) {
    const Lesson& lesson = lessons[index];
    if (lesson.site != arrival.site) continue;
    if (lesson.kind == Lesson::Kind::kDeadMemory) {
      if (lesson.thread == running->id)
        watch(lesson.address,
              Touch{lesson.address, static_cast<int>(lesson.bytes), false, 0}.bytes(), index);
      continue;
    }
    const auto offset = static_cast<ptrdiff_t>(lesson.address);
    const uintptr_t start = address_of(arrival.frame + offset);
    uint8_t bytes = 0;
    for (int i = 0; i < kLocalPart; ++i) {
      if (may_be_dead[offset + i] == 0 || is_written_by_others(start + i)) continue;
      arrival.frame[offset + i] = kScrambled;
      bytes |= 1U << ((start + i) % 8);
    }
    watch(start, bytes, index);
  }
}

void check_watches(const Cell& cell, const Touch& touch) {
  const bool reads = !touch.is_write || (touch.event != nullptr && touch.event->is_read());
  for (Watch& each : watches) {
    const unsigned shared = each.word == cell.word ? each.bytes & touch.bytes() : 0;
    if (shared == 0) continue;
    bool is_as_left = true;
    for (unsigned i = 0; i < 8 && lessons[each.lesson].kind == Lesson::Kind::kDeadLocal; ++i)
      is_as_left &= ((shared >> i) & 1U) == 0 || pointer_to(cell.word)[i] == kScrambled;
    if (reads && is_as_left) {
      learn({Lesson::Kind::kLive, each.lesson});
      restart();
    }
    each.bytes &= ~shared;
  }
}

}  // namespace fenceline::replay
