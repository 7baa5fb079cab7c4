// What `check` found, as JSON.
#pragma once

#include <string>
#include <vector>

#include "reporting/results/checked.h"

namespace fenceline {

// One object in pieces, so that each test can be printed when it is done.
class CheckedJson {
 public:
  static std::string start(const runtime::Host& machine);
  std::string next(const Checked& checked);
  static std::string end() { return "\n]}\n"; }

 private:
  bool is_first_ = true;
};

}  // namespace fenceline
