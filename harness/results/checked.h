// What `check` found out about one test.
#pragma once

#include <string>
#include <vector>

#include "results/result.h"
#include "results/style.h"

namespace fenceline {

struct Checked {
  struct Flag {
    std::string name;
    Strings events;
  };
  struct Expected {
    std::string model;
    std::string wanted;
    std::string found;
    bool is_of_races = false;
    Position where;
  };

  std::string name;
  std::string file;
  Status status = Status::kOk;
  std::string message;
  std::string arch;  // empty if the source was judged
  Strings features;
  std::string model;
  Quantifier quantifier = Quantifier::kNone;
  std::string condition;
  std::string observation;  // never, sometimes, always or unknown
  std::string reason;       // for unknown
  bool is_bounded = false;
  bool is_racy = false;
  std::vector<runtime::StateCount> states;
  std::vector<Flag> flags;
  std::vector<Expected> expected;
  std::string source;
  std::string stated;
  // With a mapping and an architecture: the mapping's model, and the states that it does not allow.
  std::string promise;
  Strings broken;
  std::string promise_note;  // why nothing could be broken
  std::string explanation;
  std::string graphviz;
};

// A message for each expectation that is wrong, and for a promise that is broken.
Strings findings_of(const Checked& checked);

std::string checked_text(const Checked& checked, const Style& style);
std::string checked_json(const runtime::Host& machine, const std::vector<Checked>& all);

}  // namespace fenceline
