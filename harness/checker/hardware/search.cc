#include "checker/hardware/search.h"

namespace fenceline::hardware {
namespace {

bool is_futile(const Branch& branch) { return emulate::futile_end_of(branch) != nullptr; }

// Whether a write in the view comes after that one.
bool is_overwritten(const Graph& graph, int cell, int write, const View& view) {
  const std::vector<int>& writes = graph.accesses(cell).writes;
  for (auto each = writes.rbegin(); each != writes.rend() && *each != write; ++each) {
    if (graph[*each].is_in(view)) return true;
  }
  return false;
}

}  // namespace

void Search::run(const std::vector<Branch*>& threads) {
  Graph graph;
  for (int thread = 0; thread < std::ssize(threads); ++thread)
    graph.start_thread(thread, threads[thread]);
  explore(graph);
}

const Datum& Search::value_of(const Graph& graph, int write, int cell) const {
  return write == kInitial ? process_.cells[cell].initial
                           : graph[write].branch->values[graph.part_in(write, cell)];
}

bool Search::is_enabled(const Graph& graph, int thread) const {
  const Node* next = graph.next_of(thread);
  if (next == nullptr || !next->is_event()) return false;
  const int elder =
      next->index == 0 && thread < std::ssize(options_.elders) ? options_.elders[thread] : -1;
  return elder < 0 || !graph.events_of(elder).empty();
}

// Any order of turns is right. It is quickest if no thread reads what it can only wait on, since
// another thread's write would then have to revisit that read.
int Search::choose_thread(const Graph& graph) {
  const int first = graph.size() == 0 ? 0 : graph[graph.size() - 1].thread;
  int fallback = -1;
  for (int i = 0; i < graph.threads(); ++i) {
    const int thread = (first + i) % graph.threads();
    if (!is_enabled(graph, thread)) continue;
    Node& node = *graph.branch_of(thread)->next;
    if (!node.is_read()) return thread;
    values_.clear();
    for (const int cell : node.cells)
      values_.push_back(value_of(graph, graph.write_at(cell, graph.last_position(cell)), cell));
    if (!is_futile(process_.behaviours.branch_of(node, values_, 0))) return thread;
    if (fallback < 0) fallback = thread;
  }
  return fallback;
}

int Search::add(Graph& graph, int thread) {
  constexpr int kMostEvents = 6000;  // each takes some of the stack
  constexpr uint64_t kStepsBetweenTicks = 64;
  if (++steps_ % kStepsBetweenTicks == 0) options_.tick();
  if (graph.size() == kMostEvents)
    throw Unknown{.reason = Unknown::Reason::kEvents, .number = kMostEvents};
  const int event = graph.add(thread, *graph.branch_of(thread)->next);
  graph[event].prefix = first_prefix(graph, event);
  return event;
}

void Search::explore(Graph& graph) {
  const int thread = choose_thread(graph);
  if (thread < 0) return load_buffering_.if_fulfilled(graph, [&] { options_.visit(graph); });
  const int event = add(graph, thread);
  const Node& node = *graph[event].node;
  node.is_read()    ? add_read(graph, event)
  : node.is_write() ? add_write(graph, event)
                    : add_choice(graph, event);
  graph.remove_last();
}

void Search::add_choice(Graph& graph, int choice) {
  Node& node = *graph[choice].node;
  for (int variant = 0; variant < node.choices; ++variant) {
    Branch& branch = process_.behaviours.branch_of(node, {}, variant);
    graph[choice].branch = &branch;
    if (variant == 0 || (!is_futile(branch) && !outdates_a_futile_read(graph, choice)))
      explore(graph);
  }
}

void Search::add_read(Graph& graph, int read) {
  choose_sources(graph, {read}, 0);
  const LoadBuffering::Guesses* guesses =
      load_buffering_.guesses_for(*graph[read].node, graph[read].thread);
  if (guesses == nullptr) return;
  graph[read].is_guess = true;
  for (const auto& [values, depth] : *guesses) go_on_from(graph, read, values, false, false);
}

// A single-copy atomic read takes all that it can of such a write, or else what is newer.
bool Search::is_torn(const Graph& graph, int read, size_t part) const {
  const Node& node = *graph[read].node;
  const auto misses = [&](size_t taken, size_t other) {
    const int write = graph.source(read, taken);
    const int cell = node.cells[other];
    const int64_t here = process_.cells[node.cells[taken]].address;
    const int64_t there = process_.cells[cell].address;
    return write >= 0 && graph.part_in(write, cell) >= 0 && are_atomic(node, here, there) &&
           are_atomic(*graph[write].node, here, there) &&
           graph.position(cell, graph.source(read, other)) < graph.position(cell, write);
  };
  for (size_t earlier = 0; earlier < part; ++earlier) {
    if (misses(earlier, part) || misses(part, earlier)) return true;
  }
  return false;
}

void Search::choose_sources(Graph& graph, const Reading& reading, size_t part) {
  const int read = reading.read;
  const std::vector<int>& cells = graph[read].node->cells;
  if (part == cells.size()) return finish_read(graph, reading);
  const int cell = cells[part];
  const int last = graph.last_position(cell);
  const int first = last == 0 ? 0 : graph.first_visible(read, cell);
  bool must_revisit = reading.revisitor >= 0 && graph.part_in(reading.revisitor, cell) >= 0;
  for (size_t other = 0; must_revisit && other < cells.size(); ++other)
    must_revisit = other < part
                       ? graph.source(read, other) != reading.revisitor
                       : other == part || graph.part_in(reading.revisitor, cells[other]) < 0;
  for (int position = last; position >= first; --position) {
    const int write = graph.write_at(cell, position);
    if (must_revisit && write != reading.revisitor) continue;
    graph.set_source(read, part, write);
    if (is_torn(graph, read, part)) continue;
    const Reading next{read, reading.revisitor, reading.is_stale || position < last};
    if (!next.is_stale || consistency_.allows(graph, read)) {
      choose_sources(graph, next, part + 1);
    } else if (part == 0 && options_.is_monotonic) {
      break;
    }
  }
  graph.set_source(read, part, kNoSource);
}

void Search::finish_read(Graph& graph, const Reading& reading) {
  const int read = reading.read;
  const View before = graph[read].prefix;
  const std::vector<int>& cells = graph[read].node->cells;
  std::vector<Datum> values;
  for (size_t part = 0; part < cells.size(); ++part) {
    const int write = graph.source(read, part);
    values.push_back(value_of(graph, write, cells[part]));
    if (write >= 0) graph[read].prefix.join(graph[write].prefix);
  }
  go_on_from(graph, read, values, !reading.is_stale, !reading.is_stale && reading.revisitor < 0);
  graph[read].prefix = before;
}

// A futile read matters only if a write may yet revisit it, for which it must have taken the last.
void Search::go_on_from(Graph& graph, int read, const std::vector<Datum>& values, bool is_last,
                        bool is_maximal) {
  Node& node = *graph[read].node;
  if (!is_maximal && outdates_a_futile_read(graph, read)) return;
  const int variants = process_.behaviours.branch_of(node, values, 0).variants;
  for (int variant = 0; variant < variants; ++variant) {
    Branch& branch = process_.behaviours.branch_of(node, values, variant);
    const bool waits = is_futile(branch);
    if (waits && (!is_last || variant != 0)) continue;
    graph[read].branch = &branch;
    if (waits || !branch.next->is_paired) {
      explore(graph);
    } else {
      add_write(graph, add(graph, graph[read].thread));
      graph.remove_last();
    }
  }
  graph[read].branch = nullptr;
}

// An option that is not maximal is never undone below it, nor is its prefix. If that has a newer
// write than some futile read took, that read can no longer be revisited.
bool Search::outdates_a_futile_read(const Graph& graph, int event) const {
  for (int thread = 0; thread < graph.threads(); ++thread) {
    if (graph.events_of(thread).empty() || thread == graph[event].thread) continue;
    const int last = graph.events_of(thread).back();
    const Node& node = *graph[last].node;
    if (!node.is_read() || graph[last].branch == nullptr || !is_futile(*graph[last].branch))
      continue;
    for (size_t part = 0; part < node.cells.size(); ++part) {
      if (is_overwritten(graph, node.cells[part], graph.source(last, part), graph[event].prefix))
        return true;
    }
  }
  return false;
}

void Search::add_write(Graph& graph, int write) {
  const bool has_place = choose_places(graph, write, 0, false, [&](bool is_stale) {
    load_buffering_.note_races(graph, write);
    if (!is_stale || graph.read_of(write) >= 0 || !outdates_a_futile_read(graph, write))
      explore(graph);
  });
  if (!has_place) load_buffering_.note_races(graph, write);
  add_revisits(graph, write);
}

bool Search::may_go_at(const Graph& graph, int write, size_t part, int position) const {
  const Node& node = *graph[write].node;
  const int cell = node.cells[part];
  if (position <= graph.last_position(cell) && graph.read_of(graph.write_at(cell, position)) >= 0)
    return false;
  // Two single-copy atomic writes are in the same order in all their cells.
  for (size_t earlier = 0; earlier < part; ++earlier) {
    const int there = node.cells[earlier];
    const auto is_atomic = [&](const Node& each) {
      return are_atomic(each, process_.cells[cell].address, process_.cells[there].address);
    };
    for (int at = 1; is_atomic(node) && at <= graph.last_position(cell); ++at) {
      const int other = graph.write_at(cell, at);
      if (graph.part_in(other, there) >= 0 && is_atomic(*graph[other].node) &&
          (at < position) != (graph.position(there, other) < graph.position(there, write)))
        return false;
    }
  }
  return true;
}

bool Search::choose_places(Graph& graph, int write, size_t part, bool is_stale,
                           const std::function<void(bool)>& then) {
  const std::vector<int>& cells = graph[write].node->cells;
  if (part == cells.size()) {
    then(is_stale);
    return true;
  }
  const int cell = cells[part];
  const int read = graph.read_of(write);
  const int end = graph.last_position(cell) + 1;
  const int first = (read >= 0 ? graph.rank(read, cell) / 2 : graph.first_visible(write, cell)) + 1;
  bool has_place = read < 0;
  for (int position = read >= 0 ? first : end; position >= first; --position) {
    if (!may_go_at(graph, write, part, position)) continue;
    graph.place(cell, write, position);
    const bool is_now_stale = is_stale || position < end;
    has_place = (is_now_stale && !consistency_.allows(graph, write)) ||
                choose_places(graph, write, part + 1, is_now_stale, then) || has_place;
    graph.unplace(cell, position);
  }
  return has_place;
}

// The paper's IsMaximallyAdded. Of all the graphs that a revisit could turn into the same one, it
// holds only in that where everything to be removed took its maximal option.
bool Search::is_maximal(const Graph& graph, int event, const View& earlier) const {
  const Event& own = graph[event];
  if (own.is_guess || own.has_revisited || own.branch->variant != 0) return false;
  for (size_t part = 0; part < own.node->cells.size(); ++part) {
    const int write = own.node->is_read() ? graph.source(event, part) : event;
    if ((write >= 0 && write != event && !graph[write].is_in(earlier)) ||
        is_overwritten(graph, own.node->cells[part], write, earlier))
      return false;
  }
  return true;
}

void Search::add_revisits(const Graph& graph, int write) {
  const View& prefix = graph[write].prefix;
  int oldest = graph.size();
  for (const int cell : graph[write].node->cells) {
    for (const int read : graph.accesses(cell).reads) {
      if (!graph[read].is_in(prefix)) oldest = std::min(oldest, read);
    }
  }
  if (oldest == graph.size()) return;
  View earlier;  // the prefix, and what was added before the event at hand
  for (int thread = 0; thread < graph.threads(); ++thread)
    earlier.counts[thread] = static_cast<int16_t>(graph.events_of(thread).size());
  for (int event = graph.size() - 1; event >= oldest; --event) {
    if (graph[event].is_in(prefix)) continue;
    --earlier.counts[graph[event].thread];
    if (!is_maximal(graph, event, earlier)) return;
    const auto is_written = [&](int cell) { return graph.part_in(write, cell) >= 0; };
    if (graph[event].node->is_read() && std::ranges::any_of(graph[event].node->cells, is_written))
      revisit(graph, event, write, earlier);
  }
}

void Search::revisit(const Graph& graph, int read, int write, View kept) {
  ++kept.counts[graph[read].thread];
  if (depth_ == graphs_.size()) graphs_.emplace_back();
  Graph& rest = graphs_[depth_++];
  const std::vector<int> numbers = rest.restrict(graph, kept);
  std::tie(read, write) = std::pair(numbers[read], numbers[write]);
  rest[write].has_revisited = true;
  rest[read].branch = nullptr;
  rest[read].prefix = first_prefix(rest, read);
  for (size_t part = 0; part < rest[read].node->cells.size(); ++part)
    rest.set_source(read, part, kNoSource);
  choose_places(rest, write, 0, false, [&](bool) { choose_sources(rest, {read, write}, 0); });
  --depth_;
}

// Apart from what it reads.
View Search::first_prefix(const Graph& graph, int event) const {
  const int thread = graph[event].thread;
  const int index = graph[event].node->index;
  View prefix;
  if (index > 0) {
    prefix = graph[graph.events_of(thread)[index - 1]].prefix;
  } else if (thread < std::ssize(options_.elders) && options_.elders[thread] >= 0) {
    const std::vector<int>& elders = graph.events_of(options_.elders[thread]);
    prefix = graph[elders[elders.size() > 1 && graph[elders[1]].node->is_paired ? 1 : 0]].prefix;
  }
  prefix.counts[thread] = static_cast<int16_t>(index + 1);
  return prefix;
}

}  // namespace fenceline::hardware
