#include "checker/replay/threads.h"

#include <cerrno>
#include <cstring>

#include "checker/replay/accesses.h"
#include "checker/replay/symmetry.h"
#include "checker/replay/tracing.h"
#include "fibres.h"

fenceline::ProgramContext fenceline_context;

namespace fenceline::replay {
namespace {

void* engine_stack_pointer = nullptr;
Ending ending = Ending::kFinished;

const Thread* chosen = nullptr;  // to add the next event
std::minstd_rand turn_dice;
int* const error_number = &errno;

void switch_to(Thread* next) {
  Thread* const last = std::exchange(running, next);
  if (last != nullptr) {
    last->newest_frame = fenceline_context.newest_frame;
    last->error_number = *error_number;
  }
  if (next != nullptr) {
    fenceline_context.newest_frame = next->newest_frame;
    fenceline_context.thread_pointer = thread_locals_of(next->id).start;
    *error_number = next->error_number;
  }
  cpu::switch_fibre(last != nullptr ? &last->stack_pointer : &engine_stack_pointer,
                    next != nullptr ? next->stack_pointer : engine_stack_pointer);
}

bool is_enabled(const Thread& thread) {
  if (thread.state != Thread::State::kReady) return false;
  if (thread.joins >= 0) return threads[thread.joins].state == Thread::State::kEnded;
  if (thread.follows < 0 || thread.done > 0) return true;
  const Thread& first = threads[thread.follows];
  return first.done > 1 || first.state != Thread::State::kReady;
}

bool would_only_wait(const Thread& thread) {
  return thread.next_read != nullptr &&
         search.is_futile(*thread.next_read, thread.history ^ thread.side_history,
                          load_word(thread.next_memory, thread.next_bytes), 0);
}

// The search is right for any order of turns. It is quickest if no thread reads what it can only
// wait on, since another thread's write would then have to revisit that read.
Thread* choose_thread() {
  const bool is_random = has_random_turns && turn_dice() % 4 == 0;
  if (!is_random && is_enabled(*running) && !would_only_wait(*running)) return running;
  Thread* fallback = nullptr;
  // Going round spares main() a turn after each thread that it joins.
  const int first = has_random_turns ? static_cast<int>(turn_dice() % thread_count) : running->id;
  for (int i = first; i < first + thread_count; ++i) {
    Thread& thread = threads[i < thread_count ? i : i - thread_count];
    if (!is_enabled(thread)) continue;
    if ((&thread != running || is_random) && !would_only_wait(thread)) return &thread;
    if (fallback == nullptr) fallback = &thread;
  }
  return fallback;
}

}  // namespace

Thread& prepare_thread(int id, void (*body)()) {
  for (; thread_count <= id; ++thread_count) threads[thread_count].state = Thread::State::kUnborn;
  Thread& thread = threads[id] = {.id = id, .state = Thread::State::kReady};
  thread.stack_pointer = cpu::new_fibre(pointer_to(stack_of(id).end), body);
  thread.history = id + 1;
  thread.private_stack = private_stacks[id];
  return thread;
}

void seed_turns(uint64_t seed) { turn_dice.seed(seed); }

Ending run_program() {
  next_step = 0;
  chosen = nullptr;
  switch_to(threads.data());
  return ending;
}

void end_run(Ending how) {
  ending = how;
  switch_to(nullptr);
  __builtin_unreachable();
}

void leave_solo() {
  if (!is_solo) return;
  ending = Ending::kCheckpoint;
  switch_to(nullptr);
}

Event* wait_for_turn(Event::Kind kind) {
  Thread& me = *running;
  const std::vector<Event*>& steps = graph().steps();
  while (next_step < steps.size()) {
    Event* const step = steps[next_step];
    Thread& next = threads[step->thread];
    if (next.state != Thread::State::kReady || step->thread >= thread_count) diverge();
    if (&next == &me) {
      if (step->kind != kind) diverge();
      ++next_step;
      return step;
    }
    switch_to(&next);
  }
  if (search.has_strayed()) end_run(Ending::kAbandoned);
  if (me.done >= trust::kMostEvents - 1 && me.state == Thread::State::kReady)
    give_up(Unknown::Reason::kEvents, "", trust::kMostEvents);
  while (chosen != &me) {
    Thread* const next = choose_thread();
    if (next == nullptr) end_run(Ending::kFinished);
    chosen = next;
    if (next != &me) switch_to(next);
  }
  chosen = nullptr;
  ++next_step;
  return nullptr;
}

void perform(const Event& event) {
  Thread& me = *running;
  me.done = event.index + 1;
  if (me.is_among_joins && event.kind != Event::Kind::kJoin) break_symmetry();
  if (is_tracing) trace(event);
}

void stop_thread(Thread::State state) {
  running->state = state;
  chosen = nullptr;
  if (is_solo) end_run(Ending::kFinished);
  wait_for_turn(Event::Kind::kEnd);
  __builtin_unreachable();
}

int choose(int variants) {
  settle();
  leave_solo();
  Thread& me = *running;
  const Event* choice = take_turn(Event::Kind::kChoice);
  if (choice == nullptr) choice = &search.add_choice(me.id, variants, me.history ^ me.side_history);
  perform(*choice);
  me.observe(*choice);
  me.is_exposed = false;
  return choice->variant;
}

int choose_aside(int variants) {
  settle();
  leave_solo();
  Thread& me = *running;
  const uint64_t history = me.history;
  const int variant = choose(variants);
  me.side_history = trust::hashed(me.side_history, std::exchange(me.history, history));
  --me.history_length;
  return variant;
}

void fence(Order order) {
  settle();
  if (is_solo || order == Order::kRaw) return;
  const Event* event = take_turn(Event::Kind::kFence);
  perform(event != nullptr ? *event : graph().add_fence(running->id, order));
  running->last_release = running->done - 1;
}

}  // namespace fenceline::replay
