// The global and thread_local variables of a C or C++ test. Only one copy of them exists, so such a
// test runs one iteration at a time, and each starts as if its library had just been loaded.
#pragma once

#include <string>
#include <vector>

#include "ir/report.h"

namespace fenceline::runtime {

class Globals {
 public:
  // Before any iteration has run. The plan's globals must be GlobalData::Use::kReset.
  Globals(const Plan& plan, const ThreadFunction* kernel);

  // Runs the library's destructors, puts its data back, and runs its constructors. False once so
  // much has been left allocated that the run must end.
  [[nodiscard]] bool reset();
  // Those of the calling thread.
  void reset_thread_locals() const;

 private:
  using Function = void (*)();
  struct Image {
    char* start;
    std::string bytes;
  };

  const char* kernel_;
  std::vector<Image> images_;
  std::vector<Function> constructors_, destructors_;
  long resets_ = 0;
};

// Where globals could not be reset, an earlier iteration may have caused what looks like a
// violation. That becomes an error which says so.
void doubt_violations(const Plan& plan, Report& report);

}  // namespace fenceline::runtime
