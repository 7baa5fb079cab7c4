#include "checker/hardware/translation.h"

namespace fenceline::hardware {
namespace {

using model::Origin;
using model::Sources;
namespace tag = model::tag;

class Translator {
 public:
  Translator(const Graph& graph, const Window& window, const emulate::Process& process,
             bool is_plain)
      : graph_(graph),
        window_(window),
        process_(process),
        is_plain_(is_plain),
        firsts_(graph.size(), -1) {}

  model::Execution run() {
    for_each_event([&](int number) {
      for (const int cell : graph_[number].node->cells) {
        const emulate::Cell& own = process_.cells[cell];
        if (cells_.try_emplace(cell, out_.cells.size()).second)
          add_cell(own.address, own.bytes, own.initial);
      }
    });
    for_each_event([&](int number) { add(number); });
    for (const auto& [cell, own] : cells_) {
      for (const int write : graph_.accesses(cell).writes) {
        if (firsts_[write] >= 0) out_.cells[own].order.push_back(part_of(write, cell));
      }
      for (const int read : graph_.accesses(cell).reads) {
        const int source = graph_.source(read, graph_.part_in(read, cell));
        if (firsts_[read] < 0 || source == kNoSource) continue;
        out_.events[part_of(read, cell)].reads_from =
            source >= 0 && firsts_[source] >= 0 ? part_of(source, cell) : out_.cells[own].order[0];
      }
    }
    return std::move(out_);
  }

 private:
  template <typename Visit>
  void for_each_event(const Visit& visit) {
    for (int thread = 0; thread < graph_.threads(); ++thread) {
      for (int index = window_.first[thread]; index < window_.end[thread]; ++index)
        visit(graph_.events_of(thread)[index]);
    }
  }

  [[nodiscard]] int part_of(int event, int cell) const {
    return firsts_[event] + graph_.part_in(event, cell);
  }

  int add_cell(int64_t address, int bytes, const Datum& value) {
    const auto cell = static_cast<int>(out_.cells.size());
    out_.cells.push_back({address, bytes, 0, {out_.size()}});
    out_.events.push_back({.tags = tag::kWrite | tag::kInitial, .cell = cell});
    out_.events.back().set(value);
    return cell;
  }

  Origin translated(Origin origin) {
    Origin result = 0;
    const std::vector<int>& members = process_.origins.members(origin);
    for (auto index = members.rbegin(); index != members.rend() && *index >= first_; ++index) {
      if (*index - first_ < std::ssize(origins_))
        result = out_.join(result, origins_[*index - first_]);
    }
    return result;
  }
  Sources translated(const Sources& sources) {
    return {translated(sources.direct), translated(sources.picked)};
  }

  void add_marks(const Node& node) {
    for (const emulate::Mark& mark : node.marks) {
      next_.control = out_.join(next_.control, translated(mark.control));
      next_.after_success = out_.join(next_.after_success, translated(mark.success));
      const Sources address = is_plain_ ? Sources{} : translated(mark.address);
      if (address.picked != 0) {
        model::Event own = next_;
        own.tags = tag::kRead;
        own.address = address;
        own.reads_from = out_.size();
        own.cell = add_cell(0, 8, {});
        out_.events.push_back(own);
      }
      if (mark.fence != 0) out_.events.emplace_back(next_).tags = tag::kFence | mark.fence;
    }
  }

  void add(int number) {
    const Event& event = graph_[number];
    const Node& node = *event.node;
    const bool is_first = node.index == window_.first[event.thread];
    if (is_first) {
      first_ = node.index;
      origins_.clear();
      next_ = {.thread = event.thread};
    }
    const int before = out_.size();
    next_.where = node.culprit.where;
    if (!is_first || node.index == 0) add_marks(node);
    const bool follows_access = !is_first && out_.size() == before;
    model::Event part = next_;
    part.tags = (node.is_read() ? tag::kRead : tag::kWrite) |
                (event.branch != nullptr ? event.branch->tags : node.tags);
    part.address = translated(node.address_from);
    part.data = translated(node.data_from);
    part.is_free = node.is_free;
    firsts_[number] = out_.size();
    Origin own = 0;
    for (size_t i = 0; i < node.cells.size(); ++i) {
      part.cell = cells_.at(node.cells[i]);
      part.grouping = follows_access ? node.grouping : Grouping::kNone;
      if (i > 0) {
        const bool is_atomic = are_atomic(node, process_.cells[node.cells[i - 1]].address,
                                          process_.cells[node.cells[i]].address);
        part.grouping = is_atomic ? Grouping::kSameAccess : Grouping::kSameInstruction;
      }
      if (node.is_paired && !is_first)
        part.paired_read = part_of(graph_.events_of(event.thread)[node.index - 1], node.cells[i]);
      if (event.branch != nullptr) part.set(event.branch->values[i]);
      out_.has_groupings = out_.has_groupings || part.grouping != Grouping::kNone;
      own = out_.join(own, out_.only(out_.size()));
      out_.events.push_back(part);
    }
    origins_.push_back(own);
  }

  const Graph& graph_;
  const Window& window_;
  const emulate::Process& process_;
  bool is_plain_;
  model::Execution out_;
  std::map<int, int> cells_;
  std::vector<int> firsts_;  // by event: the first of its parts
  // Of the thread at hand:
  int first_ = 0;
  std::vector<Origin> origins_;
  model::Event next_;
};

}  // namespace

Window Window::whole(const Graph& graph) {
  Window window;
  for (int thread = 0; thread < graph.threads(); ++thread)
    window.end[thread] = static_cast<int16_t>(graph.events_of(thread).size());
  return window;
}

bool are_atomic(const Node& access, int64_t one, int64_t other) {
  return access.whole_within == 0 || one / access.whole_within == other / access.whole_within;
}

model::Execution execution_of(const Graph& graph, const Window& window,
                              const emulate::Process& process, bool is_plain) {
  return Translator(graph, window, process, is_plain).run();
}

}  // namespace fenceline::hardware
