#include "checker/hardware/waiting.h"

#include "checker/hardware/translation.h"
#include "checker/search/viewing.h"

namespace fenceline::hardware {
namespace {

const emulate::Spin* spin_of(const Graph& graph, int thread) {
  const Node* next = graph.next_of(thread);
  return next != nullptr && next->kind == Node::Kind::kSpin ? &next->spin : nullptr;
}

bool is_in_last_round(const Graph& graph, int event) {
  const emulate::Spin* spin = spin_of(graph, graph[event].thread);
  return spin != nullptr && graph[event].node->index >= spin->first_event;
}

bool is_noticed(const Graph& graph, int thread, const emulate::Spin::Watch& watch) {
  const int cell = watch.cell;
  const int first = graph.position(cell, graph.events_of(thread)[watch.since]);
  int end = graph.last_position(cell) + 1;
  while (watch.is_restored && graph[graph.write_at(cell, --end)].thread != thread) continue;
  for (int position = first + 1; position < end; ++position) {
    const int write = graph.write_at(cell, position);
    if (graph[write].thread != thread &&
        !(graph[write].node->is_idle_update() && is_in_last_round(graph, write)))
      return true;
  }
  return watch.is_restored && std::ranges::any_of(graph.accesses(cell).reads, [&](int read) {
           const int position = graph.rank(read, cell) / 2;
           return graph[read].thread != thread && position >= first && position < end &&
                  !is_in_last_round(graph, read);
         });
}

// Writes that race can come between two rounds that a later one has not yet made.
bool has_racing_writes(const Graph& graph, int cell) {
  const std::vector<int>& writes = graph.accesses(cell).writes;
  return std::ranges::adjacent_find(writes, [&](int first, int second) {
           return graph[second].is_in(graph[first].prefix);
         }) != writes.end();
}

}  // namespace

void check_watches(const Graph& graph, emulate::Process& process) {
  for (int thread = 0; thread < graph.threads(); ++thread) {
    const emulate::Spin* spin = spin_of(graph, thread);
    if (spin == nullptr) continue;
    for (const emulate::Spin::Watch& watch : spin->watches) {
      if (is_noticed(graph, thread, watch))
        process.lessons.note_observed(process.cells[watch.cell].address);
    }
  }
  for (const int cell : process.repeated_cells) {
    if (has_racing_writes(graph, cell)) process.lessons.note_observed(process.cells[cell].address);
  }
}

bool is_stuck(const Graph& graph, int thread, const emulate::Process& process) {
  const emulate::Spin* spin = spin_of(graph, thread);
  if (spin == nullptr || spin->had_bad_luck) return false;
  const std::vector<int>& own = graph.events_of(thread);
  for (size_t index = spin->first_event; index < own.size(); ++index) {
    const Event& event = graph[own[index]];
    for (size_t part = 0; event.node->is_read() && part < event.node->cells.size(); ++part) {
      const int cell = event.node->cells[part];
      const int source = graph.source(own[index], part);
      if (source >= 0 && graph[source].thread == thread && is_in_last_round(graph, source))
        continue;
      const int last = graph.write_at(cell, graph.last_position(cell));
      if (event.branch->values[part] !=
          (last < 0 ? process.cells[cell].initial
                    : graph[last].branch->values[graph.part_in(last, cell)]))
        return false;
    }
  }
  return true;
}

Finding hang_in(const Graph& graph, const emulate::Process& process) {
  Finding hang{Finding::Cause::kEndlessLoop};
  for (int thread = 0; thread < graph.threads(); ++thread) {
    const emulate::Spin* spin = spin_of(graph, thread);
    if (spin == nullptr) continue;
    Culprit culprit = graph.next_of(thread)->culprit;
    EventView repeated{EventView::Kind::kLoop, thread, culprit.where};
    Window window;
    window.first[thread] = static_cast<int16_t>(spin->first_event);
    window.end[thread] = static_cast<int16_t>(graph.events_of(thread).size());
    const model::Execution round = execution_of(graph, window, process, true);
    for (int index = 0; index < round.size(); ++index) {
      if (!round.events[index].is(model::tag::kRead)) continue;
      repeated = model::view_of(round, process.map, index);
      if (repeated.where.line != 0) culprit.where = repeated.where;
    }
    if (hang.events.empty()) hang.culprit = culprit;
    hang.events.push_back(std::move(repeated));
  }
  return hang;
}

}  // namespace fenceline::hardware
