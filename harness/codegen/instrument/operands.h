// What an x86-64 instruction reads and writes. One that is not recognised reads all that it names.
#pragma once

#include "codegen/instrument/liveness.h"

namespace fenceline::instrument {

struct FrameBytes {
  int offset = 0;
  int size = 0;
};

// Registers are as in Live. A call's arguments and results are not included.
struct Effect {
  uint64_t reads = 0;
  uint64_t replaces = 0;  // whatever they held
  uint64_t changes = 0;
  FrameBytes frame_read{}, frame_replaced{};
  std::optional<int> frame_named{};  // any offset from the frame pointer that it has
  bool takes_address = false;        // of something in the frame
  bool indexes_frame = false;
  bool reads_through_pointer = false;
};

Effect effect_of(const Line& line);

// Of the mnemonic's operand in memory; 0 if that is not known.
int size_in_memory(std::string_view name);

// Whether the condition flags may be read from that line on, before they are set again.
bool are_flags_live(const Listing& listing, size_t line);

}  // namespace fenceline::instrument
