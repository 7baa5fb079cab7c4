#include "checker/search/causality.h"

#include <algorithm>
#include <bit>
#include <utility>

namespace fenceline::model {
namespace {

constexpr std::string_view kCausalAxiom = "java-causality";
constexpr int kMostActions = 64;

constexpr uint64_t action_bit(int action) { return uint64_t{1} << static_cast<unsigned>(action); }

// Only racy reads and the writes that they see need be committed early: once they are, the
// execution itself justifies the rest. An action has no identity but its thread, kind and variable,
// so each step tries every way of finding the committed ones in a justification.
class Committer {
 public:
  Committer(const Actions& goal, const std::set<Actions>& justifications, bool is_as_printed,
            const Effort& effort)
      : goal_(goal),
        justifications_(justifications),
        is_as_printed_(is_as_printed),
        effort_(effort) {}

  Commitment run() {
    const bool is_whole = extend({});
    return {is_whole, is_whole ? steps_ : furthest_};
  }

 private:
  using Edges = std::set<std::pair<int, int>>;
  using Progress = std::pair<uint64_t, Edges>;  // the committed actions, and the edges of rule 8

  struct Match {
    const Actions* other;
    uint64_t before;  // committed by earlier steps
    Progress now;
    std::vector<int> image;  // by action of the goal; -1 for none yet
  };
  using Next = std::function<bool(const Match&)>;

  bool extend(const Progress& progress) {
    if ((goal_.racy & ~progress.first) == 0) return true;
    if (!tried_.insert(progress).second) return false;
    if (std::popcount(progress.first) > std::popcount(most_)) {
      most_ = progress.first;
      furthest_ = steps_;
    }
    // Rule 6: a justification's racy reads are just the committed ones.
    return std::ranges::any_of(justifications_, [&](const Actions& other) {
      if (std::popcount(other.racy) != std::popcount(progress.first & goal_.racy)) return false;
      effort_.require_time();
      const Match start{&other, progress.first, {0, {}}, std::vector(goal_.all.size(), -1)};
      return find_edges(
          start, progress.second.begin(), progress.second.end(), [&](const Match& match) {
            return find_committed(match, progress.first & ~goal_.racy, progress.first & goal_.racy);
          });
    });
  }

  // Takes `other`'s action for the goal's. Rules 2 and 4 hold of one that is committed.
  bool pair_up(Match match, int action, int other, bool commits, const Next& next) const {
    const Actions::Action& own = goal_.all[action];
    const Actions::Action& twin = match.other->all[other];
    if (own.thread != twin.thread || own.is_write != twin.is_write || own.address != twin.address)
      return false;
    if (match.image[action] != other &&
        (match.image[action] >= 0 || std::count(match.image.begin(), match.image.end(), other) > 0))
      return false;
    if (commits && own.is_write && own.value != twin.value) return false;
    for (uint64_t rest = commits ? match.now.first : 0; rest != 0; rest &= rest - 1) {
      const int each = std::countr_zero(rest);
      if (goal_.precedes(each, action) != match.other->precedes(match.image[each], other) ||
          goal_.precedes(action, each) != match.other->precedes(other, match.image[each]))
        return false;
    }
    match.image[action] = other;
    if (commits) match.now.first |= action_bit(action);
    return next(match);
  }

  bool find_image(const Match& match, int action, bool commits, const Next& next) const {
    for (int other = 0; other < std::ssize(match.other->all); ++other) {
      if (pair_up(match, action, other, commits, next)) return true;
    }
    return false;
  }

  bool find_original(const Match& match, int other, bool commits, const Next& next) const {
    for (int action = 0; action < std::ssize(goal_.all); ++action) {
      if (pair_up(match, action, other, commits, next)) return true;
    }
    return false;
  }

  // Rule 8: synchronisation that an earlier step relied on is still there.
  bool find_edges(const Match& match, Edges::const_iterator edge, Edges::const_iterator end,
                  const Next& next) const {
    if (edge == end) return next(match);
    return find_image(match, edge->first, false, [&](const Match& half) {
      return find_image(half, edge->second, false, [&](Match both) {
        both.now.second.insert(*edge);
        return both.other->precedes(both.image[edge->first], both.image[edge->second]) &&
               find_edges(both, std::next(edge), end, next);
      });
    });
  }

  // Rules 1 and 5.
  bool find_committed(const Match& match, uint64_t writes, uint64_t reads) {
    if (writes != 0) {
      return find_image(match, std::countr_zero(writes), true, [&](const Match& more) {
        return find_committed(more, writes & (writes - 1), reads);
      });
    }
    if (reads == 0) return add_reads(match, goal_.racy & ~match.before) || add_write(match);
    const int read = std::countr_zero(reads);
    return find_image(match, read, true, [&](const Match& more) {
      return more.other->all[more.image[read]].source == more.image[goal_.all[read].source] &&
             find_committed(more, 0, reads & (reads - 1));
    });
  }

  // Rule 7: the write that a read sees is committed first; as printed, also the one that it sees in
  // the justification.
  bool add_reads(const Match& match, uint64_t open) {
    if (open == 0) return match.now.first != match.before && keep_edges(match, 0);
    const int read = std::countr_zero(open);
    const Next rest = [&](const Match& more) { return add_reads(more, open & (open - 1)); };
    const Next with_writes = [&](const Match& more) {
      return find_image(more, goal_.all[read].source, true, [&](const Match& most) {
        const int seen = most.other->all[most.image[read]].source;
        return is_as_printed_ && seen != Actions::kInitial ? find_original(most, seen, true, rest)
                                                           : rest(most);
      });
    };
    return find_image(match, read, true, with_writes) || rest(match);
  }

  // A write that is committed before it is needed may rely on less synchronisation.
  bool add_write(const Match& match) {
    for (uint64_t open = goal_.synchronising.empty() ? 0 : goal_.racy; open != 0;
         open &= open - 1) {
      const int write = goal_.all[std::countr_zero(open)].source;
      if ((match.before & action_bit(write)) == 0 &&
          find_image(match, write, true, [&](const Match& more) { return keep_edges(more, 0); }))
        return true;
    }
    return false;
  }

  bool keep_edges(const Match& match, size_t edge) {
    const uint64_t added = match.now.first & ~match.before;
    if (edge == match.other->synchronising.size()) return take_step(match, added);
    const int release = match.other->synchronising[edge].first;
    const int acquire = match.other->synchronising[edge].second;
    bool is_relied_on = false;
    for (uint64_t rest = added; rest != 0; rest &= rest - 1)
      is_relied_on =
          is_relied_on || match.other->precedes(acquire, match.image[std::countr_zero(rest)]);
    if (!is_relied_on) return keep_edges(match, edge + 1);
    return find_original(match, release, false, [&](const Match& half) {
      return find_original(half, acquire, false, [&](Match both) {
        const auto original = [&](int other) {
          return static_cast<int>(std::find(both.image.begin(), both.image.end(), other) -
                                  both.image.begin());
        };
        both.now.second.emplace(original(release), original(acquire));
        return goal_.precedes(original(release), original(acquire)) && keep_edges(both, edge + 1);
      });
    });
  }

  bool take_step(const Match& match, uint64_t added) {
    steps_.push_back({{}, match.other});
    for (uint64_t part : {added & ~goal_.racy, added & goal_.racy}) {
      for (; part != 0; part &= part - 1)
        steps_.back().events.push_back(goal_.events[std::countr_zero(part)]);
    }
    if (extend(match.now)) return true;
    steps_.pop_back();
    return false;
  }

  const Actions& goal_;
  const std::set<Actions>& justifications_;
  bool is_as_printed_;
  const Effort& effort_;
  std::set<Progress> tried_;
  std::vector<Commitment::Step> steps_, furthest_;
  uint64_t most_ = 0;
};

}  // namespace

std::optional<Causality> Causality::of(const Subject& subject, const Model& model,
                                       const Effort& effort) {
  for (const Axiom& axiom : model.axioms) {
    if (axiom.name.starts_with(kCausalAxiom) && axiom.node != Axiom::kInRest &&
        !model.nodes[axiom.node].is_set)
      return Causality(subject, axiom, effort);
  }
  return std::nullopt;
}

Actions Causality::actions_of(Evaluator& evaluator) const {
  static const Tags ordinary = tag::kPlain | tag_named("RLX");
  const Execution& execution = evaluator.execution();
  const std::vector<Event>& events = execution.events;
  Actions actions;
  std::vector<int>& order = actions.events;
  for (int index = 0; index < execution.size(); ++index) {
    if (!events[index].is(tag::kInitial | tag::kFence)) order.push_back(index);
  }
  if (order.size() > kMostActions) throw Unknown{.reason = Unknown::Reason::kEvents, .number = 64};
  std::stable_sort(order.begin(), order.end(),
                   [&](int a, int b) { return events[a].thread < events[b].thread; });
  const Relation before = evaluator.value(axiom_->node);
  for (const int index : order) {
    const Event& event = events[index];
    const auto source = std::find(order.begin(), order.end(), event.reads_from);
    if (source != order.end() && !before.has(*source, index))
      actions.racy |= action_bit(static_cast<int>(actions.all.size()));
    uint64_t later = 0;
    for (int other = 0; other < std::ssize(order); ++other)
      later |= before.has(index, order[other]) ? action_bit(other) : 0;
    actions.all.push_back(
        {event.thread, event.is(tag::kWrite), execution.cells[event.cell].address, event.value,
         source == order.end() ? Actions::kInitial : static_cast<int>(source - order.begin()),
         later});
  }
  for (int release = 0; release < std::ssize(order); ++release) {
    const Event& event = events[order[release]];
    if (event.is(ordinary) && !event.is(tag::kRmw)) continue;
    uint64_t direct = actions.all[release].later;
    for (uint64_t rest = direct; rest != 0; rest &= rest - 1)
      direct &= ~actions.all[std::countr_zero(rest)].later;
    for (; direct != 0; direct &= direct - 1) {
      if (const int acquire = std::countr_zero(direct); actions.all[acquire].thread != event.thread)
        actions.synchronising.emplace_back(release, acquire);
    }
  }
  return actions;
}

// A justification need not end: a thread may spin in it until its read has been committed.
void Causality::find_justifications(const Model& model) {
  Evaluator evaluator(model);
  Explorer(*subject_, evaluator, *effort_, {.spinners = Explorer::Spinners::kAll})
      .run([&](const Candidate& candidate) {
        evaluator.start(candidate.execution);
        if (evaluator.broken_axiom(true) != nullptr) return;
        justifications_.insert(actions_of(evaluator));
        for (const ThreadRunner& runner : candidate.runners)
          is_bounded_ = is_bounded_ || runner.stop() == ThreadRunner::Stop::kBound;
      });
}

Commitment Causality::commit(Evaluator& evaluator) {
  const std::vector<Event>& events = evaluator.execution().events;
  const Relation before = evaluator.value(axiom_->node);
  bool is_racy = false;
  for (int read = 0; read < std::ssize(events); ++read)
    is_racy =
        is_racy || (events[read].is(tag::kRead) && !before.has(events[read].reads_from, read));
  if (!is_racy) return {true, {}};
  if (justifications_.empty()) find_justifications(evaluator.model());
  return Committer(actions_of(evaluator), justifications_, axiom_->name != kCausalAxiom, *effort_)
      .run();
}

}  // namespace fenceline::model
