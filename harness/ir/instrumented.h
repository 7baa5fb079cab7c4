// What instrumented code and the worker that replays it agree on.
#pragma once

#include <cstdint>

namespace fenceline {

// The head of a loop. It is followed by two masks, with a byte for each byte of the saved registers
// and then of the frame. The first has the bytes whose values the function may still read. The
// second has those that it will not read itself, but that could be read through a pointer.
struct LoopSite {
  int32_t register_bytes;
  int32_t below;  // the part of the frame that the masks cover, from the frame pointer
  int32_t above;
  int32_t unused;
};

// The variable kContextSymbol, which belongs to the running thread.
struct ProgramContext {
  uintptr_t newest_frame;    // the outermost frame with a loop that was entered since the last head
  uint64_t fill;             // what memory holds before it is written
  uintptr_t thread_pointer;  // for inline assembly that reads the CPU's
};

struct Initialiser {
  static constexpr int64_t kAtExit = -1;

  int64_t priority;
  void (*function)();
};

// The variable kProgramSymbol. The worker runs the constructors itself, as part of the program.
struct ProgramEntries {
  int (*main)(int, char**, char**);
  const Initialiser* first;
  const Initialiser* end;
};

inline constexpr const char* kContextSymbol = "fenceline_context";
inline constexpr const char* kProgramSymbol = "fenceline_program";

// The functions that are called besides ThreadSanitizer's, and the prefix of those that replace the
// C library's for the user's code alone.
inline constexpr const char* kHookPrefix = "fenceline_hook_";

}  // namespace fenceline
