#include "checker/trust/seq_cst.h"

#include <utility>

namespace fenceline::trust {
namespace {

bool is_seq_cst(const Event& event) { return event.order == Order::kSeqCst; }

bool have_one_address(const Event& a, const Event& b) {
  return a.location != nullptr && b.location != nullptr &&
         a.location->address == b.location->address;
}

void include(View& view, const Event& event) {
  view.counts[event.thread] = std::max<int16_t>(view.counts[event.thread], event.index + 1);
}

// Takes each thread's events while `is_ready` lets it. False if some are left.
bool can_take_all(const Graph& graph, const auto& is_ready) {
  View taken;
  for (bool has_moved = true; has_moved;) {
    has_moved = false;
    bool is_done = true;
    for (int t = 0; t < graph.threads(); ++t) {
      int16_t& next = taken.counts[t];
      for (; next < graph.size(t) && is_ready(graph.at(t, next), taken); ++next) has_moved = true;
      is_done &= next == graph.size(t);
    }
    if (is_done) return true;
  }
  return false;
}

}  // namespace

// Most executions are, and this is quicker to see.
bool SeqCstAxiom::is_sequentially_consistent(const Graph& graph) {
  return can_take_all(graph, [&](const Event& event, const View& taken) {
    if (event.is_read()) return event.source->is_in(taken);
    if (event.is_write()) {
      const Event* previous = event.location->writes[event.position - 1];
      return previous->is_in(taken) &&
             std::ranges::all_of(event.location->reads, [&](const Event* read) {
               return read->source != previous || read->is_in(taken);
             });
    }
    if (event.kind != Event::Kind::kStart && event.kind != Event::Kind::kJoin) return true;
    return taken.counts[event.other] >= event.hb.counts[event.other];
  });
}

void SeqCstAxiom::follow_coherence(const Location& location) {
  by_position_.assign(location.writes.size(), {});
  for (const Event* read : location.reads) {
    Facts& readers = by_position_[read->source->position];
    readers.observed.join(read->hb);
    if (is_seq_cst(*read)) include(readers.earlier, *read);
  }
  View earlier;
  View observed;
  for (const Event* write : location.writes) {
    if (write->index >= 0) {
      Facts& facts = facts_of(write->thread, write->index);
      facts.earlier = earlier;
      facts.observed = observed;
      observed.join(write->hb);
      if (is_seq_cst(*write)) include(earlier, *write);
    }
    Facts& readers = by_position_[write->position];
    earlier.join(readers.earlier);
    std::swap(readers.observed, observed);
    observed.join(readers.observed);
  }
  for (const Event* read : location.reads) {
    Facts& facts = facts_of(read->thread, read->index);
    facts.observed = by_position_[read->source->position].observed;
  }
}

// Adds the seq_cst fences that are in `happened`.
void SeqCstAxiom::add_fences(const View& happened, View& view, int threads) {
  for (int t = 0; t < threads; ++t) {
    if (happened.counts[t] > view.counts[t])
      view.counts[t] =
          std::max<int>(view.counts[t], facts_of(t, happened.counts[t] - 1).last_fence);
  }
}

View SeqCstAxiom::before_access(const Graph& graph, const Event& access) {
  const Facts& facts = facts_of(access.thread, access.index);
  View view = facts.earlier;
  add_fences(access.hb, view, graph.threads());
  if (access.is_write()) add_fences(facts.observed, view, graph.threads());
  // It follows what happens before it at its address, and what does so with a step to another
  // address at each end.
  const View& elsewhere = graph.view_before(access.thread, facts.run_start);
  for (int t = 0; t < graph.threads(); ++t) {
    if (t == access.thread) continue;
    int16_t& count = view.counts[t];
    if (elsewhere.counts[t] > count)
      count = std::max<int>(count, facts_of(t, elsewhere.counts[t] - 1).run_start);
    for (int i = access.hb.counts[t] - 1; i >= count; --i) {
      if (is_seq_cst(graph.at(t, i)) && have_one_address(graph.at(t, i), access)) count = i + 1;
    }
  }
  return view;
}

View SeqCstAxiom::before_fence(const Graph& graph, const Event& fence) {
  if (so_far_.empty()) {
    so_far_ = facts_;
    for (int t = 0; t < graph.threads(); ++t) {
      for (int i = starts_[t] + 1; i < starts_[t] + graph.size(t); ++i) {
        so_far_[i].earlier.join(so_far_[i - 1].earlier);
        so_far_[i].observed.join(so_far_[i - 1].observed);
      }
    }
  }
  View view = fence.hb;
  --view.counts[fence.thread];
  View observed;
  for (int t = 0; t < graph.threads(); ++t) {
    if (fence.hb.counts[t] == 0) continue;
    const Facts& last = so_far_[starts_[t] + fence.hb.counts[t] - 1];
    view.join(last.earlier);
    observed.join(last.observed);
  }
  add_fences(observed, view, graph.threads());
  return view;
}

bool SeqCstAxiom::holds(const Graph& graph) {
  if (graph.seq_cst_accesses() < 2 || is_sequentially_consistent(graph)) return true;
  facts_.clear();
  so_far_.clear();
  for (int t = 0; t < graph.threads(); ++t) {
    starts_[t] = static_cast<int>(facts_.size());
    int last_fence = 0;
    int run_start = 0;
    for (const Event& event : graph.events_of(t)) {
      if (event.kind == Event::Kind::kFence && is_seq_cst(event)) last_fence = event.index + 1;
      if (event.index == 0 || !have_one_address(event, *(&event - 1))) run_start = event.index;
      facts_.push_back({{}, {}, last_fence, run_start});
    }
  }
  for (const Event* event : graph.added()) {
    const Location* location = event->location;
    if (location != nullptr && location->writes.size() > 1 && location->writes[1] == event)
      follow_coherence(*location);
  }
  std::array<View, kMostThreads> needed;  // by each thread's next seq_cst event
  std::array<const Event*, kMostThreads> known{};
  return can_take_all(graph, [&](const Event& event, const View& taken) {
    if (!is_seq_cst(event)) return true;
    View& view = needed[event.thread];
    if (std::exchange(known[event.thread], &event) != &event)
      view = event.location == nullptr ? before_fence(graph, event) : before_access(graph, event);
    for (int t = 0; t < graph.threads(); ++t) {
      if (view.counts[t] > taken.counts[t]) return false;
    }
    return true;
  });
}

}  // namespace fenceline::trust
