#include "checker/emulate/lives.h"

#include "checker/library/turns.h"
#include "codegen/compile/wrapper.h"
#include "ir/structure.h"

namespace fenceline::emulate {
namespace {

using library::Action;
using Role = Culprit::Role;

Word function_named(Call& call, const std::string& symbol) {
  return call.pointer(call.process().code.library().address_of(symbol).value());
}

void take_role(Call& call, Role role, int thread) {
  call.once([&] {
    call.cpu().culprit = {role, thread};
    return Word{};
  });
}

// A handler may add others.
void run_handlers(Call& call, std::vector<Handler> Cpu::*list) {
  std::vector<Handler>& handlers = call.cpu().*list;
  for (;;) {
    const Word function =
        call.once([&] { return handlers.empty() ? Word{} : Word{handlers.back().function}; });
    if (function == Datum{}) return;
    const Word argument = call.once([&] {
      const Word last{handlers.back().argument};
      handlers.pop_back();
      return last;
    });
    call.call_back(function, {argument});
  }
}

void destroy_thread_locals(Call& call) {
  run_handlers(call, &Cpu::at_thread_exit);
  const int64_t keys = call.once([&] { return Word{{call.cpu().keys_in_use}}; }).value;
  for (int64_t key = 0; key < keys; ++key) {
    const Word value = call.load(call.plus(call.thread_pointer(), kKeyValues + 8 * key), 8);
    if (call.is_null(value)) continue;
    const Word destructor = call.load(call.pointer(kKeyTable + 8 * (key + 1)), 8);
    call.store(call.plus(call.thread_pointer(), kKeyValues + 8 * key), 8, {});
    if (!call.is_null(destructor)) call.call_back(destructor, {value});
  }
}

// Gives the call's words in a History, with no mark.
std::vector<Word> invoke(Call& call, const Invocation& invocation) {
  const Structure& structure = *call.process().test.structure();
  const Word array = call.plus(call.stack_pointer(), model::LinkedCode::kResultsAboveStack);
  call.call_back(function_named(call, kOperationPrefix + std::to_string(invocation.operation)),
                 {{call.process().map.state()}, {{invocation.value}}, array});
  std::vector<Word> words(structure.run.words_of_call());
  for (int64_t i = 0; i < std::ssize(structure.operations[invocation.operation].registers); ++i)
    words[i + 1] = call.load(call.plus(array, 8 * i), 8);
  return words;
}

// A machine has no happens-before, so calls that race have no marks.
std::vector<Word> history_of(Call& call, int thread) {
  const Test& test = call.process().test;
  const ScenarioRun& run = test.structure()->run;
  const bool is_last = thread == test.racing_threads();
  std::vector<Word> history;
  if (!is_last && run.mode != ScenarioRun::Mode::kAtOnce) {
    history.resize(run.scenario.racing().size() * run.words_of_call());
    library::take_turns(
        run, [&](int choices) { return call.choose(choices); },
        [&](const Invocation& each, size_t index, int place) {
          if (place != ScenarioRun::kNotMade)
            std::ranges::copy(invoke(call, each), &history[index * run.words_of_call()]);
          history[index * run.words_of_call()] = {{place}};
        });
    return history;
  }
  for (const Invocation& each : is_last ? run.scenario.after : run.scenario.threads[thread]) {
    const bool counts = run.mode == ScenarioRun::Mode::kProbe;
    const int64_t blocks = counts ? call.allocations() : 0;
    std::vector<Word> words = invoke(call, each);
    if (counts) words[0] = {{call.allocations() - blocks}};
    history.insert(history.end(), words.begin(), words.end());
  }
  return history;
}

// Calls the function of one of a test's threads, and gives its observed registers.
std::vector<Word> results_of(Call& call, int thread) {
  if (call.process().test.structure() != nullptr) return history_of(call, thread);
  const Word array = call.plus(call.stack_pointer(), model::LinkedCode::kResultsAboveStack);
  std::vector<Word> results = {call.call_back(function_named(call, thread_symbol(thread)),
                                              {{call.process().map.state()}, array, {}})};
  const size_t count = call.process().test.question.observed_in(thread).size();
  while (results.size() < count)
    results.push_back(call.load(call.plus(array, 8 * (std::ssize(results) - 1)), 8));
  results.resize(count);
  return results;
}

// The C++ library works without its own, but for the standard streams. The compiler's only ask
// about the CPU.
void run_initialisers(Call& call) {
  const Library& library = call.process().code.library();
  for (auto image = library.images().rbegin(); image != library.images().rend(); ++image) {
    const std::string file = image->file.filename();
    if (image->start != kCodeStart &&
        (file.starts_with("libstdc++") || file.starts_with("libc++") || file.starts_with("libgcc")))
      continue;
    for (const int64_t function : image->initialisers) {
      const auto is_named = [&](const char* name) { return library.address_of(name) == function; };
      if (!is_named("init_have_lse_atomics") && !is_named("frame_dummy"))
        call.call_back(call.pointer(function), {});
    }
  }
}

}  // namespace

void live_first(Call& call) {
  const Test& test = call.process().test;
  take_role(call, test.is_program() ? Role::kThread : Role::kConstructor, test.racing_threads());
  run_initialisers(call);
  call.once([&] {
    call.process().changes_globals = false;
    return Word{};
  });
  if (!test.is_program()) {
    call.call_back(function_named(call, kMakeSymbol), {{call.process().map.state()}});
    for (const Invocation& each :
         test.structure() != nullptr ? test.structure()->run.scenario.before : Invocations{})
      invoke(call, each);
    call.end();
  }
  // It has a name, and no arguments.
  const Word arguments = call.plus(call.stack_pointer(), model::LinkedCode::kResultsAboveStack);
  call.store(arguments, 8, call.plus(arguments, 8));
  call.store(call.plus(arguments, 8), 8, {});
  call.call_back(function_named(call, "main"), {{{1}}, arguments, call.plus(arguments, 8)});
  run_handlers(call, &Cpu::at_thread_exit);
  run_handlers(call, &Cpu::at_exit);
  call.end();
}

void live_in_test(Call& call) {
  const int thread = call.cpu().thread();
  const std::vector<Word> results = results_of(call, thread);
  destroy_thread_locals(call);
  call.free_stack();
  call.end(results, call.process().test.question.observed_in(thread));
}

void live_as_child(Call& call) {
  const Word self = call.thread_pointer();
  call.access(call.stand_in(self.value),
              library::awaiting(library::on_word(Action::kLoadIfAtLeast, Order::kAcquire, 0, 1)));
  const Handler start = call.cpu().start;
  call.store(call.plus(self, kThreadResult), 8,
             call.call_back({start.function}, {{start.argument}}));
  destroy_thread_locals(call);
  call.free_stack();
  call.access(call.stand_in(self.value + 8), library::on_word(Action::kStore, Order::kRelease, 1));
  call.end();
}

void live_last(Call& call) {
  const Test& test = call.process().test;
  const Library& library = call.process().code.library();
  const int thread = test.racing_threads();
  take_role(call, Role::kThread, thread);
  const bool has_after = test.native()->has_after;
  const std::vector<Word> results = has_after ? results_of(call, thread) : std::vector<Word>{};
  take_role(call, Role::kDestructor, thread);
  if (library.address_of(kDestroySymbol))
    call.call_back(function_named(call, kDestroySymbol), {{call.process().map.state()}});
  run_handlers(call, &Cpu::at_thread_exit);
  run_handlers(call, &Cpu::at_exit);
  call.end(results, test.question.observed_in(thread));
}

}  // namespace fenceline::emulate
