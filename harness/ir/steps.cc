#include "ir/steps.h"

#include <algorithm>
#include <utility>

namespace fenceline {

std::optional<int> Step::target() const {
  if (const auto* jump = as<step::Jump>()) return jump->label;
  return is<step::Branch>() ? std::optional(get<step::Branch>().label) : std::nullopt;
}

int* Step::label() {
  if (auto* jump = as<step::Jump>()) return &jump->label;
  if (auto* branch = as<step::Branch>()) return &branch->label;
  return is<step::Label>() ? &get<step::Label>().number : nullptr;
}

bool Step::is_pure() const {
  const bool may_trap = is<Op>() && is_division(get<Op>());
  return result != kNoRegister && !access() && !is<step::Either>() && !may_trap;
}

int Routine::register_named(const std::string& name) {
  const auto found = std::find(registers.begin(), registers.end(), name);
  if (found != registers.end()) return static_cast<int>(found - registers.begin());
  registers.push_back(name);
  return static_cast<int>(registers.size()) - 1;
}

std::vector<size_t> Routine::label_steps() const {
  std::vector<size_t> places(labels);
  for (size_t i = 0; i < steps.size(); ++i) {
    if (const auto* label = steps[i].as<step::Label>()) places[label->number] = i;
  }
  return places;
}

bool Routine::has_loop() const {
  const std::vector<size_t> places = label_steps();
  for (size_t i = 0; i < steps.size(); ++i) {
    if (steps[i].target() && places[*steps[i].target()] < i) return true;
  }
  return false;
}

namespace {

// Goes backwards over the steps, calling visit(index, live, is_dead) with the registers that may be
// read from that step on. With loops it takes several rounds, of which the last is right.
template <typename Visit>
void trace_liveness(const Routine& routine, const std::vector<int>& results, bool keeps_results,
                    const Visit& visit) {
  std::vector<std::vector<bool>> at_label(routine.labels);
  const bool has_loop = routine.has_loop();
  for (bool goes_again = true; std::exchange(goes_again, false);) {
    std::vector<bool> live(routine.registers.size());
    for (const int reg : results) live[reg] = true;
    const std::vector<bool> kept = keeps_results ? live : std::vector<bool>(live.size());
    visit(routine.steps.size(), live, false);
    for (size_t i = routine.steps.size(); i-- > 0;) {
      const Step& step = routine.steps[i];
      if (step.is<step::Jump>()) live = kept;
      if (const std::optional<int> target = step.target()) {
        for (size_t reg = 0; reg < at_label[*target].size(); ++reg)
          live[reg] = live[reg] || at_label[*target][reg];
      }
      // A counter that only feeds itself is dead, although it is read.
      const bool is_dead = step.is_pure() && !live[step.result];
      for (const int reg : step.results()) {
        if (reg != kNoRegister) live[reg] = kept[reg];
      }
      for (const Operand& operand : step.in) {
        if (operand.is_register() && !is_dead) live[operand.reg] = true;
      }
      if (const auto* label = step.as<step::Label>())
        goes_again =
            (std::exchange(at_label[label->number], live) != live && has_loop) || goes_again;
      visit(i, live, is_dead);
    }
  }
}

}  // namespace

std::vector<std::vector<bool>> Routine::liveness(const std::vector<int>& results) const {
  std::vector<std::vector<bool>> all(steps.size() + 1);
  trace_liveness(*this, results, false,
                 [&](size_t i, const std::vector<bool>& live, bool /*is_dead*/) { all[i] = live; });
  return all;
}

void Routine::drop_dead_steps(const std::vector<int>& kept) {
  std::vector<bool> dead(steps.size() + 1);
  trace_liveness(*this, kept, true, [&](size_t i, const std::vector<bool>& /*live*/, bool is_dead) {
    dead[i] = is_dead;
  });
  std::erase_if(steps, [&](const Step& step) { return dead[&step - steps.data()]; });
}

}  // namespace fenceline
