// Runs a campaign's tests: shares out the time, presses on violations, and has the counts stored as
// they come. `fenceline run` and exported programs differ only in their Suite.
#pragma once

#include "runtime/schedule/worker.h"

namespace fenceline::runtime {

struct Progress {
  std::string activity;  // a test's name, or what is being built
  size_t tests_done = 0;
  size_t tests = 0;
  double fraction = 0;  // of the whole campaign
  double seconds_left = 0;
  Tally tally{};  // of the test that is running
};

// A test that is ready to run.
struct Entry {
  std::string name;
  std::string label{};  // that starts a message about it
  Plan plan{};
  Launch launch{};                   // empty if it cannot be run
  std::vector<Run> runs{};           // that are stored already
  std::vector<Sighting> suspects{};  // if it is a stored result's test, where that failed
};

// The tests of a campaign, by their index.
class Suite {
 public:
  Suite() = default;
  Suite(const Suite&) = delete;
  Suite& operator=(const Suite&) = delete;
  virtual ~Suite() = default;

  [[nodiscard]] virtual size_t size() const = 0;
  // That any of the tests has.
  [[nodiscard]] virtual int most_threads() const = 0;
  // While no test is running. After an interrupt it may give fewer.
  virtual std::vector<Entry> prepare(size_t begin, size_t end) = 0;
  // The last of the runs is this process's.
  virtual void store(size_t test, const std::vector<Run>& runs) = 0;
  virtual void finish(size_t test) = 0;
  virtual void show(const Progress& /*progress*/) {}
};

// Returns the share of a total budget that has been spent. A test that fails gets a report that
// says so. What the suite throws stops all of them.
double run_suite(Suite& suite, const Request& request, const std::string& host);

}  // namespace fenceline::runtime
