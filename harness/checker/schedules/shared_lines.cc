#include "checker/schedules/shared_lines.h"

#include <map>
#include <set>

#include "checker/values/regions.h"

namespace fenceline {
namespace {

constexpr int kLineBytes = 64;

// In the state, or -1.
int offset_of(const model::Cell& cell, const runtime::Plan& plan) {
  const int64_t offset = cell.address - model::kLocations.start(0);
  return offset >= 0 && offset < plan.areas[0].bytes ? static_cast<int>(offset) : -1;
}

}  // namespace

std::vector<runtime::SteeredLine> shared_lines_of(const model::Binary& binary,
                                                  const model::Model& model,
                                                  const runtime::Plan& plan,
                                                  const model::Effort& effort) {
  constexpr int kEnoughExecutions = 200;
  // Each adds a setting for every thread.
  constexpr size_t kMostLines = 8;
  if (plan.areas[0].bytes <= kLineBytes) return {};
  struct Use {
    std::set<int> threads;
    bool is_written = false;
  };
  std::map<int, Use> uses;  // by offset
  int executions = 0;
  binary.for_each_execution(&model, effort, [&](const model::Execution& execution, const State&) {
    for (const model::Event& event : execution.events) {
      if (event.cell == model::Event::kNone || event.thread < 0 || event.thread >= plan.threads)
        continue;
      Use& use = uses[offset_of(execution.cells[event.cell], plan)];
      use.threads.insert(event.thread);
      use.is_written = use.is_written || event.is(model::tag::kWrite);
    }
    return ++executions < kEnoughExecutions;
  });
  std::vector<runtime::SteeredLine> lines;
  for (const auto& [offset, use] : uses) {
    if (offset < 0 || !use.is_written || use.threads.size() < 2 || lines.size() == kMostLines ||
        (!lines.empty() && lines.back().offset / kLineBytes == offset / kLineBytes))
      continue;
    const int start = offset / kLineBytes * kLineBytes;
    lines.push_back(
        {plan.areas[0].name + (start > 0 ? "+" + std::to_string(start) : ""), 0, offset});
  }
  return lines;
}

int line_holding(const model::Cell& cell, const runtime::Plan& plan) {
  const int offset = offset_of(cell, plan);
  const std::vector<runtime::SteeredLine> lines = plan.steered_lines();
  for (int line = 0; offset >= 0 && line < std::ssize(lines); ++line) {
    if (lines[line].offset / kLineBytes == offset / kLineBytes) return line;
  }
  return kNoLine;
}

}  // namespace fenceline
