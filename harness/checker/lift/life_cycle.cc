#include "checker/lift/life_cycle.h"

#include <algorithm>
#include <mutex>

#include "checker/lift/solo.h"
#include "codegen/compile/wrapper.h"

namespace fenceline::model {

using Role = Culprit::Role;

void add_state_locations(int64_t state_bytes, Test& test) {
  constexpr int64_t kMostKibibytes = 256;
  if (state_bytes > kMostKibibytes << 10)
    throw Unknown{.reason = Unknown::Reason::kStateSize, .number = kMostKibibytes};
  test.locations = {{"state", {}, std::vector<Value>(state_bytes / 8), true, true},
                    {"heap", {}, {}, true, true}};
}

std::vector<std::shared_ptr<const FirstState>> first_states(LinkedCode& code,
                                                            const Subject& subject,
                                                            const Effort& effort) {
  // A run clears a state before it makes it.
  const auto zeros = [](int64_t /*address*/, int /*bytes*/) { return Datum{}; };
  std::vector<std::shared_ptr<const FirstState>> all;
  Solo::for_each_layout(code, {subject, zeros}, kBeforeThreads, effort, [&](Solo& solo) {
    FirstState first;
    try {
      solo.call(code.library().address_of(kMakeSymbol).value(), Role::kConstructor, 0);
    } catch (const Failure& failure) {
      first.failure = failure;
    }
    first.memory = solo.written();
    first.memory.erase(region_of(kStacks.start(kBeforeThreads)));
    first.heap = solo.world().heap;
    first.heap.forget_comparisons();
    first.layout = solo.world().layout;
    for (const auto& [region, store] : first.memory) {
      for (const ByteStore::Span& span : store.spans())
        first.has_pointers = first.has_pointers || span.word.anchor();
    }
    all.push_back(std::make_shared<FirstState>(std::move(first)));
  });
  return all;
}

void add_ending(const std::shared_ptr<LinkedCode>& code, double seconds, Subject& subject) {
  const Library& library = code->library();
  const int thread = subject.test->racing_threads();
  const std::optional<int64_t> after = library.address_of(thread_symbol(thread));
  std::optional<int64_t> destructor = library.address_of(kDestroySymbol);
  if (destructor && contains(code->table().returns, code->instructions().at(*destructor).text))
    destructor.reset();  // it does nothing
  if (!after && !destructor) return;
  Subject bare = subject;
  bare.threads.clear();
  subject.finish = [=](const Subject::Memory& memory, const Heap& heap, const Layout& layout) {
    const std::lock_guard lock(code->mutex);
    const Effort effort{seconds};
    std::vector<Ending> endings;
    Solo::for_each_layout(
        *code, {bare, memory, heap, layout}, kAfterThreads, effort, [&](Solo& solo) {
          Ending ending{.is_real = solo.world().layout.is_real()};
          try {
            const size_t results = bare.test->question.observed_in(thread).size();
            ending.results =
                after ? solo.call(*after, Role::kThread, results) : std::vector<Datum>{};
            if (destructor) solo.call(*destructor, Role::kDestructor, 0);
          } catch (const Failure& failure) {
            ending.failure = failure;
          }
          endings.push_back(std::move(ending));
        });
    return endings;
  };
}

}  // namespace fenceline::model
