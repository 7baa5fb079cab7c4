#include "search/explain.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "search/causality.h"
#include "search/cycle.h"
#include "search/event_text.h"
#include "search/outcome.h"

namespace fenceline::model {
namespace {

// Events are lettered in the order of their threads.
class Picture {
 public:
  explicit Picture(const Candidate& candidate) : Picture(candidate.execution, candidate.space) {}
  Picture(const Execution& execution, const AddressSpace& space)
      : execution_(execution), space_(space), events_(execution.events) {
    for (int event = 0; event < std::ssize(events_); ++event) {
      if (!events_[event].is(tag::kInitial)) order_.push_back(event);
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
      text += fmt::format("    {}: {}", letter(event), describe(execution_, space_, event));
      if (events_[event].is(tag::kRead)) text += ", from " + letter(events_[event].reads_from);
      text += "\n";
    }
    for (const Cell& cell : execution_.cells) {
      Strings writes;
      for (size_t i = 1; i < cell.order.size(); ++i) writes.push_back(letter(cell.order[i]));
      if (writes.size() < 2) continue;
      text += fmt::format("  {} is written in the order {}\n", space_.name_of(cell.address),
                          join(writes, ", "));
    }
    if (cycle.empty()) return text;
    text += (cycle.back().to == cycle[0].from ? "  cycle: " : "  pair: ") + letter(cycle[0].from);
    for (const Edge& edge : cycle) text += fmt::format(" -{}-> {}", edge.name, letter(edge.to));
    return text + "\n";
  }

  [[nodiscard]] std::string text(const Commitment& commitment) const {
    std::string text;
    for (const Commitment::Step& step : commitment.steps) {
      Strings letters;
      for (const int event : step.events) letters.push_back(letter(event));
      text += fmt::format("  commit {}, justified by an execution in which\n", join(letters, ", "));
      std::map<int, Strings> by_thread;
      for (const Actions::Action& action : step.justification->all) {
        by_thread[action.thread].push_back(
            fmt::format("{} {}={}", action.is_write ? "write" : "read",
                        space_.name_of(action.address), spell(space_.value_of(action.value, {}))));
      }
      for (const auto& [thread, actions] : by_thread)
        text += fmt::format("    thread {}: {}\n", thread, join(actions, ", "));
    }
    return text + (commitment.is_whole
                       ? "  commit the rest, whose reads see writes that happen before them\n"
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
      text += fmt::format("    thread {}: {}\n", thread, describe(execution_, space_, *next));
      left.erase(next);
    }
    return text;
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
                          quoted(letter(event) + ": " + describe(execution_, space_, event)));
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
      if (std::none_of(cycle.begin(), cycle.end(), is_it))
        draw(edge, R"(color="#0072b2", fontcolor="#0072b2")");
    }
    for (const Edge& edge : cycle)
      draw(edge, R"(color="#d55e00", fontcolor="#d55e00", penwidth=2.5)");
    return text + "}\n";
  }

  [[nodiscard]] Sketch sketch(const std::string& title, const std::vector<Edge>& cycle) const {
    Sketch sketch{title};
    for (const int event : order_)
      sketch.events.push_back(
          {events_[event].thread, letter(event) + ": " + describe(execution_, space_, event)});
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

  // rf, and the co and fr edges to the next write.
  [[nodiscard]] std::vector<Edge> communication() const {
    std::vector<Edge> edges;
    for (const Cell& cell : execution_.cells) {
      for (size_t i = 0; i < cell.order.size(); ++i) {
        const bool has_next = i + 1 < cell.order.size();
        if (i > 0 && has_next) edges.push_back({cell.order[i], cell.order[i + 1], "co"});
        for (const int read : order_) {
          if (events_[read].reads_from != cell.order[i]) continue;
          if (i > 0) edges.push_back({cell.order[i], read, "rf"});
          if (has_next) edges.push_back({read, cell.order[i + 1], "fr"});
        }
      }
    }
    return edges;
  }

  const Execution& execution_;
  const AddressSpace& space_;
  const std::vector<Event>& events_;
  std::vector<int> order_;
};

Explanation only_words(const std::string& why) { return {"  " + why + "\n", "", {why}}; }

Explanation drawing(const Picture& picture, const Test& test, const std::string& title,
                    const std::vector<Edge>& cycle = {}) {
  return {"  " + title + "\n" + picture.text(cycle),
          picture.graphviz(test.name + ": " + title, cycle), picture.sketch(title, cycle)};
}

std::string title_for(const Finding& finding, const Model& model) {
  const std::string place =
      finding.culprit.where.line == 0 ? "" : " at " + finding.culprit.where.spell();
  switch (finding.kind()) {
    case Finding::Kind::kHang:
      return model.name + " allows this execution, which never ends";
    case Finding::Kind::kAssert:
      return model.name + " allows a failure of the assert" + place;
    case Finding::Kind::kRace:
      return model.name + " allows this execution, which has the race" + place;
    case Finding::Kind::kCrash:
      return model.name + " allows this execution, which crashes" + place;
    case Finding::Kind::kFreed:
      return model.name + " allows this use of freed memory" + place;
    default:
      return model.name + " allows this use of unwritten memory" + place;
  }
}

// Finds the execution to show for a test's condition.
class Explainer {
 public:
  Explainer(const Subject& subject, const Model& model, const Effort& effort)
      : subject_(subject),
        evaluator_(model),
        effort_(effort),
        causality_(Causality::of(subject, model, effort)) {}

  // An allowed execution is looked for first, since pruning makes that search much the smaller.
  Explanation run() {
    const Question& question = subject_.test->question;
    const bool is_plain = question.quantifier != Quantifier::kForall &&
                          question.assertions.empty() && !subject_.test->native;
    for (const bool prunes : {true, false}) {
      // Without pruning there is no end to a large test's executions.
      const Effort effort = prunes ? effort_ : Effort{effort_.seconds / 10, 1, effort_.rounds};
      try {
        Explorer(subject_, evaluator_, effort,
                 {.prunes = prunes, .wanted = is_plain ? &question.condition : nullptr})
            .run([&](const Candidate& candidate) { visit(candidate); });
      } catch (const Shown&) {
        break;
      } catch (const Unknown& unknown) {
        if (passed_ < 0) return only_words("No execution can be shown: " + describe(unknown) + ".");
      }
      if (passed_ == std::ssize(evaluator_.model().axioms)) break;
    }
    if (passed_ >= 0) return best_;
    return only_words(
        "No execution at all ends like that, whatever the model: no write gives those values.");
  }

 private:
  struct Shown {};

  // What the execution ends in, if that is what the test looks for; else "".
  [[nodiscard]] std::string sought_ending(const Candidate& candidate) {
    const Question& question = subject_.test->question;
    if (!candidate.has_ended()) return "";
    const Outcome& outcome = inspector_.outcomes_of(candidate)[0];
    const std::optional<State>& state = outcome.state;
    const bool is_sought =
        state && outcome.is_real &&
        (question.fails_assertion(*state) ||
         question.meets_condition(*state) != (question.quantifier == Quantifier::kForall));
    if (!is_sought) return "";
    return state->empty() ? "this" : question.spell(*state);
  }

  void visit(const Candidate& candidate) {
    const Model& model = evaluator_.model();
    const std::string ending = sought_ending(candidate);
    if (ending.empty()) return;
    evaluator_.start(candidate.execution);
    const Axiom* broken = evaluator_.broken_axiom(true);
    const long passed = broken == nullptr ? std::ssize(model.axioms) : broken - model.axioms.data();
    std::optional<Commitment> commitment;
    if (broken == nullptr && causality_) commitment = causality_->commit(evaluator_);
    const bool is_allowed = broken == nullptr && (!commitment || commitment->is_whole);
    if (passed <= passed_ && !is_allowed) return;
    passed_ = passed;
    std::vector<Edge> cycle;
    std::string title = fmt::format("{} allows {}", model.name, ending);
    if (broken != nullptr) {
      cycle = offending_edges(evaluator_, candidate.execution, *broken);
      title = fmt::format("{} forbids {} by its axiom '{}'", model.name, ending, broken->name);
      const std::string relation = broken->node < 0 ? "" : model.nodes[broken->node].name;
      if (!relation.empty() && broken->property != Property::kEmpty)
        title += ", a cycle in " + relation;
    }
    if (broken == nullptr && !is_allowed)
      title = fmt::format("{} forbids {} by its causality rules", model.name, ending);
    best_ = drawing(Picture(candidate), *subject_.test, title, cycle);
    if (commitment) best_.text += Picture(candidate).text(*commitment);
    if (is_allowed) throw Shown{};
  }

  const Subject& subject_;
  Evaluator evaluator_;
  const Effort& effort_;
  Inspector inspector_{subject_};
  std::optional<Causality> causality_;
  long passed_ = -1;  // axioms, by the best execution so far
  Explanation best_;
};

}  // namespace

Explanation explain(const Decoded& decoded, const Model& model, const Judgement& judgement,
                    Effort effort) {
  if (!decoded.subject) return {};
  const Test& test = *decoded.subject->test;
  const Question& question = test.question;
  effort.rounds = std::max(judgement.rounds, effort.rounds);
  const bool has_condition = question.quantifier != Quantifier::kNone && !question.is_of_assertions;
  const bool is_shown = std::ranges::any_of(
      judgement.found_states(), [&](const State& state) { return question.is_sought(state); });
  Explanation all;
  if (!is_shown && !judgement.is_complete()) {
    if (has_condition)
      all = only_words("None of the executions that were explored ends like that.");
  } else if (!judgement.found_states().empty() && (has_condition || judgement.findings.empty())) {
    const Subject& subject =
        judgement.sought_in != nullptr ? *judgement.sought_in : *decoded.subject;
    all = Explainer(subject, model, effort).run();
  }
  for (const Witnessed& each : judgement.findings) {
    if (!each.execution) continue;
    const AddressSpace space(*each.subject->test, each.subject);
    const Explanation more =
        drawing(Picture(*each.execution, space), test, title_for(each.finding, model));
    all.text += more.text;
    all.graphviz += more.graphviz;
    if (all.sketch.events.empty()) all.sketch = more.sketch;
  }
  return all;
}

std::string interleaving(const Subject& subject, const Model& model, const Script& script,
                         int rounds) {
  struct Done {};
  std::string text;
  Evaluator evaluator(model);
  const Effort effort{.unroll = rounds};
  Inspector inspector(subject);
  const auto visit = [&](const Candidate& candidate) {
    evaluator.start(candidate.execution);
    if (candidate.script() != script || evaluator.broken_axiom(true) != nullptr) return;
    text = Picture(candidate).in_order();
    const std::optional<State>& state = inspector.outcomes_of(candidate)[0].state;
    if (!state || subject.test->question.is_sought(*state)) throw Done{};
  };
  try {
    if (!script.empty())
      Explorer(subject, evaluator, effort,
               {.spinners = Explorer::Spinners::kAll, .script = &script})
          .run(visit);
  } catch (const Done&) {
    return text;
  } catch (const Unknown&) {
    return "";
  }
  return text;
}

}  // namespace fenceline::model
