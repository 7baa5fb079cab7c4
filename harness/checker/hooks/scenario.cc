// Makes the calls of a structure's scenario, and records their History.
#include "checker/hooks/hook.h"
#include "checker/library/turns.h"
#include "checker/replay/board.h"
#include "checker/replay/engine.h"
#include "checker/replay/life_cycle.h"
#include "checker/replay/tracing.h"

namespace fenceline::replay {
namespace {

using OperationFunction = void (*)(void* state, long value, int64_t* registers);

constexpr size_t kMostRacingCalls = 63;

// Its events are those of its thread from `first` on, and before `end`.
struct CallSpan {
  int thread = 0, first = 0, end = 0;
};

void* scenario_state = nullptr;
const OperationFunction* scenario_operations = nullptr;
History call_history;
std::array<CallSpan, kMostRacingCalls> call_spans;

int64_t* words_of(size_t index) { return &call_history[index * request.run.words_of_call()]; }

// Null `words` drop its results.
void make_call(const Invocation& call, int64_t* words) {
  std::array<int64_t, 8> registers{};
  scenario_operations[call.operation](scenario_state, call.value, registers.data());
  settle();
  ++running->effects;
  if (words != nullptr) std::copy_n(registers.begin(), request.run.registers, words + 1);
}

void* make_racing_calls(void* argument) {
  const std::vector<Invocations>& all = request.run.scenario.threads;
  const size_t thread = address_of(argument);
  size_t index = 0;
  for (size_t t = 0; t < thread; ++t) index += all[t].size();
  for (const Invocation& call : all[thread]) {
    const int first = running->done;
    make_call(call, words_of(index));
    call_spans[index++] = {running->id, first, running->done};
  }
  return nullptr;
}

// A call is over with its last event. One that has none is over with its thread's next.
void mark_happens_before(size_t calls) {
  for (size_t later = 0; later < calls; ++later) {
    const trust::View& view =
        graph().view_before(call_spans[later].thread, call_spans[later].first);
    uint64_t bits = 0;
    for (size_t earlier = 0; earlier < calls; ++earlier) {
      const auto [thread, first, end] = call_spans[earlier];
      if (thread != call_spans[later].thread && view.has(thread, std::max(first, end - 1)))
        bits |= uint64_t{1} << earlier;
    }
    *words_of(later) = static_cast<int64_t>(bits);
  }
}

void race(size_t calls) {
  const size_t count = request.run.scenario.threads.size();
  std::array<uintptr_t, 8> handles{};
  for (size_t t = 0; t < count; ++t) {
    create_thread(make_racing_calls, pointer_to(t), false, &handles.at(t));
    label_thread(owner_of(handles[t]), static_cast<int>(t));
  }
  for (size_t t = 0; t < count; ++t) join_thread(handles[t], false);
  mark_happens_before(calls);
}

}  // namespace

FENCELINE_HOOK void fenceline_hook_play(void* state, const OperationFunction* operations) {
  const ScenarioRun& run = request.run;
  static const size_t racing = run.scenario.racing().size();
  scenario_state = state;
  scenario_operations = operations;
  running->is_scaffolding = true;
  for (const Invocation& call : run.scenario.before) make_call(call, nullptr);
  // What follows must be done in each run, and so come after the checkpoint.
  if (run.mode != ScenarioRun::Mode::kProbe) leave_solo();
  call_history.assign((racing + run.scenario.after.size()) * run.words_of_call(), 0);
  if (run.mode == ScenarioRun::Mode::kAtOnce) {
    race(racing);
  } else {
    running->is_scaffolding = false;
    library::take_turns(run, choose, [](const Invocation& call, size_t index, int place) {
      *words_of(index) = place;
      if (place != ScenarioRun::kNotMade) make_call(call, words_of(index));
    });
    running->is_scaffolding = true;
  }
  size_t index = racing;
  for (const Invocation& call : run.scenario.after) {
    const size_t blocks = own_blocks();
    make_call(call, words_of(index));
    if (run.mode == ScenarioRun::Mode::kProbe)
      *words_of(index) = static_cast<int64_t>(own_blocks() - blocks);
    ++index;
  }
  running->is_scaffolding = false;
  if (!run.sought.empty() && call_history == run.sought)
    report(Finding::Cause::kHistory, {Party{}});
}

FENCELINE_HOOK void fenceline_hook_observe_history() {
  settle();
  observe_state(call_history);
}

}  // namespace fenceline::replay
