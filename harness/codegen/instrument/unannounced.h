// The accesses that the sanitizer does not announce: a struct that is passed or returned by value,
// and a copy that the compiler expands in line.
//
// This is for code that is not optimised. There each announced access comes right after its call,
// and there is no access that the source does not make.
#pragma once

#include <map>

#include "codegen/instrument/listing.h"

namespace fenceline::instrument {

struct Unannounced {
  std::string_view address;  // an operand
  int size = 0;              // 0 for a string instruction, whose count is in %rcx
  bool is_write = false;
};

// By line.
std::multimap<size_t, Unannounced> unannounced_in(const Listing& listing, const Function& function);

}  // namespace fenceline::instrument
