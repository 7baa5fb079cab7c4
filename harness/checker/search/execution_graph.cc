#include "checker/search/execution_graph.h"

#include <algorithm>

namespace fenceline::model {

int ExecutionGraph::add(const Event& event) {
  if (size() == kMostEvents)
    throw Unknown{.reason = Unknown::Reason::kEvents, .number = kMostEvents};
  origins_before_.push_back(origins.size());
  events.push_back(event);
  has_groupings = has_groupings || event.grouping != Grouping::kNone;
  return size() - 1;
}

void ExecutionGraph::remove_last() {
  origins.resize(origins_before_.back());
  origins_before_.pop_back();
  events.pop_back();
}

int ExecutionGraph::add_cell(Cell cell, Event initial) {
  initial.tags = tag::kWrite | tag::kInitial;
  initial.cell = static_cast<int>(cells.size());
  cell.order = {add(initial)};
  cells.push_back(std::move(cell));
  return initial.cell;
}

void ExecutionGraph::keep_cells(size_t count) {
  if (cells.size() == count) return;
  remove_last();
  cells.pop_back();
}

int ExecutionGraph::newest_seen(int thread, int cell) const {
  const std::vector<int>& order = cells[cell].order;
  for (int index = size(); axioms_.is_coherent && index-- > order[0];) {
    const Event& event = events[index];
    if (event.thread != thread || event.cell != cell) continue;
    const int write = event.is(tag::kWrite) ? index : event.reads_from;
    if (write != Event::kNone)
      return static_cast<int>(std::ranges::find(order, write) - order.begin());
  }
  return 0;
}

Places ExecutionGraph::places_for(const Event& write) const {
  return {newest_seen(write.thread, write.cell) + 1,
          static_cast<int>(cells[write.cell].order.size())};
}

bool ExecutionGraph::may_go_at(const Event& write, int place) const {
  if (!axioms_.is_atomic) return true;
  const std::vector<int>& order = cells[write.cell].order;
  const auto source_of = [&](const Event& each) {
    return each.paired_read == Event::kNone ? Event::kNone : events[each.paired_read].reads_from;
  };
  if (place < std::ssize(order)) {
    const Event& next = events[order[place]];
    if (next.thread != write.thread && source_of(next) == order[place - 1]) return false;
  }
  const int source = source_of(write);
  return source == Event::kNone || source == order[place - 1] ||
         events[order[place - 1]].thread == write.thread;
}

int ExecutionGraph::last_read(int thread, Tags tags) const {
  for (int index = size(); index-- > 0;) {
    if (events[index].thread == thread && events[index].is(tag::kRead) && events[index].is(tags))
      return index;
  }
  return Event::kNone;
}

int ExecutionGraph::read_beside(int last, int cell) const {
  for (int index = last; index >= 0; --index) {
    if (events[index].thread != events[last].thread) continue;
    if (events[index].cell == cell) return index;
    if (events[index].grouping == Grouping::kNone) break;
  }
  return Event::kNone;
}

std::pair<int64_t, int64_t> ExecutionGraph::extent_of(int last) const {
  int first = last;
  for (int index = last; events[first].grouping != Grouping::kNone; --index) {
    if (events[index].thread == events[last].thread) first = index;
  }
  const Cell& highest = cells[events[last].cell];
  return {cells[events[first].cell].address, highest.address + highest.bytes};
}

}  // namespace fenceline::model
