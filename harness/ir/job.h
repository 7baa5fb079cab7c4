// What the runtime is told about a test, and what it is asked to do with it.
#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <vector>

#include "base/text.h"
#include "ir/state.h"

namespace fenceline::runtime {

// Final values are packed into bytes, a plane of them for each few registers of a thread and for
// each observed location. Values that do not fit their bits give kEscape instead, and are left
// whole in the iteration's row of `wide`. An iteration's bytes together make up a 15-bit key.
using Code = uint8_t;
constexpr int kCodeBits = 7;
constexpr Code kEscape = 1U << kCodeBits;
constexpr int kKeyBits = 15;

constexpr int kLargestBatch = 16384;
// Off a multiple of the page size, so that the planes do not compete for cache sets.
constexpr long kPlanePitch = kLargestBatch + 1664;

constexpr long kSingleStep = -1;

// A `pace` that makes the addresses of some areas arrive late, after that many divisions.
constexpr int kLateAreas = 32;  // only the first so many can be
constexpr long late_pace(uint32_t areas, long divisions) {
  return ~(divisions << kLateAreas | areas);
}

// Runs one thread on `count` iterations. Iteration i finds area a at areas[a] + i * step, and
// writes plane p at codes[p * kPlanePitch + i]. Before each, the thread idles for `pace` turns
// or, given kSingleStep, starts to trap after every instruction.
using ThreadFunction = void (*)(char* const* areas, long step, long count, long pace, Code* codes,
                                int64_t* wide);

// A C or C++ test has one area, which holds an object, and these functions follow its threads.
enum class Part { kAfter, kMake, kDestroy };
constexpr int kParts = 3;

enum class Mishap : int { kFailedAssert, kException };

// Those get this as areas[1]. It never returns. `detail` is the assert's text or the exception's,
// and `file` is null for the latter.
using FailFunction = void (*)(Mishap what, const char* detail, const char* file, unsigned line);

constexpr const char* deed_of(Mishap mishap) {
  return mishap == Mishap::kFailedAssert ? "failed an assert" : "threw an exception";
}

// Memory that the runtime places as a whole: a location, or a group of them.
struct Area {
  std::string name;
  int bytes = 8;  // a multiple of its alignment
  int alignment = 8;
};

// A cache line that the tuner may move between CPUs before an iteration.
struct SteeredLine {
  std::string name;
  int area = 0;
  int offset = 0;
};

struct Place {
  std::string name;
  int area = 0;
  int offset = 0;
  Type type{};
  std::vector<Value> initial{};
};

struct Plane {
  int thread = Observable::kMemory;  // that writes it
  int shift = 0;                     // of its bits in the key
};

// How one observable is recorded.
struct Column {
  int plane = 0;
  int shift = 0;
  int bits = 0;
  // For a location:
  int area = 0;
  int offset = 0;
  int bytes = 8;
};

// What the architecture's model says of a state.
enum class Verdict { kUnknown, kSequential, kWeak, kForbidden };

struct Allowed {
  State state;
  Verdict verdict = Verdict::kWeak;
  bool needs_overlap = false;  // it is known that no order of whole threads gives it
};

// What a thread does about a SteeredLine before it starts.
enum class Touch {
  kNone,
  kPrefetch,
  kOwn,
  kFlush,
  kLate,  // it learns the address late, so that other loads go first
};

// An order of threads that should end in a certain state. One thread is `held`: some of its
// accesses are made slow, and in that gap the threads of `during` run on another CPU. The others
// run one after another, before and after. docs/tuning.md has the reasoning.
struct Schedule {
  static constexpr int kNone = -1;

  State state;
  std::vector<int> before{};
  // Where threads are to be interrupted, none is held and all are in `before`. For each of them in
  // turn, this says how many others it runs inside.
  std::vector<int> depths{};
  int held = kNone;
  std::vector<int> during{};
  std::vector<int> after{};
  bool holds_stores = false;     // the slow accesses are all its stores, and the quick ones loads
  std::vector<Touch> touches{};  // by thread and then by line; empty if none is held
  // Beside a held thread, this one is interrupted. It is listed where it starts, and again where it
  // goes on.
  int split = kNone;
};

// A Plan has no more, and a setting can name no more.
constexpr int kMostSchedules = 1024;

// A writable section of a C or C++ test's library, as the loader leaves it for the constructors.
struct DataSection {
  int64_t offset = 0;  // from the library's start
  int64_t bytes = 0;
  std::string first{};  // its first bytes; the rest are zero
  // Offsets of the words that are relative to the library's start, and of those that the loader
  // fills in by itself.
  std::vector<int64_t> relative{}, imported{};
};

// The global, static and thread_local variables of a C or C++ test.
struct GlobalData {
  enum class Use {
    kNone,   // no iteration can change one
    kReset,  // each iteration finds them as the first did
    kKept,   // each finds what the one before has left
  };

  Use use = Use::kNone;
  std::string name{};  // of one of them
  std::string why_kept{};
  std::vector<DataSection> sections{};
};

struct Setting {
  std::string name;
  std::string value;
};

struct Plan {
  int threads = 0;
  int first_function = 0;  // in a kernel that holds several tests
  bool may_wait = false;
  bool has_heavy_fence = false;
  bool has_object = false;
  bool tries_orders = false;  // to learn which states some order of whole threads gives
  int vector_bytes = 0;       // of scalable vectors; zero leaves them as they are
  std::vector<int> steps;     // to single-step through each thread; empty where that cannot be done
  bool bears_signals = true;  // otherwise a signal could change what its code does
  GlobalData globals;
  std::vector<Area> areas;
  std::vector<SteeredLine> shared_lines;  // of a C or C++ test's state, if they are known
  std::vector<Place> places;
  Question question;
  std::vector<Plane> planes;
  std::vector<Column> columns;  // one for each observable
  std::vector<Allowed> allowed;
  std::vector<Schedule> schedules;
  Quantifier finding = Quantifier::kNone;    // by the condition or the stated verdict
  bool allows_no_others = false;             // the model has given its whole verdict
  std::vector<std::vector<Setting>> starts;  // settings that have worked for like tests

  // The shared lines, or else the first of each area.
  [[nodiscard]] std::vector<SteeredLine> steered_lines() const;
};

// How a benchmark's threads are spread: as they are, in 1 to N copies, at each distance, or on each
// pair of CPUs. The last is as the first, but a C or C++ test keeps one state.
enum class Sweep { kNone, kCopies, kPlacements, kPairs, kLasting };

// Each thread is a ThreadFunction that makes `count` passes over the same locations.
struct Benchmark {
  std::string name;
  Plan plan{};
  int timed_threads = 1;  // the others are in the background
  Sweep sweep = Sweep::kNone;
  Strings private_locations{};  // each copy has its own
  long operations = 1;          // in a pass
  std::string table{}, instructions{}, mapping{};
  std::string compiler{};
  std::string code{};  // a fingerprint, if the compiler chose the instructions

  // Whether each pass of a C or C++ test has a state of its own. A sweep and background threads are
  // there to measure contention, which needs one state that lasts.
  [[nodiscard]] bool has_fresh_states() const {
    return plan.has_object && sweep == Sweep::kNone && timed_threads == plan.threads;
  }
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
  std::string kind{};  // of its core, in words; empty if they are all alike
};

std::vector<int> ids_of(const std::vector<Cpu>& cpus);

// What ends a run before its budget does.
enum class Until {
  kBudget,
  kSeen,      // the condition has been met or, if it is a forall, has failed
  kComplete,  // every state that the model allows has been seen
};

Until parse_until(const std::string& text);

// What disturbs a test all through its run. docs/servers.md describes each.
enum class Stress { kMemory, kTlb, kMigrate, kInterrupt };

std::string_view name_of(Stress stress);
// Of names, "all" or "none".
std::set<Stress> parse_stress(const Strings& names);

// One of `count` equal parts of a campaign's tests, from 1.
struct Shard {
  size_t index = 1;
  size_t count = 1;

  // By the test's place in order of name, from 0.
  [[nodiscard]] bool has(size_t rank) const { return rank % count + 1 == index; }
};

// "1/4"
Shard parse_shard(const std::string& text);

// A test's run ends at whichever limit comes first; zero is no limit.
struct Request {
  double seconds = 0;
  uint64_t iterations = 0;
  uint64_t seed = 0;
  std::vector<Cpu> cpus{};
  Strings placements{};  // the kinds to use; empty for all
  std::vector<Setting> fixed{};
  double patience = 3;  // CPU seconds without progress that make a hang
  Until until = Until::kBudget;
  // Time is dear there, and a program has no timebase, no sleep and no way to flush a line.
  bool is_simulated = false;
  bool is_synthetic = false;  // the CPUs are made up, and share the real ones
  std::vector<int> nodes{};   // the NUMA nodes that have usable memory
  std::set<Stress> stress{};
  std::vector<std::vector<Setting>> hints{};  // settings that have shown a violation
  // Of a campaign:
  double total_seconds = 0;  // for all its tests, in place of the limits for each
  size_t jobs = 0;           // tests at once; zero to go by the machine's size
};

}  // namespace fenceline::runtime
