#include "checker/hardware/load_buffering.h"

#include <climits>

namespace fenceline::hardware {

void LoadBuffering::start_pass(bool has_same_cells) {
  if (!has_same_cells) found_.clear();
  known_ = found_;
  has_news_ = false;
}

const LoadBuffering::Guesses* LoadBuffering::guesses_for(const Node& read, int thread) const {
  const auto found = known_.empty() ? known_.end() : known_.find(site_of(read, thread));
  return found == known_.end() ? nullptr : &found->second;
}

// Coherence keeps the read from the write, if a later access of its thread comes before that write.
bool LoadBuffering::is_hidden(const Graph& graph, int read, int write, int cell) const {
  const int placed = graph.rank(write, cell);
  const int rank = placed >= 0 ? placed : graph.rank(graph.read_of(write), cell) + 1;
  const auto hides = [&](int other) {
    const Event& event = graph[other];
    if (event.thread != graph[read].thread || event.node->index <= graph[read].node->index)
      return false;
    const int own = graph.rank(other, cell);
    return own >= 0 && own < rank && event.is_in(graph[write].prefix);
  };
  return std::ranges::any_of(graph.accesses(cell).writes, hides) ||
         std::ranges::any_of(graph.accesses(cell).reads, hides);
}

void LoadBuffering::find_ordered_reads(const Graph& graph, int write) {
  is_ordered_.assign(graph.size(), false);
  std::vector<int> open = {write};
  while (!open.empty()) {
    const Event& last = graph[open.back()];
    open.pop_back();
    auto passed = last.node->passed.begin();
    for (int index = 0; index < last.node->index; ++index) {
      const int read = graph.events_of(last.thread)[index];
      if (passed != last.node->passed.end() && *passed == index) {
        ++passed;
      } else if (!is_ordered_[read] && graph[read].node->is_read()) {
        is_ordered_[read] = true;
        for (size_t part = 0; part < graph[read].node->cells.size(); ++part) {
          const int source = graph.source(read, part);
          if (source < 0 || is_ordered_[source]) continue;
          is_ordered_[source] = true;
          open.push_back(source);
        }
      }
    }
  }
}

void LoadBuffering::note_races(const Graph& graph, int write) {
  const Event& event = graph[write];
  bool has_looked = false;
  for (const int cell : event.node->cells) {
    for (const int read : graph.accesses(cell).reads) {
      const Event& other = graph[read];
      if (!other.node->is_passed || other.thread == event.thread || !other.is_in(event.prefix) ||
          is_hidden(graph, read, write, cell))
        continue;
      if (!std::exchange(has_looked, true)) find_ordered_reads(graph, write);
      if (!is_ordered_[read] && process_.is_sound()) learn(graph, read, write);
    }
  }
}

// Guesses that feed each other could make new values for ever. But a real value rests on a chain of
// guesses by different reads.
void LoadBuffering::learn(const Graph& graph, int read, int write) {
  const Event& event = graph[read];
  has_news_ =
      (racers_.emplace(event.thread, event.node->index).second && !known_.empty()) || has_news_;
  int depth = 1;
  for (int other = 0; other < graph.size(); ++other) {
    if (is_ordered_[other] && graph[other].is_guess)
      depth = std::max(depth, 1 + known_.at(site_of(*graph[other].node, graph[other].thread))
                                      .at(graph[other].branch->values));
  }
  if (depth > std::ssize(racers_)) return;
  std::vector<Datum> values = event.branch->values;
  for (size_t part = 0; part < values.size(); ++part) {
    const int written = graph.part_in(write, event.node->cells[part]);
    if (written >= 0) values[part] = graph[write].branch->values[written];
  }
  int& least =
      found_[site_of(*event.node, event.thread)].try_emplace(values, INT_MAX).first->second;
  has_news_ = has_news_ || depth < least;
  least = std::min(least, depth);
}

void LoadBuffering::if_fulfilled(Graph& graph, const std::function<void()>& visit) {
  std::vector<int> guesses;
  for (int number = 0; !known_.empty() && number < graph.size(); ++number) {
    if (graph[number].is_guess) guesses.push_back(number);
  }
  fulfil(graph, guesses, 0, 0, false, visit);
}

bool LoadBuffering::fulfil(Graph& graph, const std::vector<int>& guesses, size_t next, size_t part,
                           bool has_future, const std::function<void()>& visit) {
  if (next == guesses.size()) {
    visit();
    return true;
  }
  const int read = guesses[next];
  const Event& event = graph[read];
  // With no write of another thread's, some other branch of the search has the execution.
  if (part == event.node->cells.size())
    return has_future && consistency_.allows(graph, read) &&
           fulfil(graph, guesses, next + 1, 0, false, visit);
  const int cell = event.node->cells[part];
  const std::vector<int>& own = graph.events_of(event.thread);
  const int after = event.node->index + 1 < std::ssize(own) ? own[event.node->index + 1] : -1;
  bool is_done = false;
  for (int position = 0; position <= graph.last_position(cell) && !is_done; ++position) {
    const int write = graph.write_at(cell, position);
    const Datum& value = write < 0 ? process_.cells[cell].initial
                                   : graph[write].branch->values[graph.part_in(write, cell)];
    if (value != event.branch->values[part] ||
        (after >= 0 && graph[after].node->is_paired && graph.position(cell, after) != position + 1))
      continue;
    graph.set_source(read, part, write);
    const bool is_future = write >= 0 && graph[write].thread != event.thread;
    is_done = fulfil(graph, guesses, next, part + 1, has_future || is_future, visit);
    graph.set_source(read, part, kNoSource);
  }
  return is_done;
}

}  // namespace fenceline::hardware
