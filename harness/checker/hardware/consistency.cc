#include "checker/hardware/consistency.h"

#include "checker/trust/access.h"

namespace fenceline::hardware {

bool Consistency::close(const Graph& graph, int event, bool is_forward, Window& window) {
  const int direction = is_forward ? 1 : -1;
  const Event& start = graph[event];
  bool is_cycle = false;
  const auto reach = [&](int number) {
    const Event& reached = graph[number];
    const std::vector<int>& own = graph.events_of(reached.thread);
    const int index = reached.node->index;
    is_cycle |= reached.thread == start.thread && direction * (start.node->index - index) >= 0;
    if (is_forward) {
      for (int16_t& first = window.first[reached.thread]; first > index;)
        open_.push_back(own[--first]);
    } else {
      for (int16_t& end = window.end[reached.thread]; end <= index;) {
        if (end++ >= window.first[reached.thread]) open_.push_back(own[end - 1]);
      }
    }
  };
  ++closures_;
  bounds_.resize(process_.cells.size());
  open_.clear();
  reach(event);
  is_cycle = false;
  while (!open_.empty()) {
    const int from = open_.back();
    open_.pop_back();
    for (const int cell : graph[from].node->cells) {
      const int rank = graph.rank(from, cell);
      auto& [closure, bound] = bounds_[cell];
      if (rank < 0 || (closure == closures_ && direction * (rank - bound) >= 0)) continue;
      bounds_[cell] = {closures_, rank};
      const Graph::Accesses& all = graph.accesses(cell);
      for (int position = 1; position <= std::ssize(all.writes); ++position) {
        if (direction * (2 * position - rank) > 0) reach(all.writes[position - 1]);
      }
      if (is_forward && rank > 2 * std::ssize(all.writes)) continue;
      for (const int read : all.reads) {
        const int other = graph.rank(read, cell);
        if (other >= 0 && direction * (other - rank) > 0) reach(read);
      }
    }
  }
  return is_cycle;
}

std::optional<Window> Consistency::cycles_through(const Graph& graph, int event) {
  Window window;
  for (int thread = 0; thread < graph.threads(); ++thread)
    window.first[thread] = static_cast<int16_t>(graph.events_of(thread).size());
  if (!close(graph, event, true, window)) return std::nullopt;
  close(graph, event, false, window);
  for (int thread = 0; thread < graph.threads(); ++thread) {
    // An update's write is ordered as it is because of its read.
    int16_t& first = window.first[thread];
    if (first < window.end[thread] && graph[graph.events_of(thread)[first]].node->is_paired)
      --first;
  }
  return window;
}

uint64_t Consistency::hash_of(const Graph& graph, const Window& window) const {
  uint64_t hash = 0;
  const auto add = [&](uint64_t value) { hash = trust::hashed(hash, value); };
  for (int thread = 0; thread < graph.threads(); ++thread) {
    if (window.first[thread] < window.end[thread]) add(0);
    for (int index = window.first[thread]; index < window.end[thread]; ++index) {
      const int number = graph.events_of(thread)[index];
      const Event& event = graph[number];
      add(event.node->shape +
          trust::digest_of(event.branch != nullptr ? event.branch->tags : event.node->tags, 0));
      for (const int cell : event.node->cells) {
        // Its rank among the window's own writes, and whether its source is one of them.
        const int rank = graph.rank(number, cell);
        const std::vector<int>& writes = graph.accesses(cell).writes;
        const auto is_inside = [&](int write) { return window.has(graph[write]); };
        add(rank < 0 ? 1
                     : 2 + 2 * std::count_if(writes.begin(), writes.begin() + rank / 2, is_inside) +
                           (rank > 1 && is_inside(writes[rank / 2 - 1]) ? 1 : 0));
      }
    }
  }
  return hash;
}

bool Consistency::allows(const Graph& graph, int event) {
  constexpr size_t kMostAnswers = 1 << 22;
  if (evaluator_ == nullptr) return true;
  const std::optional<Window> window = cycles_through(graph, event);
  if (!window) return true;
  if (answers_.size() == kMostAnswers) answers_.clear();
  const auto [answer, is_new] = answers_.try_emplace(hash_of(graph, *window));
  if (is_new) {
    const model::Execution execution = execution_of(graph, *window, process_);
    evaluator_->start(execution);
    answer->second = evaluator_->broken_axiom(false) == nullptr;
  }
  return answer->second;
}

}  // namespace fenceline::hardware
