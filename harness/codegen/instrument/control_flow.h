// The basic blocks of a function in a listing, and which of them head loops.
#pragma once

#include "codegen/instrument/listing.h"

namespace fenceline::instrument {

struct BasicBlock {
  std::vector<size_t> lines;  // of its instructions; a call can only be the last
  std::vector<size_t> next;
  bool is_loop_head = false;
  bool is_landing_pad = false;  // or anything else that no jump leads to
};

std::vector<BasicBlock> blocks_of(const Listing& listing, const Function& function);

}  // namespace fenceline::instrument
