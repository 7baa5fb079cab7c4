#include "ir/srcu_indices.h"

#include <algorithm>
#include <map>

namespace fenceline {
namespace {

// Says whether every unlock's section is known.
bool number_sections(Routine& routine, int64_t& next) {
  bool knows_all = true;
  std::map<int, int64_t> sections;  // by the register that holds the index
  const auto section_in = [&](const Operand& operand) {
    return sections.contains(operand.reg) ? sections.at(operand.reg) : kSectionByIndex;
  };
  for (Step& step : routine.steps) {
    if (step.is<step::Label>()) {
      // Another path may bring another value, unless there is only one.
      std::erase_if(sections, [&](const auto& entry) {
        return std::ranges::count_if(
                   routine.steps, [&](const Step& each) { return each.result == entry.first; }) > 1;
      });
    }
    if (step.is(Order::kSrcuLock)) step.in[2].constant = {next++};
    if (step.is(Order::kSrcuUnlock)) {
      step.in[2].constant = {section_in(step.in[1])};
      knows_all = knows_all && step.in[2].constant.number != kSectionByIndex;
    }
    if (step.result == kNoRegister || next == 0) continue;
    const bool copies = step.is<step::Move>() || step.is<step::Narrow>();
    sections[step.result] =
        step.is(Order::kSrcuLock) ? next - 1 : (copies ? section_in(step.in[0]) : kSectionByIndex);
  }
  return knows_all;
}

}  // namespace

std::vector<Routine> flatten_threads(const Test& test) {
  std::vector<Routine> routines;
  int64_t sections = 0;
  bool knows_all = true;
  for (const Thread& thread : test.threads)
    knows_all = number_sections(routines.emplace_back(flatten(thread)), sections) && knows_all;
  for (size_t i = 0; !knows_all && i < routines.size(); ++i) {
    for (Step& step : routines[i].steps) {
      if (step.is(Order::kSrcuLock)) step.in[1] = step.in[2];
    }
  }
  return routines;
}

}  // namespace fenceline
