#include "reporting/results/explanation_text.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "reporting/results/finding_text.h"
#include "reporting/results/result.h"

namespace fenceline {
namespace {

// Events are lettered in the order of their threads.
class Picture {
 public:
  Picture(const ExecutionView& execution, const Strings& thread_names)
      : execution_(execution), events_(execution.events), names_(thread_names) {
    for (int event = 0; event < std::ssize(events_); ++event) {
      if (events_[event].kind != EventView::Kind::kInitial) order_.push_back(event);
    }
    std::stable_sort(order_.begin(), order_.end(),
                     [&](int a, int b) { return events_[a].thread < events_[b].thread; });
  }

  [[nodiscard]] std::string text(const std::vector<Edge>& cycle) const {
    std::string text;
    int thread = -1;
    for (const int event : order_) {
      if (std::exchange(thread, events_[event].thread) != events_[event].thread)
        text += fmt::format("  thread {}\n", thread);
      text += fmt::format("    {}: {}", letter(event), describe(events_[event]));
      if (events_[event].kind == EventView::Kind::kRead)
        text += ", from " + letter(events_[event].reads_from);
      text += "\n";
    }
    for (const std::vector<int>& order : execution_.coherence) {
      Strings writes;
      for (size_t i = 1; i < order.size(); ++i) writes.push_back(letter(order[i]));
      if (writes.size() < 2) continue;
      text += fmt::format("  {} is written in the order {}\n", events_[order[0]].place,
                          join(writes, ", "));
    }
    if (cycle.empty()) return text;
    text += (cycle.back().to == cycle[0].from ? "  cycle: " : "  pair: ") + letter(cycle[0].from);
    for (const Edge& edge : cycle) text += fmt::format(" -{}-> {}", edge.name, letter(edge.to));
    return text + "\n";
  }

  [[nodiscard]] std::string text(const std::vector<Commit>& commits, bool is_whole) const {
    std::string text;
    for (const Commit& commit : commits) {
      Strings letters;
      for (const int event : commit.events) letters.push_back(letter(event));
      text += fmt::format("  commit {}, justified by an execution in which\n", join(letters, ", "));
      std::map<int, Strings> by_thread;
      for (const EventView& action : commit.justification)
        by_thread[action.thread].push_back(describe(action));
      for (const auto& [thread, actions] : by_thread)
        text +=
            fmt::format("    thread {}: {}\n", thread_name(thread, names_), join(actions, ", "));
    }
    return text + (is_whole ? "  commit the rest, whose reads see writes that happen before them\n"
                            : "  no execution justifies committing the reads that are left\n");
  }

  // Each event after all that must come before it, staying with one thread for as long as it can.
  [[nodiscard]] std::string in_order() const {
    const std::vector<Edge> edges = communication();
    std::string text;
    int thread = 0;
    for (std::vector<int> left = order_; !left.empty();) {
      const auto is_free = [&](int event) {
        const auto is_left = [&](int other) { return std::ranges::count(left, other) > 0; };
        const auto is_ahead = [&](int other) {
          return other < event && events_[other].thread == events_[event].thread;
        };
        return std::ranges::none_of(left, is_ahead) &&
               std::ranges::none_of(
                   edges, [&](const Edge& edge) { return edge.to == event && is_left(edge.from); });
      };
      auto next = std::ranges::find_if(
          left, [&](int event) { return events_[event].thread == thread && is_free(event); });
      if (next == left.end()) next = std::ranges::find_if(left, is_free);
      if (next == left.end()) return "";
      thread = events_[*next].thread;
      text +=
          fmt::format("    thread {}: {}\n", thread_name(thread, names_), describe(events_[*next]));
      left.erase(next);
    }
    return text;
  }

  [[nodiscard]] std::string why_allowed(const Exhibit::Allowed& claim,
                                        const std::string& model) const {
    const std::vector<Edge> cycle = interleaving_cycle();
    if (cycle.empty())
      return "  Nothing need be reordered. The threads only have to take turns like this:\n" +
             in_order();
    std::string text =
        "  Taking turns cannot give it, since each of these would be before the next:\n    " +
        letter(cycle[0].from);
    Strings pairs;
    for (const Edge& edge : cycle) {
      text += fmt::format(" -{}-> {}", edge.name, letter(edge.to));
      const auto is_it = [&](const Edge& pair) {
        return pair.from == edge.from && pair.to == edge.to;
      };
      if (std::ranges::any_of(claim.unordered, is_it))
        pairs.push_back(fmt::format("the {} {} before the {} {}", kind_of(edge.from),
                                    letter(edge.from), kind_of(edge.to), letter(edge.to)));
    }
    return text + "\n  But " + model +
           (pairs.empty() ? " has no axiom against that cycle, with these orders and fences.\n"
                          : " does not keep " + join(pairs, ", nor ") + ".\n");
  }

  [[nodiscard]] std::string graphviz(const std::string& title,
                                     const std::vector<Edge>& cycle) const {
    std::string text = fmt::format(
        "digraph {{\n  label={}; labelloc=t; newrank=true;\n  node [shape=box, style=rounded];\n",
        quoted(title));
    for (size_t i = 0; i < order_.size(); ++i) {
      const int event = order_[i];
      const bool is_first = i == 0 || events_[order_[i - 1]].thread != events_[event].thread;
      if (is_first)
        text += fmt::format("  subgraph cluster{0} {{\n    label=\"thread {0}\"; color=grey;\n",
                            events_[event].thread);
      text += fmt::format("    e{} [label={}];\n", event,
                          quoted(letter(event) + ": " + describe(events_[event])));
      if (!is_first) text += fmt::format("    e{} -> e{} [color=grey];\n", order_[i - 1], event);
      if (i + 1 == order_.size() || events_[order_[i + 1]].thread != events_[event].thread)
        text += "  }\n";
    }
    const auto draw = [&](const Edge& edge, const char* style) {
      text += fmt::format("  e{} -> e{} [label={}, constraint=false, {}];\n", edge.from, edge.to,
                          quoted(edge.name), style);
    };
    for (const Edge& edge : communication()) {
      const auto is_it = [&](const Edge& each) {
        return each.from == edge.from && each.to == edge.to;
      };
      if (std::ranges::none_of(cycle, is_it)) draw(edge, R"(color="#0072b2", fontcolor="#0072b2")");
    }
    for (const Edge& edge : cycle)
      draw(edge, R"(color="#d55e00", fontcolor="#d55e00", penwidth=2.5)");
    return text + "}\n";
  }

  [[nodiscard]] Sketch sketch(const std::string& title, const std::vector<Edge>& cycle) const {
    Sketch sketch{title};
    for (const int event : order_)
      sketch.events.push_back(
          {events_[event].thread, letter(event) + ": " + describe(events_[event])});
    const auto add = [&](const Edge& edge, bool is_in_cycle) {
      const auto from = static_cast<int>(std::ranges::find(order_, edge.from) - order_.begin());
      const auto to = static_cast<int>(std::ranges::find(order_, edge.to) - order_.begin());
      const auto is_it = [&](const Sketch::Edge& each) {
        return each.from == from && each.to == to;
      };
      if (std::max(from, to) < std::ssize(order_) && std::ranges::none_of(sketch.edges, is_it))
        sketch.edges.push_back({from, to, edge.name, is_in_cycle});
    };
    for (const Edge& edge : cycle) add(edge, true);
    for (const Edge& edge : communication()) add(edge, false);
    return sketch;
  }

 private:
  static std::string quoted(const std::string& text) {
    return "\"" + replace_all(replace_all(text, "\\", "\\\\"), "\"", "\\\"") + "\"";
  }

  [[nodiscard]] std::string letter(int event) const {
    const auto index = std::find(order_.begin(), order_.end(), event) - order_.begin();
    if (index == std::ssize(order_)) return "the initial value";
    return std::string(1, static_cast<char>('a' + index % 26)) + std::string(index / 26, '\'');
  }

  [[nodiscard]] const char* kind_of(int event) const {
    return events_[event].kind == EventView::Kind::kRead ? "read" : "write";
  }

  // A shortest cycle of program order and communication. Without one, the threads interleave.
  [[nodiscard]] std::vector<Edge> interleaving_cycle() const {
    std::vector<Edge> edges = communication();
    for (const int from : order_) {
      for (const int to : order_) {
        if (from < to && events_[from].thread == events_[to].thread)
          edges.push_back({from, to, "po"});
      }
    }
    std::vector<Edge> best;
    for (const int start : order_) {
      std::map<int, const Edge*> arrivals;
      std::vector<int> queue = {start};
      for (size_t i = 0; i < queue.size(); ++i) {
        for (const Edge& edge : edges) {
          if (edge.from == queue[i] && arrivals.emplace(edge.to, &edge).second)
            queue.push_back(edge.to);
        }
      }
      if (!arrivals.contains(start)) continue;
      std::vector<Edge> cycle = {*arrivals[start]};
      while (cycle[0].from != start) cycle.insert(cycle.begin(), *arrivals[cycle[0].from]);
      if (best.empty() || cycle.size() < best.size()) best = std::move(cycle);
    }
    return best;
  }

  // rf, and the co and fr edges to the next write.
  [[nodiscard]] std::vector<Edge> communication() const {
    std::vector<Edge> edges;
    for (const std::vector<int>& order : execution_.coherence) {
      for (size_t i = 0; i < order.size(); ++i) {
        const bool has_next = i + 1 < order.size();
        if (i > 0 && has_next) edges.push_back({order[i], order[i + 1], "co"});
        for (const int read : order_) {
          if (events_[read].reads_from != order[i]) continue;
          if (i > 0) edges.push_back({order[i], read, "rf"});
          if (has_next) edges.push_back({read, order[i + 1], "fr"});
        }
      }
    }
    return edges;
  }

  const ExecutionView& execution_;
  const std::vector<EventView>& events_;
  const Strings& names_;
  std::vector<int> order_;
};

std::string title_for(const Finding& finding, const std::string& model) {
  const std::string place =
      finding.culprit.where.line == 0 ? "" : " at " + finding.culprit.where.spell();
  switch (finding.kind()) {
    case Finding::Kind::kHang:
      return model + " allows this execution, which never ends";
    case Finding::Kind::kAssert:
      return model + " allows a failure of the assert" + place;
    case Finding::Kind::kRace:
      return model + " allows this execution, which has the race" + place;
    case Finding::Kind::kCrash:
      return model + " allows this execution, which crashes" + place;
    case Finding::Kind::kFreed:
      return model + " allows this use of freed memory" + place;
    case Finding::Kind::kHistory:
      return model + " allows this execution, whose results no sequential order gives";
    default:
      return model + " allows this use of unwritten memory" + place;
  }
}

std::string title_for(const Exhibit& exhibit, const std::string& model, const Strings& names = {}) {
  const auto ending = [&](const std::string& state) {
    return state.empty() ? "this" : with_thread_names(state, names);
  };
  const auto& claim = exhibit.claim;
  if (const auto* allowed = std::get_if<Exhibit::Allowed>(&claim))
    return model + " allows " + ending(allowed->state);
  if (const auto* forbidden = std::get_if<Exhibit::Forbidden>(&claim)) {
    const auto& [state, axiom, relation] = *forbidden;
    return fmt::format("{} forbids {} by its {}{}", model, ending(state),
                       axiom.empty() ? "causality rules" : "axiom '" + axiom + "'",
                       relation.empty() ? "" : ", a cycle in " + relation);
  }
  if (const auto* finding = std::get_if<Finding>(&claim)) return title_for(*finding, model);
  if (const auto* why = std::get_if<Unknown>(&claim))
    return "No execution can be shown: " + describe(*why) + ".";
  if (std::holds_alternative<Exhibit::NoneCoherent>(claim))
    return "No execution ends like that, even with no rule but coherence and no load buffering.";
  return std::holds_alternative<Exhibit::NoneExplored>(claim)
             ? "None of the executions that were explored ends like that."
             : "No execution at all ends like that, whatever the model: no write gives those "
               "values.";
}

}  // namespace

std::string explanation_text(const Explanation& explanation, const std::string& model,
                             const Strings& thread_names) {
  std::string text;
  std::string last;
  for (const Exhibit& each : explanation) {
    text += "  " + title_for(each, model, thread_names) + "\n";
    if (!each.execution) continue;
    const Picture picture(*each.execution, thread_names);
    const std::string events = picture.text(each.cycle);
    text += events == last ? "    It is the one above.\n" : events;
    last = events;
    if (each.commits)
      text += picture.text(*each.commits, std::holds_alternative<Exhibit::Allowed>(each.claim));
  }
  return text;
}

std::string why_allowed_text(const Explanation& explanation, const std::string& model,
                             const Strings& thread_names) {
  const auto* allowed =
      explanation.empty() ? nullptr : std::get_if<Exhibit::Allowed>(&explanation[0].claim);
  if (allowed == nullptr || !explanation[0].execution) return "";
  return Picture(*explanation[0].execution, thread_names).why_allowed(*allowed, model);
}

std::string explanation_graphviz(const Explanation& explanation, const std::string& model,
                                 const std::string& test) {
  std::string text;
  for (const Exhibit& each : explanation) {
    if (each.execution)
      text +=
          Picture(*each.execution, {}).graphviz(test + ": " + title_for(each, model), each.cycle);
  }
  return text;
}

Sketch sketch_of(const Explanation& explanation, const std::string& model) {
  Sketch sketch;
  for (auto each = explanation.begin(); each != explanation.end() && sketch.events.empty();
       ++each) {
    const std::string title = title_for(*each, model);
    sketch =
        each->execution ? Picture(*each->execution, {}).sketch(title, each->cycle) : Sketch{title};
  }
  return sketch;
}

std::string interleaving_text(const ExecutionView& execution, const Strings& thread_names) {
  return Picture(execution, thread_names).in_order();
}

}  // namespace fenceline
