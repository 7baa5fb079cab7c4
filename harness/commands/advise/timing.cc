#include "commands/advise/timing.h"

#include <atomic>
#include <map>
#include <thread>

#include "base/parallel.h"
#include "base/statistics.h"
#include "checker/schedules/witness.h"
#include "checker/search/explorer.h"
#include "codegen/kernel/compiler.h"
#include "codegen/kernel/kernel.h"
#include "codegen/kernel/plan.h"
#include "runtime/engine/arena.h"
#include "runtime/engine/clock.h"
#include "runtime/engine/loader.h"
#include "runtime/engine/threads.h"
#include "runtime/sysfs_topology.h"

namespace fenceline {
namespace {

std::optional<std::vector<int>> order_without_waiting(const Test& test, const Target& target) {
  const Lowered lowered = lower(test, *target.table, target.features);
  const model::Decoded decoded = model::decode(test, &lowered);
  if (!decoded.subject) return std::nullopt;
  const runtime::Plan plan = make_plan(test, lowered);
  const std::vector<int> areas(test.locations.size());
  model::Evaluator evaluator(model::model_named(kSequentialModel));
  const model::Effort effort{2};
  try {
    model::Explorer(*decoded.subject, evaluator, effort, {}).run([&](const model::Candidate& each) {
      evaluator.start(each.execution);
      if (!each.has_ended() || evaluator.broken_axiom(true) != nullptr) return;
      for (const Direction& direction : directions_for(each.execution, plan, areas, false)) {
        if (direction.cost == Direction::Cost::kInTurn) throw runtime::Schedule(direction.schedule);
      }
    });
  } catch (const runtime::Schedule& schedule) {
    return schedule.before;
  } catch (const Unknown&) {
    return std::nullopt;
  }
  return std::nullopt;
}

struct TimedForm {
  runtime::Plan plan;
  std::string symbol;
  Source source;
  Strings code{};  // by thread
  const runtime::ThreadFunction* functions = nullptr;
};

TimedForm form_of(Test test, const Target& target) {
  test.question = {};  // recording results is no part of a thread
  const Lowered lowered = lower(test, *target.table, target.features);
  TimedForm form{make_plan(test, lowered), "", {}};
  form.plan.steps.clear();
  form.symbol = kernel_symbol(lowered, form.plan);
  form.source = kernel_source(lowered, form.plan, form.symbol);
  for (const MachineThread& thread : lowered.threads) {
    std::string& code = form.code.emplace_back(std::to_string(form.code.size()));
    for (const AssemblyLine& line : thread.code) code += line.text + "\n";
  }
  return form;
}

using Samples = std::map<std::string, std::vector<double>>;  // by a thread's code

void time_once(const TimedForm& form, const std::vector<int>& order, Samples& samples) {
  runtime::Arena arena(form.plan);
  const long count =
      arena.lay_out(runtime::Knobs(form.plan, {{"batch", "128"}, {"stride", "64"}}, false).plain());
  std::vector<char*> areas;
  for (int area = 0; area < std::ssize(form.plan.areas); ++area)
    areas.push_back(arena.address(area, 0));
  // The first pass only warms the caches.
  for (int pass = 0; pass < 4; ++pass) {
    for (int area = 0; area < std::ssize(areas); ++area) arena.reset(area, {0, count});
    for (const int thread : order) {
      const uint64_t start = cpu::timebase();
      form.functions[thread](areas.data(), arena.step(), count, 0, arena.codes(0, 0),
                             arena.wide(0, 0));
      cpu::full_fence();
      const auto ticks = static_cast<double>(cpu::timebase() - start);
      if (pass > 0) samples[form.code[thread]].push_back(ticks / static_cast<double>(count));
    }
  }
}

}  // namespace

std::vector<std::vector<double>> time_threads(const std::vector<Test>& forms,
                                              const Target& target) {
  constexpr int kRounds = 9;
  const std::optional<std::vector<int>> order = order_without_waiting(forms.at(0), target);
  if (!order) return {};
  std::vector<TimedForm> timed;
  std::set<std::string> sources;
  for (const Test& test : forms)
    sources.insert(timed.emplace_back(form_of(test, target)).source.text);
  const Compiler compiler(*target.table, Compiler::Language::kC);
  compiler.build_ahead(sources, usable_threads());
  bool has_heavy_fence = false;
  for (TimedForm& form : timed) {
    form.functions = static_cast<const runtime::ThreadFunction*>(
        runtime::load_symbol(compiler.shared_library(form.source), form.symbol.c_str()));
    has_heavy_fence = has_heavy_fence || form.plan.has_heavy_fence;
  }
  if (has_heavy_fence) runtime::allow_heavy_fences();
  const std::vector<int> cpus = runtime::allowed_cpus();
  Samples samples;
  std::atomic<bool> is_over{false};
  // A heavy fence is cheap unless there is another thread to interrupt.
  std::jthread bystander([&] {
    runtime::pin_to(cpus.back());
    while (has_heavy_fence && cpus.size() > 1 && !is_over.load(std::memory_order_relaxed))
      cpu::pause();
  });
  std::jthread([&] {
    runtime::pin_to(cpus.front());
    for (int round = 0; round < kRounds; ++round) {
      for (const TimedForm& form : timed) time_once(form, *order, samples);
    }
    is_over = true;
  }).join();
  std::vector<std::vector<double>> times;
  for (const TimedForm& form : timed) {
    times.emplace_back();
    for (const std::string& code : form.code)
      times.back().push_back(quantile(samples.at(code), 0.5) / runtime::ticks_per_nanosecond());
  }
  return times;
}

}  // namespace fenceline
