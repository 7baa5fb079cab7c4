// From a test's compiled threads to subjects for the checker.
#pragma once

#include "checker/lift/linked_code.h"
#include "checker/search/effort.h"

namespace fenceline::model {

struct Lifted {
  std::vector<Subject> subjects;
  std::vector<int> instructions{};  // that each thread can reach
  // A thread has a loop, calls a library or asks which thread it is.
  bool needs_own_thread = false;
};

// Each of the `blanks` has all but its threads and, for a C or C++ test, its life cycle. They
// differ only in their libraries' constants.
Lifted lift(const std::shared_ptr<LinkedCode>& code, const std::vector<Subject>& blanks,
            const Effort& effort);

}  // namespace fenceline::model
