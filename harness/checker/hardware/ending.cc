#include "checker/hardware/ending.h"

#include "checker/emulate/lives.h"
#include "checker/hardware/waiting.h"

namespace fenceline::hardware {

bool EndingReader::note_stops(const Graph& graph, Ending& ending) const {
  bool have_roots_ended = true;
  bool are_stuck = true;
  bool matters = false;
  for (int thread = 0; thread < graph.threads(); ++thread) {
    const Node* last = graph.next_of(thread);
    if (last == nullptr || last->kind == Node::Kind::kEnd) continue;
    have_roots_ended = have_roots_ended && thread >= roots_;
    if (last->failure) model::add_failure(*last->failure, ending);
    are_stuck = are_stuck && is_stuck(graph, thread, process_);
    // A thread that sleeps until it is given work ends with the process.
    matters = matters || !have_roots_ended || !last->spin.is_asleep;
    if (!last->failure) ending.waiting.push_back(last->culprit);
  }
  if (are_stuck && matters) ending.findings.push_back(hang_in(graph, process_));
  return are_stuck && !matters;
}

Datum EndingReader::final_value(const Graph& graph, int64_t address, int bytes) const {
  emulate::ByteStore written;
  for (int thread = 0; thread < graph.threads(); ++thread) {
    const Node* last = graph.next_of(thread);
    if (last == nullptr || !last->cpu) continue;
    last->cpu->memory().for_each_span(address, bytes, [&](const emulate::ByteStore::Span& span) {
      if (span.word.assumed_dead != 0) process_.lessons.refute(span.word.assumed_dead);
      written.write(span.address, span.bytes, span.word);
    });
  }
  process_.sharing.for_each_extent(
      address & -8, ((address & 7) + bytes + 7) & -8, [&](const emulate::Sharing::Extent& extent) {
        const int cell = process_.cell_for(extent);
        const int write = graph.write_at(cell, graph.last_position(cell));
        if (write >= 0)
          written.write(extent.address, extent.bytes,
                        {graph[write].branch->values[graph.part_in(write, cell)]});
      });
  return written.read(address, bytes,
                      [&](int64_t at, int size) { return process_.map.initial(at, size); });
}

const Node& EndingReader::run_last(const Graph& graph, HeapHistory& history) {
  std::vector<emulate::Handler> at_exit = first_.at_exit;
  for (int thread = 0; thread < graph.threads(); ++thread) {
    const Node* last = graph.next_of(thread);
    if (last != nullptr && last->cpu)
      at_exit.insert(at_exit.end(), last->cpu->at_exit.begin(), last->cpu->at_exit.end());
  }
  Branch*& root = lasts_[at_exit];
  if (root == nullptr) {
    emulate::Cpu cpu(process_, emulate::Cpu::Phase::kLast, model::kAfterThreads,
                     emulate::live_last);
    cpu.at_exit = at_exit;
    cpu.at_thread_exit = first_.at_thread_exit;
    root = &process_.behaviours.start(std::move(cpu));
  }
  Node* node = root->next;
  std::vector<Datum> value(1);
  for (; history.add(*node, -1), node->is_read();
       node = process_.behaviours.branch_of(*node, value, 0).next)
    value[0] = final_value(graph, node->address, node->bytes);
  return *node;
}

Ending EndingReader::ending_of(const Graph& graph) {
  const Test& test = process_.test;
  Ending ending;
  ending.is_real = process_.layout.is_real();
  HeapHistory history(process_, &first_history_);
  if (process_.lessons.has_frees()) history.add(graph);
  // Whatever else went wrong may only follow from this.
  if (std::optional<Finding> misuse = history.find_misuse(graph)) {
    ending.findings = {std::move(*misuse)};
    return ending;
  }
  const bool has_ended = note_stops(graph, ending);
  const Node* last = has_ended && !test.is_program() ? &run_last(graph, history) : nullptr;
  if (const std::optional<Unknown> reuse = history.find_reuse(graph))
    model::add_failure(*reuse, ending);
  if (!has_ended) return ending;
  ending.waiting.clear();
  if (last != nullptr && last->kind != Node::Kind::kEnd) {
    model::add_failure(
        last->failure ? *last->failure : Finding{Finding::Cause::kEndlessLoop, last->culprit},
        ending);
    return ending;
  }
  State& state = ending.whole_state.emplace();
  std::array<size_t, limits::kThreads + 1> taken{};
  for (const Observable& item : test.question.observed)
    state.push_back({(item.thread < roots_ ? graph.next_of(item.thread) : last)
                         ->results[taken.at(item.thread)++]});
  ending.state = test.question.project(state);
  return ending;
}

}  // namespace fenceline::hardware
