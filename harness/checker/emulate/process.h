// What the emulated threads of one test have in common.
#pragma once

#include "checker/emulate/address_map.h"
#include "checker/emulate/behaviour.h"
#include "checker/emulate/lessons.h"
#include "checker/emulate/sharing.h"
#include "checker/search/effort.h"
#include "checker/search/traits.h"
#include "checker/values/layout.h"

namespace fenceline::emulate {

class Call;
using Description = std::function<void(Call&)>;

// What a thread does from start to end. It is written as a library's function is.
using Life = void (*)(Call&);

// A function to call, as a thread starts or when something ends.
struct Handler {
  Datum function, argument;

  auto operator<=>(const Handler&) const = default;  // NOLINT(modernize-use-nullptr): no 0 here
};

// Bits of an address that the layout has not decided.
struct LayoutQuestion {
  Datum datum;
};

struct Cell {
  int64_t address;
  int bytes;
  bool is_contended;
  Datum initial;
};

struct Process {
  // With no `traits`, no write passes a read.
  Process(model::LinkedCode& linked, const Test& own_test, const StateType& state,
          model::Traits* model_traits, const model::Effort& own_effort);

  // Forgets what the threads do, and puts into force what has been learnt.
  void start_pass();
  // Otherwise some thread has acted on an assumption that has since failed.
  [[nodiscard]] bool is_sound() const { return !sharing.has_news() && !lessons.has_news(); }

  int cell_for(const Sharing::Extent& extent);
  // Whether a write may pass an earlier read of its thread, with that between them.
  bool may_pass(Tags read, Tags write, Tags fence = 0);
  // The same number in each execution, for a thread's `serial`th child. Nothing if there are too
  // many.
  std::optional<int> child_of(int parent, int serial);
  // Of a thread that races, whose tree this grows if it is new.
  Branch& start_of(int thread, Life life, const Handler& start);
  // Of the function of a library that starts there; null if its own code is to be followed.
  const Description* description_at(int64_t address);

  // A number that only the real system knows, such as a process's or a length of time. If the
  // states change when it does, they say nothing of a real run.
  int64_t make_up(int64_t usual) {
    has_made_up_numbers = true;
    return usual + (has_other_numbers ? usual / 7 | 1 : 0);
  }

  model::LinkedCode& code;
  const Test& test;
  const model::Effort& effort;
  const std::optional<Tearing> tearing;
  AddressMap map;
  Sharing sharing;
  Lessons lessons;
  Origins origins;
  model::Layout layout;

  // Of this pass:
  Behaviours behaviours;
  std::vector<Cell> cells;
  std::set<int> repeated_cells;  // that rounds of a loop are taken to store the same in again
  int rounds = 0;                // that a loop may go, if other threads steer it
  long patience = 0;             // in instructions with no read between them
  bool has_lost_patience = false;

  bool picks_order = false;  // a write stays after a read that only chose its value or its path
  bool changes_globals = false;
  bool has_made_up_numbers = false, has_other_numbers = false;
  std::vector<Position> free_sites;  // by the number that a block's record of its free has, from 1

  // The registers of the Convention; kNoRegister where there is none.
  struct Registers {
    std::vector<int> arguments;
    int result, second_result, stack, entry, thread, link, vector_state;
  } registers;
  // The Table's least orders.
  Tags acquire_read, acquire_fence, release_write, release_fence, full_fence;

 private:
  model::Traits* traits_;
  std::unordered_map<int64_t, int> cell_numbers_;
  std::map<std::pair<int, int>, int> children_;
  std::map<std::pair<int, Handler>, Branch*> starts_;
  std::unordered_map<int64_t, const Description*> descriptions_;
  std::map<std::array<Tags, 3>, bool> passes_;
};

}  // namespace fenceline::emulate
