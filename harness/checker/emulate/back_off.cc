// A loop that backs off counts its rounds, and branches on that count:
//
//     for (unsigned k = 0; !try_lock(); ++k) k < 16 ? pause() : sched_yield();
//
// The count is as good as dead if every path from such a branch comes to the same next event. So
// each is tried. What differs between them is then taken to be dead too, which later uses check.
#include "checker/emulate/cpu.h"

namespace fenceline::emulate {

bool Cpu::has_come_as_far_as(const Cpu& other) const {
  const auto is_same = [](const Mark& a, const Mark& b) {
    return a.fence == b.fence && a.control.picked == b.control.picked &&
           a.address.picked == b.address.picked;
  };
  const auto is_same_site = [](const Frame& a, const Frame& b) { return a.site == b.site; };
  return next_ == other.next_ && step_ == other.step_ && log_.size() == other.log_.size() &&
         state_.effects == other.state_.effects && state_.holds == other.state_.holds &&
         notes_.size() == other.notes_.size() &&
         std::ranges::equal(marks_, other.marks_, is_same) &&
         std::ranges::equal(frames_, other.frames_, is_same_site) &&
         std::ranges::equal(log_, other.log_, [](const Value& a, const Value& b) {
           return a[0] == b[0] && a[1] == b[1];
         });
}

void Cpu::mark_differences_from(const Cpu& other, uint16_t assumption) {
  const auto differs = [](const Word& a, const Word& b) {
    return a != b || a.from.picked != b.from.picked || a.assumed_dead != b.assumed_dead;
  };
  for (size_t number = 0; number < other.state_.registers.size(); ++number) {
    Word& own = reg(static_cast<int>(number));
    if (differs(own, other.state_.registers[number])) own.assumed_dead = assumption;
  }
  for (size_t number = other.state_.registers.size(); number < state_.registers.size(); ++number)
    state_.registers[number].assumed_dead = assumption;
  const auto initial = [&](int64_t at, int bytes) { return process_->map.initial(at, bytes); };
  const Memory own = state_.memory;
  const auto mark = [&](const ByteStore::Span& span) {
    Word word = own.read(span.address, span.bytes, initial, &process_->origins);
    if (!differs(word,
                 other.state_.memory.read(span.address, span.bytes, initial, &process_->origins)))
      return true;
    word.assumed_dead = assumption;
    state_.memory.write(span.address, span.bytes, word);
    return true;
  };
  (void)(own.all_since(other.state_.memory, mark) && other.state_.memory.all_since(own, mark));
}

// If they all agree, this goes on from where they have come to.
bool Cpu::merge_paths(uint16_t assumption) {
  constexpr size_t kMostPaths = 32;
  if (process_->lessons.is_refuted(assumption)) return false;
  std::vector<Cpu> paths;
  for (std::vector<std::vector<bool>> open(1); !open.empty();) {
    if (paths.size() + open.size() > kMostPaths) return false;
    Cpu& path = paths.emplace_back(*this);
    path.trial_ = {assumption, std::move(open.back())};
    open.pop_back();
    try {
      path.run_instructions();
    } catch (const Paused&) {
      if (!path.trial_ || !path.has_come_as_far_as(paths[0])) return false;
    } catch (const Jumped&) {
      return false;
    }
    for (std::vector<bool> turns = path.trial_->turns; turns.size() < path.trial_->branches;
         turns.push_back(false))
      open.emplace_back(turns).push_back(true);
  }
  for (size_t i = 1; i < paths.size(); ++i) paths[0].mark_differences_from(paths[i], assumption);
  *this = std::move(paths[0]);
  trial_.reset();
  return true;
}

}  // namespace fenceline::emulate
