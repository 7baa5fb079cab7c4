#include "checker/hardware/graph.h"

namespace fenceline::hardware {

void Graph::start_thread(int thread, Branch* root) {
  if (thread >= threads()) {
    roots_.resize(thread + 1);
    by_thread_.resize(thread + 1);
  }
  roots_[thread] = root;
}

const Node* Graph::next_of(int thread) const {
  const Branch* branch = branch_of(thread);
  if (branch == nullptr) return nullptr;
  const Node* spin =
      branch->from != nullptr && branch->from->is_read() ? futile_end_of(*branch) : nullptr;
  return spin != nullptr ? spin : branch->next;
}

int Graph::add(int thread, Node& node) {
  std::vector<int>& own = by_thread_[thread];
  Event event{&node, node.is_write() ? node.branches[0] : nullptr, thread,
              static_cast<int>(sources_.size())};
  const int number = size();
  events_.push_back(event);
  own.push_back(number);
  for (const int cell : node.cells) {
    if (cell >= std::ssize(cells_)) cells_.resize(cell + 1);
    sources_.push_back(kNoSource);
    if (node.is_read()) cells_[cell].reads.push_back(number);
  }
  if (node.starts != nullptr) start_thread(node.started, node.starts);
  return number;
}

void Graph::remove_last() {
  const Event& event = events_.back();
  for (const int cell : event.node->cells) {
    if (event.node->is_read()) cells_[cell].reads.pop_back();
  }
  if (event.node->starts != nullptr) roots_[event.node->started] = nullptr;
  sources_.resize(event.first_part);
  by_thread_[event.thread].pop_back();
  events_.pop_back();
}

std::vector<int> Graph::restrict(const Graph& whole, const View& kept) {
  std::vector<int> numbers(whole.size(), kNoSource);
  events_.clear();
  sources_.clear();
  roots_ = whole.roots_;
  by_thread_.resize(roots_.size());
  for (std::vector<int>& own : by_thread_) own.clear();
  for (int old = 0; old < whole.size(); ++old) {
    const Event& event = whole[old];
    if (!event.is_in(kept)) {
      if (event.node->starts != nullptr) roots_[event.node->started] = nullptr;
      continue;
    }
    by_thread_[event.thread].push_back(numbers[old] = size());
    events_.emplace_back(event).first_part = static_cast<int>(sources_.size());
    for (size_t part = 0; part < event.node->cells.size(); ++part)
      sources_.push_back(whole.source(old, part));
  }
  for (int& source : sources_) source = source < 0 ? source : numbers[source];
  const auto copy = [&](const std::vector<int>& from, std::vector<int>& to) {
    to.clear();
    for (const int old : from) {
      if (numbers[old] >= 0) to.push_back(numbers[old]);
    }
  };
  cells_.resize(std::max(cells_.size(), whole.cells_.size()));
  for (int cell = 0; cell < std::ssize(cells_); ++cell) {
    copy(whole.accesses(cell).writes, cells_[cell].writes);
    copy(whole.accesses(cell).reads, cells_[cell].reads);
  }
  return numbers;
}

int Graph::position(int cell, int write) const {
  if (write < 0) return write == kInitial ? 0 : -1;
  const std::vector<int>& writes = cells_[cell].writes;
  int position = static_cast<int>(writes.size());
  while (position > 0 && writes[position - 1] != write) --position;
  return position == 0 ? -1 : position;
}

int Graph::part_in(int event, int cell) const {
  const std::vector<int>& cells = events_[event].node->cells;
  const auto found = std::ranges::find(cells, cell);
  return found == cells.end() ? -1 : static_cast<int>(found - cells.begin());
}

int Graph::rank(int event, int cell) const {
  const bool is_read = events_[event].node->is_read();
  const int place = position(cell, is_read ? source(event, part_in(event, cell)) : event);
  return place < 0 ? -1 : 2 * place + (is_read ? 1 : 0);
}

int Graph::first_visible(int event, int cell) const {
  const int thread = events_[event].thread;
  const Accesses& all = accesses(cell);
  int first = last_position(cell);
  while (first > 0 && events_[all.writes[first - 1]].thread != thread) --first;
  for (size_t i = all.reads.size(); i-- > 0;) {
    const int read = all.reads[i];
    const int seen = read != event && events_[read].thread == thread ? rank(read, cell) : -1;
    if (seen >= 0) return std::max(first, seen / 2);
  }
  return first;
}

int Graph::read_of(int write) const {
  const Event& event = events_[write];
  const int read = event.node->is_paired ? by_thread_[event.thread][event.node->index - 1] : -1;
  return read >= 0 && !events_[read].is_guess ? read : -1;
}

}  // namespace fenceline::hardware
