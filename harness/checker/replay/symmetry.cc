#include "checker/replay/symmetry.h"

#include "checker/replay/board.h"

namespace fenceline::replay {
namespace {

struct Birth {
  uint64_t run = 0;
  const void* function = nullptr;
  const void* argument = nullptr;
  uintptr_t handle = 0;
  int parent = 0;
  int done = 0;  // these three are the parent's
  uint64_t plain_accesses = 0;
  uint64_t effects = 0;
  int group = 0;                // its first thread
  int members = 0, joined = 0;  // of a group's first thread
};

std::array<Birth, trust::kMostThreads> births;
std::array<int, trust::kMostThreads> last_children;
std::array<int, trust::kMostThreads> groups_being_joined;

bool is_in_group(int thread) { return thread != 0 && births[births[thread].group].members > 1; }

}  // namespace

void note_birth(Thread& child, const void* function, const void* argument, const void* handle) {
  static const bool is_allowed = !has_learnt({Lesson::Kind::kAsymmetric});
  const Thread& me = *running;
  const int elder = std::exchange(last_children[me.id], child.id);
  const Birth& last = births[elder];
  const bool is_alike = is_allowed && last.run == run_number && last.parent == me.id &&
                        last.function == function && last.argument == argument &&
                        last.done == me.done - 1 && last.plain_accesses == me.plain_accesses &&
                        last.effects == me.effects - 1;
  const int group = is_alike ? last.group : child.id;
  births[child.id] = {run_number,        function,   argument, address_of(handle), me.id, me.done,
                      me.plain_accesses, me.effects, group};
  ++births[group].members;
  if (is_alike) child.follows = elder;
}

void note_join(const Thread& child, bool takes_result) {
  Thread& me = *running;
  const int group = births[child.id].group;
  if (me.is_among_joins && groups_being_joined[me.id] != group) break_symmetry();
  if (!is_in_group(child.id)) return;
  if (takes_result || births[child.id].parent != me.id) break_symmetry();
  groups_being_joined[me.id] = group;
  me.is_among_joins = ++births[group].joined < births[group].members;
}

void note_plain_access_among_joins(uintptr_t address, bool is_write) {
  for (int t = 1; t < thread_count && !is_write; ++t) {
    if (births[t].run == run_number && births[t].handle == address) return;
  }
  break_symmetry();
}

void note_identity() {
  if (is_in_group(running->id)) break_symmetry();
}

void break_symmetry() {
  learn({Lesson::Kind::kAsymmetric});
  restart();
}

}  // namespace fenceline::replay
