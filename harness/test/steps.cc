#include "test/steps.h"

#include <algorithm>

namespace fenceline {

bool Step::is_pure() const {
  const bool may_trap = kind == Kind::kCompute && (op.starts_with('/') || op == "%");
  return result != kNoResult && kind != Kind::kAccess && kind != Kind::kAllocate && !may_trap;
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
    if (steps[i].kind == Step::Kind::kLabel) places[steps[i].label] = i;
  }
  return places;
}

bool Routine::has_loop() const {
  const std::vector<size_t> places = label_steps();
  for (size_t i = 0; i < steps.size(); ++i) {
    const bool jumps = steps[i].kind == Step::Kind::kJump || steps[i].kind == Step::Kind::kBranch;
    if (jumps && places[steps[i].label] < i) return true;
  }
  return false;
}

std::vector<std::vector<bool>> Routine::liveness(const std::vector<int>& results) const {
  const std::vector<size_t> places = label_steps();
  std::vector<std::vector<bool>> live(steps.size() + 1, std::vector<bool>(registers.size()));
  for (const int reg : results) live.back()[reg] = true;
  for (bool changed = true; changed;) {
    changed = false;
    for (size_t i = steps.size(); i-- > 0;) {
      const Step& step = steps[i];
      std::vector<bool> before = live[step.kind == Step::Kind::kJump ? places[step.label] : i + 1];
      for (size_t reg = 0; step.kind == Step::Kind::kBranch && reg < before.size(); ++reg) {
        if (live[places[step.label]][reg]) before[reg] = true;
      }
      // A counter that only feeds itself is dead, although it is read.
      const bool is_idle = step.is_pure() && !before[step.result];
      if (step.result != Step::kNoResult) before[step.result] = false;
      if (step.wrote != Step::kNoResult) before[step.wrote] = false;
      for (const Operand& operand : step.in) {
        if (operand.is_register() && !is_idle) before[operand.reg] = true;
      }
      changed = changed || before != live[i];
      live[i] = std::move(before);
    }
  }
  return live;
}

}  // namespace fenceline
