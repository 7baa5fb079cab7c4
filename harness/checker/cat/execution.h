// A candidate execution, or the part of one that has been built so far.
#pragma once

#include <cstdint>
#include <tuple>
#include <vector>

#include "base/error.h"
#include "checker/cat/relation.h"
#include "checker/cat/tags.h"
#include "checker/values/datum.h"
#include "ir/steps.h"

namespace fenceline::model {

// A set of events, by its number among an execution's `origins`. Zero is the empty set.
using Origin = int;

// The reads that a value was computed from. `picked` also has those that only chose it, as through
// a conditional select.
struct Sources {
  Origin direct = 0;
  Origin picked = 0;
};

struct Event {
  static constexpr int kNone = -1;

  Tags tags = 0;
  int thread = kNone;
  int cell = kNone;
  int64_t value = 0;
  Position where{};
  Sources address{}, data{}, control{};
  Origin after_success = 0;  // the store-conditionals whose result has been branched on
  int reads_from = kNone;
  int paired_read = kNone;              // of the write of a read-modify-write
  Grouping grouping = Grouping::kNone;  // with its thread's previous event
  int pointee = kNone;                  // the location that its value points into
  bool is_free = false;                 // a write that stands for freeing its block
  Doubt doubt{};                        // about its value

  [[nodiscard]] Datum datum() const { return {value, doubt}; }
  void set(const Datum& datum) { std::tie(value, doubt) = std::tie(datum.value, datum.doubt); }
  [[nodiscard]] bool is(Tags any) const { return (tags & any) != 0; }
};

// Bytes that are always accessed together.
struct Cell {
  int64_t address = 0;
  int bytes = 0;
  int location = 0;
  std::vector<int> order{};  // its writes, in coherence order
};

// A thread's events are in program order.
struct Execution {
  // One event, or the union of two earlier sets.
  struct Set {
    int event = Event::kNone;
    Origin left = 0;
    Origin right = 0;
  };

  std::vector<Event> events;
  std::vector<Cell> cells;
  std::vector<Set> origins = {{}};
  bool has_groupings = false;  // some event may have one

  [[nodiscard]] int size() const { return static_cast<int>(events.size()); }
  Origin only(int event);
  Origin join(Origin a, Origin b) { return a == b || b == 0 ? a : (a == 0 ? b : unite(a, b)); }
  Sources join(Sources a, Sources b);
  [[nodiscard]] std::vector<int> members(Origin origin) const;

 private:
  Origin unite(Origin a, Origin b);
};

// The relations that a model can name.
enum class Base {
  kPo,
  kLoc,
  kInt,
  kExt,
  kId,
  kRf,
  kCo,
  kRmw,
  kOtherValue,
  kRcuSection,
  kPieces,
  kPointsTo,
  kAddr,
  kData,
  kCtrl,
  kPickAddr,
  kPickData,
  kPickCtrl,
  kSuccess,
};

const Strings& base_names();
void fill_relation(Base base, const Execution& execution, Relation relation);

}  // namespace fenceline::model
