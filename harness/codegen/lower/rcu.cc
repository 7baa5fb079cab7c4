#include "codegen/lower/rcu.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "ir/srcu_indices.h"

namespace fenceline {
namespace {

Order order_of(const Step& step) { return step.access() ? step.access()->order : Order::kRaw; }

long count_of(Order order, const std::vector<Step>& steps) {
  return std::ranges::count(steps, order, order_of);
}

bool is_grace_period(const Step& step) {
  return step.is(Order::kRcuSync) || step.is(Order::kSrcuSync);
}

Step fence_step(Order order, Position where) {
  return {step::Access{Operation::kFence, order}, {}, kNoRegister, where};
}

// The words of kRcuReaders. Each srcu_lock has the one of its number, and after those each thread
// has one for RCU.
//
// Where a section may be handed on, two threads would update one word at once. So, as in the
// kernel, an srcu_lock's word then only counts entries, and each thread counts its exits in a row
// of its own.
struct Counters {
  std::vector<Operand> domains;  // of the srcu_locks
  std::vector<int> rcu_threads;
  std::vector<int> unlocking_threads;  // that have an srcu_unlock
  bool are_handed_on = false;          // some srcu_unlock has only its index to go by
  int64_t threads = 0;

  // A power of two, so that a mask keeps a wrong index among them.
  [[nodiscard]] int64_t for_srcu() const {
    return domains.empty() ? 0 : std::bit_ceil(domains.size());
  }
  // A row has a word for each srcu_lock, and then one that says that the thread has ended.
  [[nodiscard]] int64_t exits_of(int64_t thread) const {
    return for_srcu() + threads + (are_handed_on ? thread * (for_srcu() + 1) : 0);
  }
  [[nodiscard]] int64_t end_of(int thread) const { return exits_of(thread) + for_srcu(); }
};

class RcuWriter {
 public:
  RcuWriter(const Counters& counters, Routine& routine, int thread)
      : counters_(counters), routine_(routine), thread_(thread) {}

  void run() {
    unlocks_left_ = count_of(Order::kSrcuUnlock, routine_.steps);
    const bool tells_its_end = counters_.are_handed_on && unlocks_left_ > 0;
    for (Step& step : std::exchange(routine_.steps, {})) {
      where_ = step.where;
      unlocks_left_ -= step.is(Order::kSrcuUnlock) ? 1 : 0;
      if (!is_rcu(order_of(step))) {
        routine_.steps.push_back(std::move(step));
      } else if (is_grace_period(step)) {
        wait_for_readers(step);
      } else {
        count(step);
      }
    }
    if (tells_its_end) store(address_of(number(counters_.end_of(thread_))), number(1));
  }

 private:
  static Operand number(int64_t value) { return {.constant = {value}}; }

  // For a value, an address, how deep the thread is in RCU's sections, and a sum.
  Operand scratch(size_t which) {
    while (scratch_.size() <= which) {
      scratch_.push_back(static_cast<int>(routine_.registers.size()));
      routine_.registers.emplace_back();
    }
    return {scratch_[which]};
  }

  void add(Step step) {
    step.where = where_;
    routine_.steps.push_back(std::move(step));
  }

  Operand compute(const Operand& into, Op op, const Operand& left, const Operand& right) {
    add({op, {left, right}, into.reg});
    return into;
  }

  Operand address_of(const Operand& index, int64_t row = 0) {
    Operand base{.constant = {0, kRcuReaders}};
    if (index.is_number()) {
      const int64_t word = row + index.constant.number;
      return word == 0 ? base : compute(scratch(1), Op::kAdd, base, number(8 * word));
    }
    const Operand word = compute(scratch(1), Op::kAnd, index, number(counters_.for_srcu() - 1));
    if (row != 0) compute(word, Op::kAdd, word, number(row));
    return compute(word, Op::kAdd, compute(word, Op::kShl, word, number(3)), base);
  }

  void store(const Operand& address, const Operand& value) {
    add({step::Access{Operation::kStore}, {address, value}});
  }

  Operand load(const Operand& address) {
    add({step::Access{}, {address}, scratch(0).reg});
    return scratch(0);
  }

  // No fence, and no locked instruction.
  void count(const Step& step) {
    const bool is_srcu = order_of(step) >= Order::kSrcuLock;
    if (is_srcu && counters_.domains.empty()) return;
    Operand index = is_srcu ? step.in[2] : number(counters_.for_srcu() + thread_);
    if (index == number(kSectionByIndex)) index = step.in[1];
    if (is_srcu && index.is_number()) index.constant.number &= counters_.for_srcu() - 1;
    const bool enters = step.is(Order::kRcuLock) || step.is(Order::kSrcuLock);
    const bool counts_apart = is_srcu && counters_.are_handed_on;
    const Operand address =
        address_of(index, counts_apart && !enters ? counters_.exits_of(thread_) : 0);
    Operand value = number(enters ? 1 : 0);
    if (!is_srcu) value = compute(scratch(2), enters ? Op::kAdd : Op::kSub, scratch(2), number(1));
    if (counts_apart) value = compute(scratch(0), Op::kAdd, load(address), number(1));
    store(address, value);
    if (step.result != kNoRegister) add({step::Move{}, {step.in[1]}, step.result});
  }

  // After the first fence, a reader has either been counted or will see all that came before. The
  // second completes the accesses of those that have left.
  void wait_for_readers(const Step& step) {
    add(fence_step(Order::kHeavy, where_));
    if (step.is(Order::kRcuSync)) {
      for (const int thread : counters_.rcu_threads) wait_for(counters_.for_srcu() + thread);
    }
    for (size_t i = 0; step.is(Order::kSrcuSync) && i < counters_.domains.size(); ++i) {
      const Operand& domain = counters_.domains[i];
      if (!domain.is_register() && !step.in[0].is_register() && domain != step.in[0]) continue;
      counters_.are_handed_on ? wait_for_exits(static_cast<int64_t>(i))
                              : wait_for(static_cast<int64_t>(i));
    }
    add(fence_step(Order::kHeavy, where_));
  }

  void wait_for(int64_t counter) {
    const Operand address = address_of(number(counter));
    const int again = routine_.labels++;
    add({step::Label{again}});
    add({step::Branch{Op::kGt, again}, {load(address)}});
  }

  // Exits are read before entries, with a fence between, so that none is seen without its entry.
  // A section whose index went astray is never ended, as in an iteration that a filter will drop.
  // So the wait also ends once every thread that could end it has ended itself.
  void wait_for_exits(int64_t section) {
    const int again = routine_.labels++;
    const int done = routine_.labels++;
    const Operand sum = scratch(3);
    const auto add_up = [&](const auto& word_of) {
      add({step::Move{}, {number(0)}, sum.reg});
      for (const int thread : counters_.unlocking_threads)
        compute(sum, Op::kAdd, sum, load(address_of(number(word_of(thread)))));
    };
    add({step::Label{again}});
    if (unlocks_left_ == 0) {
      add_up([&](int thread) { return counters_.end_of(thread); });
      const auto others = std::ranges::count_if(counters_.unlocking_threads,
                                                [&](int each) { return each != thread_; });
      add({step::Branch{Op::kEq, done}, {sum, number(others)}});
    }
    add_up([&](int thread) { return counters_.exits_of(thread) + section; });
    add(fence_step(Order::kHeavy, where_));
    add({step::Branch{Op::kGt, again}, {load(address_of(number(section))), sum}});
    add({step::Label{done}});
  }

  const Counters& counters_;
  Routine& routine_;
  int thread_;
  long unlocks_left_ = 0;  // the srcu_unlocks that come later in the thread's text
  std::vector<int> scratch_;
  Position where_;
};

}  // namespace

Location implement_rcu(std::vector<Routine>& routines) {
  Counters counters;
  counters.threads = std::ssize(routines);
  for (int thread = 0; thread < std::ssize(routines); ++thread) {
    const auto has = [&](Order order) { return count_of(order, routines[thread].steps) > 0; };
    if (has(Order::kRcuLock)) counters.rcu_threads.push_back(thread);
    if (has(Order::kSrcuUnlock)) counters.unlocking_threads.push_back(thread);
    for (const Step& step : routines[thread].steps) {
      if (step.is(Order::kSrcuLock)) counters.domains.push_back(step.in[0]);
      if (step.is(Order::kSrcuUnlock) && step.in[2].constant.number == kSectionByIndex)
        counters.are_handed_on = true;
    }
  }
  for (int thread = 0; thread < std::ssize(routines); ++thread)
    RcuWriter(counters, routines[thread], thread).run();
  return {kRcuReaders, {}, std::vector<Value>(counters.exits_of(counters.threads)), true};
}

void fence_grace_periods(Routine& routine) {
  for (const Step& step : std::exchange(routine.steps, {})) {
    if (is_grace_period(step)) routine.steps.push_back(fence_step(Order::kSeqCst, step.where));
    routine.steps.push_back(step);
    if (is_grace_period(step)) routine.steps.push_back(fence_step(Order::kSeqCst, step.where));
  }
}

void asymmetric_fences_as_rcu(Routine& routine) {
  for (Step& step : std::exchange(routine.steps, {})) {
    if (step.is(Order::kLight)) routine.steps.push_back(fence_step(Order::kRcuLock, step.where));
    if (is_asymmetric(order_of(step)))
      step = fence_step(step.is(Order::kLight) ? Order::kRcuUnlock : Order::kRcuSync, step.where);
    routine.steps.push_back(std::move(step));
  }
}

void remove_rcu(Routine& routine) {
  for (Step& step : routine.steps) {
    if (!is_rcu(order_of(step))) continue;
    step = step.result == kNoRegister ? fence_step(Order::kCompiler, step.where)
                                      : Step{step::Move{}, {step.in[1]}, step.result, step.where};
  }
}

}  // namespace fenceline
