// What `triage` makes of a campaign's violations.
#pragma once

#include <optional>

#include "ir/explanation.h"
#include "reporting/results/result.h"

namespace fenceline {

// An order between two instructions of one thread, on which a forbidden cycle rests.
struct Ordering {
  int thread = 0;
  size_t from = 0, to = 0;        // among the thread's lines
  std::string first{}, second{};  // their mnemonics
  Strings fences{};               // the instructions between them
  std::string relation{};         // the model's name for the edge
  std::string rule{};             // the part of that relation which gives it
};

// One run of a test during triage.
struct Experiment {
  uint64_t iterations = 0;
  uint64_t seen = 0;
  double seconds = 0;
  std::vector<runtime::Sighting> sightings{};
};

struct Violated {
  const runtime::Host* machine = nullptr;
  const TestResult* result = nullptr;
  Strings states{};  // those that the cause explains
};

struct Cause {
  // How far the smallest test could be tried here.
  enum class Trial { kFails, kDidNotFail, kOtherMachine };

  std::vector<Violated> tests;
  std::string arch, model;
  std::string axiom;                 // empty if no execution at all gives the values that were seen
  std::optional<Ordering> ordering;  // none if the cycle has no edge within a thread
  std::vector<Ordering> rivals;      // which would explain all the same tests

  std::string origin;  // the test that the smallest came from
  size_t origin_instructions = 0, instructions = 0;
  Test smallest;
  Explanation explanation;
  std::string listing;

  Trial trial = Trial::kOtherMachine;
  runtime::Host tried_on;
  Experiment plain;
  std::string fence;                 // a full one, for that architecture
  std::optional<Experiment> fenced;  // with one inside each of the cause's orderings
  std::optional<bool> repro_fails;   // if it was built and run here

  Path folder;
  std::string no_litmus;  // why test.litmus could not be written, if so

  [[nodiscard]] Strings test_names() const;
};

// A violation that is in no cause.
struct SetAside {
  enum class Reason {
    kAllowed,   // by the machine's model, so only the test or its language rules it out
    kCompiled,  // its code is the compiler's, which cannot be cut down
    kUnjudged,
  };

  const TestResult* result = nullptr;
  Reason reason = Reason::kUnjudged;
  std::string detail{};
};

struct Triage {
  size_t tests = 0;
  size_t violated = 0;
  std::vector<Cause> causes;
  std::vector<SetAside> set_aside;
};

// "STLR then LDAR", or "MOVQ then MOVQ across MFENCE"
std::string title_of(const Ordering& ordering);
std::string title_of(const Cause& cause);
std::string describe(const SetAside& aside);

std::string triage_json(const Triage& triage);

}  // namespace fenceline
