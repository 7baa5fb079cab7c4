// The program's accesses to memory. An atomic one is an event. A plain one is only checked, and the
// program then performs it itself: without a race, memory holds the one value that it can read.
#pragma once

#include <cstring>

#include "checker/replay/loops.h"

namespace fenceline::replay {

inline Word load_word(const void* memory, int bytes) {
  const auto as = [&](auto value) {
    std::memcpy(&value, memory, sizeof value);
    return Word{value};
  };
  if (bytes == 8) return as(uint64_t{});
  if (bytes == 4) return as(uint32_t{});
  if (bytes == 1) return as(uint8_t{});
  Word value = 0;
  std::memcpy(&value, memory, bytes);
  return value;
}

inline void store_word(void* memory, int bytes, Word value) {
  if (bytes == 8) {
    std::memcpy(memory, &value, 8);
  } else if (bytes == 4) {
    std::memcpy(memory, &value, 4);
  } else {
    std::memcpy(memory, &value, bytes);
  }
}

struct Outcome {
  Word old = 0;
  bool has_succeeded = true;
};

// `code` is the caller's address, which tells findings apart. If the access awaits something that
// it does not get, this does not return.
Outcome atomic_access(uintptr_t address, const Access& access, uintptr_t code = 0);

[[gnu::always_inline]] inline uint64_t check_read(const Touch& touch, bool may_be_unwritten) {
  const uint64_t value = load_word(pointer_to(touch.address), touch.size);
  if (static_cast<uint8_t>(value) == static_cast<uint8_t>(kUnwritten) && !may_be_unwritten)
    check_written(touch, value);
  return value;
}

void any_plain_access(uintptr_t address, size_t size, bool is_write, uintptr_t code,
                      bool may_be_unwritten);

// Comes just before the access. A copy `may_be_unwritten`. Most accesses of code that is not
// optimised are to its own temporaries, and those need no cell.
[[gnu::always_inline]] inline void plain_access(uintptr_t address, size_t size, bool is_write,
                                                uintptr_t code, bool may_be_unwritten = false) {
  const Thread& me = *running;
  if (size - 1 >= 8 || !me.private_stack.has(address) || me.has_staged ||
      me.private_cells.has(address) || me.private_cells.has(address + size - 1))
    return any_plain_access(address, size, is_write, code, may_be_unwritten);
  const Touch touch{address, static_cast<int>(size), is_write, code};
  if (!is_write) return void(check_read(touch, may_be_unwritten));
  if (address >= me.loop_frame) before_plain_write(touch);
}

// A plain access to racy bytes is an event, but the program still performs it. So it is staged: a
// read's value is put in memory, and a write's is taken from there when the thread next calls in.
// Every entry to the worker must call this first.
void settle_staged();
inline void settle() {
  if (running->has_staged) settle_staged();
}
// The program will perform the last write only after the next read, as in a copy.
void defer_write();

// Names the library's function that the thread's events belong to, for a trace.
class InCall {
 public:
  explicit InCall(const char* name) : outer_(running->call) {
    settle();
    if (outer_ == nullptr) running->call = name;
  }
  InCall(const InCall&) = delete;
  InCall& operator=(const InCall&) = delete;
  ~InCall() { running->call = outer_; }

 private:
  const char* outer_;
};

}  // namespace fenceline::replay
