#include "checker/schedules/witness.h"

#include <algorithm>
#include <bit>
#include <optional>

namespace fenceline {
namespace {

using model::Event;
using runtime::Schedule;
using runtime::Touch;

// A set of events, one bit each.
using Events = uint64_t;

constexpr Events only(int event) { return Events{1} << static_cast<unsigned>(event); }

template <typename Visit>
void for_each(Events events, const Visit& visit) {
  for (; events != 0; events &= events - 1) visit(std::countr_zero(events));
}

class Witness {
 public:
  Witness(const model::Execution& execution, const runtime::Plan& plan,
          const std::vector<int>& line_of)
      : execution_(execution),
        plan_(plan),
        line_of_(line_of),
        events_of_(plan.threads),
        later_(execution.size()) {
    for (int index = 0; index < execution.size(); ++index) {
      if (event(index).thread != Event::kNone) events_of_[event(index).thread] |= only(index);
    }
    for (const model::Cell& cell : execution.cells) note_communication(cell);
  }

  [[nodiscard]] std::optional<Direction> in_turn() const {
    const std::optional<std::vector<int>> order = sorted(Schedule::kNone);
    if (!order) return std::nullopt;
    return Direction{Direction::Cost::kInTurn, {{}, *order}};
  }

  [[nodiscard]] std::optional<Direction> interrupting() const {
    constexpr int kMostThreads = 6;  // every order of them is tried
    std::optional<Nest> best;
    Nest start;
    for (const Events events : events_of_) start.left |= events;
    if (plan_.threads <= kMostThreads && !plan_.steps.empty()) nest(start, best);
    if (!best) return std::nullopt;
    return Direction{Direction::Cost::kInterrupts, {{}, best->started, best->depths}};
  }

  [[nodiscard]] std::optional<Direction> holding(int held, bool is_forbidden) const {
    const std::optional<std::vector<int>> order = sorted(held);
    if (!order) return std::nullopt;
    const Events own = events_of_[held];
    // For each other thread, all the events that it must come before, by way of any but `held`.
    std::vector<Events> precedes(parts());
    for (const int thread : std::vector(order->rbegin(), order->rend()))
      precedes[thread] = beyond(after(events_of_[thread]), precedes);

    // Where other threads come between two of its events, the first is quick and the second slow.
    Events quick = 0;
    Events slow = 0;
    for_each(own, [&](int index) {
      const Events follow = beyond(later_[index], precedes) & own;
      if (follow != 0) quick |= only(index);
      slow |= follow;
    });
    if ((quick & slow) != 0) return std::nullopt;
    const bool holds_stores =
        is_forbidden ? has_load_passing_store(quick, slow) : store_buffer_will_do(own, quick, slow);
    slow |= own & ~quick & having(model::tag::kWrite);
    quick = own & ~slow;

    Schedule schedule{.state = {}, .held = held, .holds_stores = holds_stores};
    if (split_ != Schedule::kNone)
      return holds_stores ? std::optional(around_split(schedule, *order, precedes)) : std::nullopt;
    const Events after_slow = beyond(after(slow), precedes);
    for (const int thread : *order) {
      if ((precedes[thread] & quick) != 0) {
        schedule.before.push_back(thread);
      } else {
        ((after_slow & events_of_[thread]) != 0 ? schedule.after : schedule.during)
            .push_back(thread);
      }
    }
    place_lines(schedule, slow);
    return Direction{holds_stores ? Direction::Cost::kStoreBuffer : Direction::Cost::kCacheMiss,
                     schedule};
  }

  // The same, but the events of a thread from `first` on count as one more thread.
  [[nodiscard]] Witness split_at(int thread, int first) const {
    Witness other = *this;
    const Events rest = events_of_[thread] & ~(only(first) - 1);
    other.split_ = thread;
    other.events_of_[thread] &= ~rest;
    other.events_of_.push_back(rest);
    for_each(other.events_of_[thread], [&](int index) { other.later_[index] |= rest; });
    return other;
  }

  // The accesses of a thread that follow another of its accesses.
  [[nodiscard]] Events later_accesses(int thread) const {
    const Events accesses = events_of_[thread] & having(model::tag::kRead | model::tag::kWrite);
    return accesses & (accesses - 1);
  }

 private:
  [[nodiscard]] int parts() const { return static_cast<int>(events_of_.size()); }

  // An interrupt takes longer than stores can easily be held, so as little as possible runs while
  // they are.
  [[nodiscard]] Direction around_split(Schedule schedule, const std::vector<int>& order,
                                       const std::vector<Events>& precedes) const {
    const Events own = events_of_[schedule.held];
    const Events follow = beyond(after(own), precedes);
    Direction::Cost cost = Direction::Cost::kSplit;
    for (const int part : order) {
      const int thread = part < plan_.threads ? part : split_;
      if ((follow & events_of_[part]) == 0) {
        schedule.before.push_back(thread);
      } else if ((precedes[part] & own) == 0) {
        schedule.after.push_back(thread);
      } else {
        schedule.during.push_back(thread);
        if (part == split_) cost = Direction::Cost::kLongSplit;
      }
    }
    schedule.split = split_;
    schedule.touches.resize(plan_.threads * plan_.steered_lines().size());
    return {cost, schedule};
  }

  // Threads that interrupt each other on one CPU, part of the way through the execution.
  struct Nest {
    Events left = 0;
    std::vector<int> running;  // the last has interrupted the others
    std::vector<int> started, depths;
    int interrupts = 0;
  };

  // Runs the innermost thread until its next event has to wait, and then tries each new thread.
  void nest(Nest now, std::optional<Nest>& best) const {
    while (!now.running.empty()) {
      const Events own = now.left & events_of_[now.running.back()];
      const Events next = own & -own;
      if ((next & after(now.left)) != 0) break;
      now.left &= ~next;
      if (next == 0) now.running.pop_back();
    }
    if (best && best->interrupts <= now.interrupts) return;
    if (now.running.empty() && std::ssize(now.started) == plan_.threads) best = now;
    for (int thread = 0; thread < plan_.threads; ++thread) {
      if (std::count(now.started.begin(), now.started.end(), thread) > 0) continue;
      Nest inner = now;
      inner.interrupts += now.running.empty() ? 0 : 1;
      inner.depths.push_back(static_cast<int>(now.running.size()));
      inner.started.push_back(thread);
      inner.running.push_back(thread);
      nest(std::move(inner), best);
    }
  }

  [[nodiscard]] const Event& event(int index) const { return execution_.events[index]; }

  [[nodiscard]] Events having(Tags tags) const {
    Events found = 0;
    for (int index = 0; index < execution_.size(); ++index)
      found |= event(index).is(tags) ? only(index) : 0;
    return found;
  }

  // co, rf and fr, between threads.
  void note_communication(const model::Cell& cell) {
    Events overwriting = 0;
    Events touched = 0;
    for (const int write : std::vector(cell.order.rbegin(), cell.order.rend())) {
      later_[write] |= overwriting;
      for (int read = 0; read < execution_.size(); ++read) {
        if (event(read).reads_from != write) continue;
        later_[write] |= only(read);
        later_[read] |= overwriting;
        touched |= only(read);
      }
      overwriting |= only(write);
    }
    for_each(touched | overwriting, [&](int index) {
      if (event(index).thread != Event::kNone) later_[index] &= ~events_of_[event(index).thread];
    });
  }

  [[nodiscard]] Events after(Events events) const {
    Events found = 0;
    for_each(events, [&](int index) { found |= later_[index]; });
    return found;
  }

  // The events, and whatever their threads precede.
  [[nodiscard]] Events beyond(Events events, const std::vector<Events>& precedes) const {
    Events found = events;
    for (int thread = 0; thread < parts(); ++thread) {
      if ((events & events_of_[thread]) != 0) found |= precedes[thread];
    }
    return found;
  }

  // All the threads but one, each before those that it must precede; nothing if they form a cycle.
  [[nodiscard]] std::optional<std::vector<int>> sorted(int left_out) const {
    std::vector<int> left;
    std::vector<int> order;
    for (int thread = 0; thread < parts(); ++thread) {
      if (thread != left_out) left.push_back(thread);
    }
    while (!left.empty()) {
      Events blocked = 0;
      for (const int thread : left) blocked |= after(events_of_[thread]);
      const size_t placed = order.size();
      std::erase_if(left, [&](int thread) {
        const bool is_free = (blocked & events_of_[thread]) == 0;
        if (is_free) order.push_back(thread);
        return is_free;
      });
      if (order.size() == placed) return std::nullopt;
    }
    return order;
  }

  // Whatever lies between them is taken to be the fence that a faulty machine drops.
  [[nodiscard]] bool has_load_passing_store(Events quick, Events slow) const {
    const Events loads = quick & having(model::tag::kRead);
    return loads != 0 && (slow & having(model::tag::kWrite) & (std::bit_floor(loads) - 1)) != 0;
  }

  // Whether quick loads are to pass slow stores, with no fence or update that would wait for those.
  [[nodiscard]] bool store_buffer_will_do(Events own, Events quick, Events slow) const {
    const Events writes = having(model::tag::kWrite);
    if (quick == 0 || (quick & writes) != 0 || (slow & ~writes) != 0) return false;
    const Events up_to_last_quick = std::bit_floor(quick) * 2 - 1;
    return (own & up_to_last_quick &
            having(model::tag::kFence | model::tag::kRmw | model::tag::kExclusive)) == 0;
  }

  // What is to be quick finds its line in the cache, and what is to be slow does not. The held
  // thread's quick accesses come first, so a line that both CPUs want goes to it.
  void place_lines(Schedule& schedule, Events slow) const {
    const size_t lines = plan_.steered_lines().size();
    schedule.touches.resize(plan_.threads * lines);
    const auto line_of = [&](int index) { return line_of_[event(index).cell]; };
    Events accesses = 0;
    for_each(having(model::tag::kRead | model::tag::kWrite),
             [&](int index) { accesses |= line_of(index) >= 0 ? only(index) : 0; });
    std::vector<Touch> claimed(lines);
    const auto bring = [&](int index) {
      const Touch wanted = event(index).is(model::tag::kWrite) ? Touch::kOwn : Touch::kPrefetch;
      const bool is_held = event(index).thread == schedule.held;
      Touch& claim = claimed[line_of(index)];
      Touch& touch = schedule.touches[event(index).thread * lines + line_of(index)];
      if (is_held) claim = std::max(claim, wanted);
      if (is_held || claim == Touch::kNone) touch = std::max(touch, wanted);
    };
    for_each(events_of_[schedule.held] & accesses & ~slow, bring);
    for (const int thread : schedule.during) for_each(events_of_[thread] & accesses, bring);

    // A load can pass an access whose address is late, but no CPU lets a store do so.
    const Events quick_stores = events_of_[schedule.held] & having(model::tag::kWrite) & ~slow;
    for_each(slow & accesses, [&](int index) {
      Touch& touch = schedule.touches[schedule.held * lines + line_of(index)];
      if (touch == Touch::kNone && quick_stores <= only(index)) touch = Touch::kLate;
    });
  }

  const model::Execution& execution_;
  const runtime::Plan& plan_;
  const std::vector<int>& line_of_;
  int split_ = Schedule::kNone;
  std::vector<Events> events_of_;  // by thread, and last for the rest of a split one
  std::vector<Events> later_;      // by event: other threads' events that must come after it
};

}  // namespace

bool can_run_in_turn(const model::Execution& execution, const runtime::Plan& plan) {
  return execution.size() <= kMostDirectedEvents && Witness(execution, plan, {}).in_turn();
}

std::vector<Direction> directions_for(const model::Execution& execution, const runtime::Plan& plan,
                                      const std::vector<int>& line_of, bool is_forbidden) {
  if (execution.size() > kMostDirectedEvents) return {};
  const Witness witness(execution, plan, line_of);
  if (std::optional<Direction> direction = witness.in_turn()) return {*direction};
  if (std::optional<Direction> direction = witness.interrupting()) return {*direction};
  std::vector<Direction> found;
  for (int thread = 0; thread < plan.threads; ++thread) {
    if (std::optional<Direction> direction = witness.holding(thread, is_forbidden))
      found.push_back(*direction);
  }
  const auto holds_stores = [](const Direction& each) { return each.schedule.holds_stores; };
  if (is_forbidden || plan.steps.empty() || std::ranges::any_of(found, holds_stores)) return found;
  for (int split = 0; split < plan.threads; ++split) {
    for_each(witness.later_accesses(split), [&](int first) {
      const Witness parted = witness.split_at(split, first);
      for (int held = 0; held < plan.threads; ++held) {
        if (auto direction = held == split ? std::nullopt : parted.holding(held, false))
          found.push_back(*direction);
      }
    });
  }
  return found;
}

}  // namespace fenceline
