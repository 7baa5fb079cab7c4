#include "codegen/kernel/plan.h"

#include <algorithm>

namespace fenceline {
namespace {

// A boundary between lines on every machine, whether they are 64 bytes or 128.
constexpr int kLineBoundary = 128;
// A step takes microseconds, and a litmus test's races are near its start.
constexpr size_t kMostSteps = 24;

int rounded_up(int bytes, int unit) { return (bytes + unit - 1) / unit * unit; }

void add_place(runtime::Plan& plan, const Location& location, int offset) {
  plan.places.push_back({location.name, static_cast<int>(plan.areas.size()) - 1, offset,
                         location.type, location.initial});
}

// `gap` keeps an address just past it from being the next location's.
void add_location(runtime::Plan& plan, const Location& location, int gap) {
  const int alignment = location.alignment();
  plan.areas.push_back({location.name, rounded_up(location.bytes() + gap, alignment), alignment});
  add_place(plan, location, 0);
}

void add_group(runtime::Plan& plan, const Test& test, const Group& group) {
  const std::vector<int> offsets = test.offsets_in(group);
  const std::string& name = group.locations[0];
  int start = 0;
  if (group.kind == Group::Kind::kStraddle) {
    plan.areas.push_back({name, 2 * kLineBoundary, kLineBoundary});
    start = kLineBoundary - offsets.back() / 2;
  } else {
    const int bytes = group.kind == Group::Kind::kLine ? 64 : 8;
    plan.areas.push_back({name, bytes, bytes});
  }
  for (size_t i = 0; i < group.locations.size(); ++i) {
    add_place(plan, *test.find_location(group.locations[i]), start + offsets[i]);
  }
}

// An address just past one location must not be mistaken for the next.
bool may_show_addresses(const Test& test, const Lowered& lowered) {
  for (const MachineThread& thread : lowered.threads) {
    for (const RegisterUse& use : thread.registers) {
      if (use.initial.is_address() && thread.gives(use.reg)) return true;
    }
  }
  return !test.escaping_locations().empty();
}

// Each observable gets an equal part of the key. That decides only how fast it is counted.
void add_columns(runtime::Plan& plan, const Test& test) {
  const int count = static_cast<int>(test.question.observed.size());
  int used = 0;
  for (const Observable& item : test.question.observed) {
    const int left = count - static_cast<int>(plan.columns.size());
    // With three bits each, two registers share a plane.
    const bool is_in_memory = !item.is_register() || item.is_lane();
    const int most = !is_in_memory && count > 2 ? 3 : runtime::kCodeBits;
    const int bits = std::min((runtime::kKeyBits - used + left - 1) / left, most);
    if (plan.planes.empty() || is_in_memory || plan.planes.back().thread != item.thread ||
        used + bits - plan.planes.back().shift > runtime::kCodeBits) {
      plan.planes.push_back({is_in_memory ? Observable::kMemory : item.thread, used});
    }
    runtime::Column column{static_cast<int>(plan.planes.size()) - 1,
                           used - plan.planes.back().shift, bits};
    used += bits;
    if (is_in_memory) {
      const runtime::Place& place = place_named(plan, item.whole_label());
      column.area = place.area;
      column.offset = place.offset + std::max(item.index, 0) * place.type.bytes;
      // Assembly may keep an address in a location that was never declared wide enough.
      const bool has_own_word =
          !item.is_lane() && test.has_own_word(*test.find_location(item.name));
      column.bytes = has_own_word && test.is_assembly() ? 8 : place.type.bytes;
    }
    plan.columns.push_back(column);
  }
}

}  // namespace

const runtime::Place& place_named(const runtime::Plan& plan, const std::string& location) {
  return *std::ranges::find_if(plan.places,
                               [&](const runtime::Place& place) { return place.name == location; });
}

runtime::Plan make_plan(const Test& test, const Lowered& lowered) {
  runtime::Plan plan;
  plan.threads = test.racing_threads();
  plan.may_wait = lowered.may_wait;
  plan.question = test.question;
  plan.vector_bytes = test.vector_bytes;
  for (const MachineThread& thread : lowered.threads) {
    if (!lowered.table->basic.contains("single_step")) break;
    // One more for the jump to the first instruction.
    const size_t steps = thread.before.size() + thread.code.size() + 1;
    plan.steps.push_back(static_cast<int>(std::min(steps, kMostSteps)));
  }
  for (const Group& group : test.groups) add_group(plan, test, group);
  const int gap = may_show_addresses(test, lowered) ? 8 : 0;
  for (const Location& location : test.locations) {
    if (!test.is_grouped(location.name)) add_location(plan, location, gap);
  }
  for (const MachineThread& thread : lowered.threads) {
    for (const Location& vector : thread.vectors) add_location(plan, vector, 0);
  }
  if (lowered.rcu_counters) add_location(plan, *lowered.rcu_counters, 0);
  plan.has_heavy_fence = test.has_grace_period() || test.has_order(Order::kHeavy);
  add_columns(plan, test);
  return plan;
}

}  // namespace fenceline
