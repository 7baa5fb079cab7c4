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
  std::string explanation;
  std::string graphviz;
};

// A message for each expectation that is wrong.
Strings wrong_expectations(const Checked& checked);

std::string checked_text(const Checked& checked, const Style& style);
std::string checked_json(const runtime::Host& machine, const std::vector<Checked>& all);

}  // namespace fenceline
