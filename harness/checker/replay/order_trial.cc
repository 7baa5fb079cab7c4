#include "checker/replay/order_trial.h"

#include <set>

#include "checker/replay/accesses.h"

namespace fenceline::replay {
namespace {

struct OrderMark {
  int slot = 0;
  SlotKind kind = SlotKind::kLoad;
  Order written = Order::kPlain;
  int origin = 0;
  uintptr_t address = 0;
};

// Some marks are of what turns out to be no access, so the oldest give way.
constexpr int kMostMarks = 12;
std::array<std::array<OrderMark, kMostMarks>, trust::kMostThreads> marks;
// By thread and event: the run in which it was a marked access, and its slot.
std::array<std::vector<std::pair<uint64_t, int>>, trust::kMostThreads> event_slots;

void note_use(const SlotUse& use) {
  static std::set<SlotUse> sent;
  if (sent.insert(use).second) send({.uses = {use}});
}

Order tried_order(const OrderMark& mark) {
  if (!running->is_scaffolding && request.run.mode <= ScenarioRun::Mode::kAtOnce)
    note_use({mark.slot, mark.origin, mark.written});
  const auto order_in = [](const std::vector<Order>& orders, size_t index) {
    return index < orders.size() ? orders[index] : Order::kPlain;
  };
  Order order = order_in(request.orders.by_slot, mark.slot);
  if (order == Order::kPlain) order = order_in(request.orders.by_origin, mark.origin);
  return order == Order::kPlain ? mark.written : order;
}

std::optional<OrderMark> take_mark(const auto& fits) {
  OrderMark* const own = marks[running->id].data();
  for (int i = running->order_marks; i-- > 0;) {
    if (!fits(own[i])) continue;
    const OrderMark mark = own[i];
    std::copy(own + i + 1, own + running->order_marks--, own + i);
    return mark;
  }
  return std::nullopt;
}

SlotKind kind_of(trust::Action action) {
  using enum trust::Action;
  if (action == kCompareExchange || action == kWeakCompareExchange) return SlotKind::kCas;
  return action == kLoad    ? SlotKind::kLoad
         : action == kStore ? SlotKind::kStore
                            : SlotKind::kUpdate;
}

// Coherence keeps a read from a later write, if it happens before another access that leads there.
bool is_kept_from(const Event& read, const Event& write) {
  const auto is_between = [&](const Event* other) {
    return other != &read && other->index >= 0 && other->is_in(write.prefix) &&
           read.is_in(other->hb);
  };
  return std::ranges::any_of(write.location->writes, is_between) ||
         std::ranges::any_of(write.location->reads, is_between);
}

}  // namespace

void push_mark(int mark, Order written, int origin, uintptr_t address) {
  const OrderMark fresh{mark / kSlotKinds, static_cast<SlotKind>(mark % kSlotKinds), written,
                        origin, address};
  // The user's own function may have an atomic's name, and pass the order on.
  if (origin != 0)
    take_mark(
        [&](const OrderMark& each) { return each.origin == origin && each.kind == fresh.kind; });
  auto& own = marks[running->id];
  if (running->order_marks == kMostMarks) {
    std::shift_left(own.begin(), own.end(), 1);
    --running->order_marks;
  }
  own[running->order_marks++] = fresh;
}

void apply_mark(uintptr_t address, Access& access) {
  settle();
  const SlotKind kind = kind_of(access.action);
  const std::optional<OrderMark> mark = take_mark([&](const OrderMark& each) {
    return each.kind == kind &&
           (each.address == 0 || (each.address == address && access.order == Order::kSeqCst));
  });
  if (!mark) return;
  access.order = access.failure = tried_order(*mark);
  if (kind == SlotKind::kCas) {
    const auto second = take_mark([&](const OrderMark& each) {
      return each.slot == mark->slot + 1 && each.kind == SlotKind::kFailure;
    });
    access.failure = tried_order(second.value_or(
        OrderMark{mark->slot + 1, SlotKind::kFailure, order_on_failure(mark->written)}));
  }
  auto& slots = event_slots[running->id];
  if (std::ssize(slots) <= running->done) slots.resize(running->done + 1);
  slots[running->done] = {run_number, mark->slot};
}

Order order_of_fence(int mark, Order written, int origin) {
  return tried_order({mark / kSlotKinds, SlotKind::kFence, written, origin});
}

void note_possible_load_buffering() {
  for (const Event* write : graph().added()) {
    if (!write->is_write()) continue;
    for (const Event* read : write->location->reads) {
      if (!read->is_in(write->prefix) || read->is_in(write->hb) || is_kept_from(*read, *write))
        continue;
      const auto& slots = event_slots[read->thread];
      const bool is_marked =
          read->index < std::ssize(slots) && slots[read->index].first == run_number;
      note_use({.slot = is_marked ? slots[read->index].second : SlotUse::kUnmarked,
                .may_be_buffered = true});
    }
  }
}

}  // namespace fenceline::replay
