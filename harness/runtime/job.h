// What the runtime is told about a test, and what it is asked to do with it.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "base/text.h"
#include "test/state.h"

namespace fenceline::runtime {

// An iteration's final values are packed into one Code, to which each thread and each observed
// location contributes its own bits. One whose values do not fit gives kEscape instead, and
// leaves them whole in the iteration's row of `wide`.
using Code = uint16_t;
constexpr int kCodeBits = 15;
constexpr Code kEscape = 1U << kCodeBits;

// Runs one thread on `count` iterations. Iteration i finds area a at areas[a] + i * step. After
// each, the thread idles for `pace` turns of an empty loop.
using ThreadFunction = void (*)(char* const* areas, long step, long count, long pace, Code* codes,
                                int64_t* wide);

// Memory that the runtime places as a whole: a location, or a group of them.
struct Area {
  std::string name;
  int bytes = 8;  // a multiple of its alignment
  int alignment = 8;
};

struct Place {
  std::string name;
  int area = 0;
  int offset = 0;
  Type type{};
  std::vector<Value> initial{};
};

// How one observable is recorded.
struct Column {
  int shift = 0;
  int bits = 0;
  // For a location:
  int area = 0;
  int offset = 0;
  int bytes = 8;
};

struct Plan {
  int threads = 0;
  bool may_wait = false;
  std::vector<Area> areas;
  std::vector<Place> places;
  Question question;
  std::vector<Column> columns;  // one for each observable
};

// Two CPUs share a part of the machine if they agree on it and on everything that holds it.
struct Cpu {
  int id = 0;  // the operating system's number
  int package = 0;
  int node = 0;
  int last_cache = 0;
  int second_cache = 0;
  int core = 0;
  int core_type = 0;
};

struct Setting {
  std::string name;
  std::string value;
};

// The run ends at whichever limit comes first; zero is no limit.
struct Request {
  double seconds = 0;
  uint64_t iterations = 0;
  uint64_t seed = 0;
  std::vector<Cpu> cpus{};
  Strings placements{};  // the kinds to use; empty for all
  std::vector<Setting> fixed{};
  double patience = 3;  // CPU seconds without progress that make a hang
};

}  // namespace fenceline::runtime
