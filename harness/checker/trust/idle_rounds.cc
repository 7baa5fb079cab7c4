#include "checker/trust/idle_rounds.h"

namespace fenceline::trust {

bool IdleRounds::leads_nowhere(const Graph& graph, std::span<const Event> round) {
  const std::vector<Event*>& added = graph.added();
  if (round.empty() || round.size() > kMostEvents) return false;
  Round now{added.size() - round.size(), added.size(), round[0].thread, round[0].index, {}, true};
  bool is_stale = false;
  bool binds_others = false;
  for (size_t i = 0; i < round.size(); ++i) {
    const Event& event = round[i];
    if (added[now.start + i] != &event || !(event.is_read() || event.kind == Event::Kind::kFence))
      return false;
    binds_others |= event.order == Order::kSeqCst;
    if (!event.is_read()) continue;
    now.addresses[i] = event.location->address;
    is_stale |= event.source != event.location->writes.back();
  }
  if (!rounds_.empty() && rounds_.back().end > now.start) {
    const Round& known = rounds_.back();
    const auto was_read = [&](uintptr_t address) {
      return address == 0 || std::ranges::count(known.addresses, address) > 0;
    };
    if (is_stale && !known.is_open && known.start == now.start && known.thread == now.thread &&
        std::ranges::all_of(now.addresses, was_read))
      return true;
  }
  std::erase_if(rounds_, [&](const Round& each) { return each.end > now.start; });
  if (!binds_others) rounds_.push_back(now);
  return false;
}

void IdleRounds::note_backtrack(size_t events) {
  while (!rounds_.empty() && events <= rounds_.back().start) rounds_.pop_back();
  if (!rounds_.empty() && events <= rounds_.back().end) rounds_.back().is_open = false;
}

// A like thread has the round's first event in its prefix, and so can tell one failure from
// another.
void IdleRounds::forget_those_touched_by(const Event& event) {
  std::erase_if(rounds_, [&](const Round& round) {
    return round.is_open &&
           (event.prefix.has(round.thread, round.index) ||
            (event.is_write() && std::ranges::count(round.addresses, event.location->address) > 0));
  });
}

}  // namespace fenceline::trust
