// A thread's steps, prepared for the checker to run many times.
#pragma once

#include <vector>

#include "checker/decode/subject.h"

namespace fenceline::model {

// A store that is no part of an update.
bool is_simple_store(const Step& step);

struct Program {
  // The `divided` locations are accessed in parts.
  Program(const Subject& subject, const SubjectThread& thread, bool memory_has_pointers,
          LocationBits divided = 0);

  const std::vector<Step>& steps;
  bool is_function;                            // as its SubjectThread is
  std::vector<std::array<Word, 3>> constants;  // by step
  std::vector<size_t> labels;
  std::vector<bool> starts_loop;        // by step
  std::vector<std::vector<int>> live;   // the registers at each such step; empty if there is none
  std::vector<Datum> initial;           // by register
  std::vector<LocationBits> targets;    // by step: what an access may touch
  std::vector<LocationBits> may_write;  // by step: what this and later steps may
  std::map<Tags, size_t> write_kinds;   // each with the last step that such a write may follow
  // By branch: the step at which its paths have met again. Empty unless control dependencies end
  // there.
  std::vector<size_t> joins;
  // The constants that its writes may store, and where.
  std::vector<std::pair<LocationBits, Datum>> stored_constants;
  LocationBits copies_to = 0;        // where it stores a register
  std::vector<size_t> settled_from;  // by register: the step from which nothing sets it
  bool stores_in_loop = false;
  bool has_branch = false;
  bool writes_after_reading = false;
  bool writes_elsewhere_after_reading = false;
  bool stores_addresses = false;
};

}  // namespace fenceline::model
