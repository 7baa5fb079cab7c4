#include "checker/search/flow.h"

#include <algorithm>
#include <tuple>
#include <utility>

namespace fenceline::model {
namespace {

constexpr size_t kMostValues = 24;

// Two registers with the same origin hold the same value, so that r - r is 0. Origin 0 is none.
struct Held {
  Values values;
  uint64_t origin = 0;
};

using Registers = std::vector<Held>;

class FlowTracer {
 public:
  FlowTracer(const Subject& subject, const AddressSpace& space)
      : subject_(subject), test_(*subject.test), space_(space), sizes_(test_.locations.size()) {
    flow_.uses.resize(test_.locations.size());
    flow_.finals.resize(test_.question.observed.size());
    for (const Location& location : test_.locations) {
      Values& values = initial_.emplace_back();
      for (const Value& value : location.initial) values.add(only(space.word_of(value)));
    }
  }

  // A value passes through each write at most once, unless that is in a loop.
  Flow run(std::optional<int64_t> seed) {
    size_t rounds = 1;
    bool has_loop = false;
    for (const SubjectThread& thread : subject_.threads) {
      has_loop = has_loop || thread.routine.has_loop();
      for (const Step& step : thread.routine.steps) rounds += step.writes() ? 1 : 0;
    }
    memory_ = initial_;
    for (size_t i = 0; seed && i < memory_.size(); ++i) memory_[i].add(only(*seed));
    for (size_t round = 1;; ++round) {
      const Locations was_mixed = mixed_;
      written_ = initial_;
      for (size_t thread = 0; thread < subject_.threads.size(); ++thread)
        trace(static_cast<int>(thread));
      if (round >= rounds && !has_loop && was_mixed == mixed_) break;
      if (seed && round < rounds) {
        memory_ = written_;
        continue;
      }
      bool has_grown = was_mixed != mixed_;
      for (size_t i = 0; i < memory_.size(); ++i) has_grown |= memory_[i].add(written_[i]);
      if (!has_grown) break;
    }
    observe_memory();
    return std::move(flow_);
  }

 private:
  [[nodiscard]] Values only(int64_t word) const {
    Values values{{word}};
    if (const int location = space_.location_of(word); location >= 0) values.targets.set(location);
    return values;
  }
  static Values truth(const Locations& sources) { return {{0, 1}, false, {}, sources}; }
  static Values anything(const Values& a, const Values& b = {}) {
    return {{}, true, a.targets | b.targets, a.sources | b.sources};
  }

  template <typename Apply>
  [[nodiscard]] Values combined(const Values& a, const Values& b, bool are_same,
                                const Apply& apply) const {
    if (a.is_any || b.is_any) return anything(a, b);
    Values result{.sources = a.sources | b.sources};
    for (const int64_t left : a.known) {
      for (const int64_t right : b.known) {
        const std::optional<int64_t> value =
            are_same && left != right ? std::nullopt : apply(left, right);
        if (value) result.add(only(*value));
      }
    }
    return result;
  }

  [[nodiscard]] Values narrowed(const Values& values, Type type) const {
    if (type.bytes == 8) return values;
    if (values.targets.any()) return anything(values);
    return combined(values, values, true,
                    [&](int64_t word, int64_t) { return std::optional(type.wrap(word)); });
  }

  [[nodiscard]] Values computed(Op op, const Held& a, const Held& b) const {
    const bool are_same = a.origin != 0 && a.origin == b.origin;
    if (are_same && (op == Op::kSub || op == Op::kXor)) return {{0}};
    const bool has_addresses = (a.values.targets | b.values.targets).any();
    if (is_comparison(op) && (a.values.is_any || b.values.is_any || has_addresses))
      return truth(a.values.sources | b.values.sources);
    if (has_addresses && op != Op::kAdd && op != Op::kSub) return anything(a.values, b.values);
    return combined(a.values, b.values, are_same,
                    [&](int64_t x, int64_t y) { return apply(op, x, y); });
  }

  // A location's values are known only while it is accessed an element at a time.
  void note_size(size_t location, int bytes, const Values& address) {
    const Location& place = test_.locations[location];
    const auto is_odd = [&](int64_t word) {
      const int64_t offset = word - AddressSpace::start_of(static_cast<int>(location));
      return space_.location_of(word) == static_cast<int>(location) &&
             offset % place.type.bytes != 0;
    };
    const bool is_plain =
        bytes == place.type.bytes || (!place.is_array && place.initial[0] == Value{});
    const bool is_inside =
        !place.is_array && test_.is_assembly() && address.known.size() != address.targets.count();
    if (!is_plain || is_inside || (sizes_[location] != 0 && sizes_[location] != bytes) ||
        std::ranges::any_of(address.known, is_odd) ||
        (!place.is_array && address.known.size() == 1 &&
         address.known[0] != AddressSpace::start_of(static_cast<int>(location))))
      mixed_.set(location);
    sizes_[location] = bytes;
  }

  Values access(int thread, const step::Access& step, const std::array<Held, 3>& in) {
    const Values& address = in[0].values;
    const Values& operand = in[step.operation == Operation::kCas ? 2 : 1].values;
    if (address.targets.none()) flow_.is_whole = false;
    Values result;
    for (size_t location = 0; location < memory_.size(); ++location) {
      if (!address.targets[location]) continue;
      Use& use = flow_.uses[location];
      use.threads |= uint64_t{1} << thread;
      note_size(location, step.type.bytes, address);
      Values old =
          mixed_[location] ? anything(memory_[location]) : narrowed(memory_[location], step.type);
      old.sources.set(location);
      if (step.operation != Operation::kStore) {
        use.is_read = true;
        result.add(old);
      }
      if (!step.writes()) continue;
      use.is_written = true;
      use.is_updated |= step.operation != Operation::kStore;
      const auto update = [&](int64_t a, int64_t b) {
        return std::optional(updated(step.operation, step.type, a, b));
      };
      const bool replaces = step.operation <= Operation::kCas;
      written_[location].add(
          narrowed(replaces ? operand : combined(old, operand, false, update), step.type));
    }
    if (step.operation == Operation::kStore) return truth({});  // a store-conditional's status
    return address.targets.none() ? anything({}) : result;
  }

  void perform(int thread, const Step& step, uint64_t origin, Registers& registers) {
    std::array<Held, 3> in;
    for (size_t i = 0; i < in.size(); ++i) {
      const Operand& operand = step.in[i];
      in[i] = operand.is_register() ? registers[operand.reg]
                                    : Held{only(space_.word_of(operand.constant))};
    }
    Held result{{}, origin};
    if (step.is<step::Move>()) {
      result = in[0];
    } else if (const Op* op = step.as<Op>()) {
      result.values = computed(*op, in[0], in[1]);
    } else if (const auto* narrow = step.as<step::Narrow>()) {
      const Type type = narrow->type;
      result = {narrowed(in[0].values, type),
                in[0].origin * 32 + (in[0].origin == 0 ? 0 : 2 * type.bytes + type.is_signed)};
    } else if (step.is<step::Select>()) {
      result.values = in[1].values;
      result.values.add(in[2].values);
      result.values.sources |= in[0].values.sources;
    } else if (step.is<step::Branch>()) {
      flow_.branched_on |= in[0].values.sources | in[1].values.sources;
    } else if (const step::Access* own = step.access()) {
      result.values = own->is_fence() ? in[1].values : access(thread, *own, in);
      if (own->wrote != kNoRegister) registers[own->wrote] = {truth(result.values.sources)};
    } else {
      result.values = step.is<step::Either>() ? truth({}) : anything({});
    }
    if (step.result != kNoRegister) registers[step.result] = std::move(result);
  }

  // Says whether that was news. Empty registers stand for a place that is not reached.
  static bool join_into(Registers& known, const Registers& more) {
    if (more.empty()) return false;
    if (known.empty()) {
      known = more;
      return true;
    }
    bool has_grown = false;
    for (size_t reg = 0; reg < known.size(); ++reg) {
      has_grown |= known[reg].values.add(more[reg].values);
      if (known[reg].origin != more[reg].origin)
        has_grown |= std::exchange(known[reg].origin, 0) != 0;
    }
    return has_grown;
  }

  // Every branch may go either way.
  void trace(int index) {
    const SubjectThread& thread = subject_.threads[index];
    const std::vector<Step>& steps = thread.routine.steps;
    const std::vector<size_t> places = thread.routine.label_steps();
    std::vector<Registers> at_label(thread.routine.labels);
    Registers now;
    for (bool goes_again = true; std::exchange(goes_again, false);) {
      now.assign(thread.routine.registers.size() + 1, {only(0)});
      for (const auto& [reg, value] : thread.initial) now[reg] = {only(space_.word_of(value))};
      for (size_t i = 0; i < steps.size(); ++i) {
        const Step& step = steps[i];
        if (const auto* label = step.as<step::Label>()) {
          join_into(at_label[label->number], now);
          now = at_label[label->number];
        } else if (!now.empty() && !step.is<step::Jump>()) {
          perform(index, step, (i + 1) * 32, now);
        }
        if (!step.target()) continue;
        goes_again |= join_into(at_label[*step.target()], now) && places[*step.target()] < i;
        if (step.is<step::Jump>()) now.clear();
      }
    }
    for (const auto& [observable, reg] : thread.results) {
      flow_.finals[observable] = now.empty() ? anything({}) : now[reg].values;
    }
  }

  void observe_memory() {
    for (size_t i = 0; i < flow_.finals.size(); ++i) {
      const Observable& item = test_.question.observed[i];
      if (item.is_register()) continue;
      const size_t location = test_.find_location(item.name) - test_.locations.data();
      flow_.finals[i] = mixed_[location] ? anything({}) : written_[location];
    }
  }

  const Subject& subject_;
  const Test& test_;
  const AddressSpace& space_;
  std::vector<Values> initial_, memory_, written_;  // by location; `memory_` is what reads take
  std::vector<int> sizes_;
  Locations mixed_;
  Flow flow_;
};

}  // namespace

bool Values::add(const Values& more) {
  const auto before = std::tuple(known.size(), is_any, targets, sources);
  is_any = is_any || more.is_any;
  targets |= more.targets;
  sources |= more.sources;
  for (size_t i = 0; i < more.known.size() && !is_any; ++i) {
    const auto place = std::lower_bound(known.begin(), known.end(), more.known[i]);
    if (place == known.end() || *place != more.known[i]) known.insert(place, more.known[i]);
    is_any = known.size() > kMostValues;
  }
  if (is_any) known.clear();
  return before != std::tuple(known.size(), is_any, targets, sources);
}

Flow trace_flow(const Subject& subject, const AddressSpace& space, std::optional<int64_t> seed) {
  return FlowTracer(subject, space).run(seed);
}

}  // namespace fenceline::model
