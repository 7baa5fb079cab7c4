#include "checker/search/rings.h"

#include <algorithm>

namespace fenceline::model {

const Rings::Future& Rings::future_of(const Waiter& waiter, int threads) {
  const auto [known, is_new] = futures_.try_emplace({waiter.thread, waiter.step});
  if (is_new) {
    const Program& program = programs_[waiter.thread];
    known->second = {overtaking_writes(subject_, program, waiter.step, traits_, threads),
                     links_from(subject_, program, waiter.step)};
  }
  return known->second;
}

// Tries each way for the last of the ring to write what another reads.
bool Rings::may_extend(const std::vector<Waiter>& waiters, std::vector<const Waiter*>& ring,
                       std::vector<Traits::Link>& links, int threads) {
  const auto is_allowed = [&] {
    const auto is_there = [&](const Waiter* each) { return each->address == ring[0]->address; };
    return std::ranges::all_of(ring, is_there)
               ? traits_.allows_load_buffering(static_cast<int>(ring.size()), true, {})
               : traits_.allows_ring(links);
  };
  const Future& future = future_of(*ring.back(), threads);
  for (const Waiter& next : waiters) {
    const bool closes = &next == ring[0] && ring.size() > 1;
    if (!closes && std::ranges::count(ring, &next) > 0) continue;
    // The ring starts with a write that is free to pass its read, since it needs one.
    if (ring.size() == 1 && (future.overtaking & next.location) == 0) continue;
    for (const auto& [link, targets] : future.links) {
      if ((targets & next.location) == 0) continue;
      links.push_back(link);
      if (!closes) ring.push_back(&next);
      if (closes ? is_allowed() : may_extend(waiters, ring, links, threads)) return true;
      if (!closes) ring.pop_back();
      links.pop_back();
    }
  }
  return false;
}

bool Rings::may_close(const std::vector<Waiter>& waiters, int threads) {
  // More could form too many rings to try.
  constexpr size_t kMostTried = 4;
  const auto may_start = [&](const Waiter& first) {
    if (waiters.size() > kMostTried) {
      return std::ranges::any_of(waiters, [&](const Waiter& other) {
        return &other != &first && (future_of(first, threads).overtaking & other.location) != 0;
      });
    }
    std::vector<const Waiter*> ring = {&first};
    std::vector<Traits::Link> links;
    return may_extend(waiters, ring, links, threads);
  };
  const auto [known, is_new] = answers_.try_emplace(waiters);
  if (is_new) known->second = std::ranges::any_of(waiters, may_start);
  return known->second;
}

}  // namespace fenceline::model
