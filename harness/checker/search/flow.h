// What a test's threads could do if any read could take any write: which locations each access may
// touch, and which values each observable may end with. It says too much rather than too little.
#pragma once

#include <bitset>
#include <optional>
#include <vector>

#include "base/limits.h"
#include "checker/decode/subject.h"

namespace fenceline::model {

using Locations = std::bitset<limits::kLocations>;  // by their indices in the test

struct Values {
  std::vector<int64_t> known{};  // sorted; an address is an AddressSpace's word
  bool is_any = false;           // there are too many to list
  Locations targets{};           // that they may point into
  Locations sources{};           // that they were computed from

  // Says whether that was news.
  bool add(const Values& more);
};

struct Use {
  bool is_read = false;
  bool is_written = false;
  bool is_updated = false;  // by one atomic read and write
  uint64_t threads = 0;     // one bit for each that accesses it
};

struct Flow {
  std::vector<Values> finals;  // by observable
  std::vector<Use> uses;       // by location
  Locations branched_on;       // what is read there decides a branch
  bool is_whole = true;        // otherwise some access may go anywhere
};

// With a `seed`, every location may hold that value for as long as copying can keep it going, as
// if it had come out of thin air.
Flow trace_flow(const Subject& subject, const AddressSpace& space,
                std::optional<int64_t> seed = std::nullopt);

}  // namespace fenceline::model
