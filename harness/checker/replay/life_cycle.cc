#include "checker/replay/life_cycle.h"

#include <unistd.h>

#include <climits>
#include <map>

#include "checker/replay/accesses.h"
#include "checker/replay/board.h"
#include "checker/replay/loops.h"
#include "checker/replay/symmetry.h"
#include "checker/replay/tracing.h"

namespace fenceline::replay {
namespace {

struct Cleanup {
  Destructor destructor;
  void* object;
  int thread = 0, done = -1;  // that registered it
};

struct Life {
  void* (*function)(void*) = nullptr;
  void* argument = nullptr;
  void* result = nullptr;
  const Event* creation = nullptr;
  int children = 0;
  unsigned keys_made = 0;
  bool is_joined = false;
  uint64_t modules = 0;  // whose thread_local variables it has initialised, a bit each
  std::vector<Cleanup> cleanups{};
  std::vector<std::pair<unsigned, void*>> keys{};
  std::vector<Hold> holds{};
};

struct Advance {
  int thread, done;
  int64_t nanoseconds;
};

struct ProcessState {
  std::vector<Cleanup> cleanups;
  std::vector<Advance> advances;
};

std::array<Life, trust::kMostThreads> lives;
ProcessState process;
Life main_at_checkpoint;
ProcessState process_at_checkpoint;
std::map<unsigned, Destructor> key_destructors;

Life& own_life() { return lives[running->id]; }
int own_moment() { return is_solo ? -1 : running->done; }
bool has_happened(int thread, int done) { return done < 0 || is_ordered(*running, thread, done); }

Thread& thread_with(uintptr_t handle) {
  const int id = kRegions.has(handle) ? owner_of(handle) : thread_count;
  if (id >= thread_count || handle != thread_locals_of(id).start ||
      threads[id].state == Thread::State::kUnborn)
    fail(Finding::Cause::kMisuse, "use a thread that does not exist");
  if (lives[id].is_joined || threads[id].is_detached)
    fail(Finding::Cause::kMisuse, "use a thread that has been joined or detached");
  return threads[id];
}

Event& take_event(Event::Kind kind, int other, const Event* earlier) {
  Event* event = take_turn(kind);
  if (event == nullptr) {
    event = &graph().append(running->id, kind);
    event->other = other;
    if (kind == Event::Kind::kJoin) earlier = &graph().events_of(other).back();
    if (earlier != nullptr) trust::Graph::synchronise(*event, *earlier);
    if (kind == Event::Kind::kStart && running->follows >= 0 && graph().size(running->follows) > 1)
      event->prefix.join(graph().at(running->follows, 1).prefix);
  }
  perform(*event);
  ++running->effects;
  return *event;
}

void run_thread() {
  Life& life = own_life();
  take_event(Event::Kind::kStart, life.creation->thread, life.creation);
  end_thread(life.function(life.argument));
}

void run_main() {
  static std::vector<Initialiser> initialisers(image.entries->first, image.entries->end);
  std::ranges::stable_sort(initialisers, {}, &Initialiser::priority);
  for (const auto& [priority, function] : initialisers) {
    if (function == nullptr) continue;
    if (priority != Initialiser::kAtExit) {
      function();
    } else {
      at_process_exit([](void* each) { reinterpret_cast<void (*)()>(each)(); },
                      reinterpret_cast<void*>(function));
    }
  }
  std::array<char, 8> name = {"program"};
  std::array<char*, 2> arguments = {name.data(), nullptr};
  image.entries->main(1, arguments.data(), environ);
  end_process();
}

void destroy_thread_locals() {
  Life& life = own_life();
  while (!life.cleanups.empty()) {
    const Cleanup cleanup = life.cleanups.back();
    life.cleanups.pop_back();
    cleanup.destructor(cleanup.object);
  }
}

[[noreturn]] void finish_thread() {
  settle();
  if (!is_solo) {
    take_event(Event::Kind::kEnd, 0, nullptr);
    check_stack_at_end();
  }
  stop_thread(Thread::State::kEnded);
}

}  // namespace

void prepare_main() { prepare_thread(0, run_main); }

void checkpoint_life_cycle() {
  main_at_checkpoint = lives[0];
  process_at_checkpoint = process;
}

void reset_life_cycle() {
  lives[0] = main_at_checkpoint;
  process = process_at_checkpoint;
}

void create_thread(void* (*function)(void*), void* argument, bool is_detached, uintptr_t* handle) {
  settle();
  leave_solo();
  Thread& me = *running;
  const int id = child_number(me.id, own_life().children++);
  if (id == 0) {
    note_gap(Unknown::Reason::kThreads, "", trust::kMostThreads);
    _exit(0);
  }
  *handle = thread_locals_of(id).start;
  const Event& creation = take_event(Event::Kind::kCreate, id, nullptr);
  me.last_release = creation.index;
  Thread& child = prepare_thread(id, run_thread);
  child.is_detached = is_detached;
  child.observe(reinterpret_cast<uintptr_t>(function));
  child.observe(address_of(argument));
  Life& life = lives[id];
  life.function = function;
  life.argument = argument;
  life.creation = &creation;
  life.children = life.keys_made = life.modules = 0;
  life.is_joined = false;
  life.cleanups.clear();
  life.keys.clear();
  life.holds.clear();
  start_loops(id);
  note_birth(child, reinterpret_cast<void*>(function), argument, handle);
}

void* join_thread(uintptr_t handle, bool takes_result) {
  settle();
  Thread& me = *running;
  const Thread& child = thread_with(handle);
  lives[child.id].is_joined = true;
  me.joins = child.id;
  note_wait();
  if (is_solo) stop_thread(Thread::State::kReady);
  take_event(Event::Kind::kJoin, child.id, nullptr);
  me.joins = -1;
  note_join(child, takes_result);
  me.observe(address_of(lives[child.id].result));
  return lives[child.id].result;
}

void detach_thread(uintptr_t handle) { thread_with(handle).is_detached = true; }

uintptr_t own_handle() {
  note_identity();
  return thread_locals_of(running->id).start;
}

void end_thread(void* result) {
  Life& life = own_life();
  life.result = result;
  destroy_thread_locals();
  for (int round = 0; round < PTHREAD_DESTRUCTOR_ITERATIONS; ++round) {
    // NOLINTNEXTLINE(modernize-loop-convert): a destructor may add a key
    for (size_t i = 0; i < life.keys.size(); ++i) {
      const Destructor destructor = key_destructors[life.keys[i].first];
      if (destructor != nullptr && life.keys[i].second != nullptr)
        destructor(std::exchange(life.keys[i].second, nullptr));
    }
  }
  finish_thread();
}

// The other threads go on, since they could have run that far before the process ended.
void end_process() {
  if (running->id != 0) give_up(Unknown::Reason::kCall, "exit outside the main thread");
  destroy_thread_locals();
  for (size_t i = process.cleanups.size(); i-- > 0;) {
    const Cleanup cleanup = process.cleanups[i];
    if (!has_happened(cleanup.thread, cleanup.done)) continue;
    process.cleanups.erase(process.cleanups.begin() + static_cast<ptrdiff_t>(i));
    cleanup.destructor(cleanup.object);
    i = process.cleanups.size();
  }
  finish_thread();
}

void at_thread_exit(Destructor destructor, void* object) {
  ++running->effects;
  own_life().cleanups.push_back({destructor, object});
}

void at_process_exit(Destructor destructor, void* object) {
  ++running->effects;
  process.cleanups.push_back({destructor, object, running->id, own_moment()});
}

char* thread_locals_in(size_t module) {
  const Image::ThreadLocals& locals = image.thread_locals[module];
  char* const start = pointer_to(thread_locals_of(running->id).start + locals.offset);
  const uint64_t bit = uint64_t{1} << (module % 64);
  if ((own_life().modules & bit) == 0) {
    own_life().modules |= bit;
    std::fill(std::ranges::copy(locals.initial, start).out, start + locals.bytes, 0);
  }
  return start;
}

unsigned new_key(Destructor destructor) {
  ++running->effects;
  // A system library makes its keys once, for all runs.
  static unsigned lasting_keys = 0;
  const unsigned number = library_depth > 0 ? ++lasting_keys << 16U : own_life().keys_made++;
  const unsigned key = number * trust::kMostThreads + running->id;
  key_destructors[key] = destructor;
  return key;
}

void*& value_of_key(unsigned key) {
  auto& keys = own_life().keys;
  const auto found = std::ranges::find(keys, key, &std::pair<unsigned, void*>::first);
  return (found != keys.end() ? *found : keys.emplace_back(key, nullptr)).second;
}

std::vector<Hold>& own_holds() { return own_life().holds; }

void advance_clock(int64_t nanoseconds) {
  std::vector<Advance>& all = process.advances;
  if (all.empty() || all.back().thread != running->id || all.back().done != own_moment())
    all.push_back({running->id, own_moment(), 0});
  all.back().nanoseconds += std::max<int64_t>(nanoseconds, 0);
}

int64_t read_clock() {
  int64_t now = 1'000'000'000'000;
  for (const Advance& each : process.advances)
    now += has_happened(each.thread, each.done) ? each.nanoseconds : 0;
  running->side_history = trust::hashed(running->side_history, now);
  return now;
}

}  // namespace fenceline::replay
