// What `advise` found out about one test.
#pragma once

#include <optional>

#include "results/result.h"
#include "test/finding.h"

namespace fenceline {

struct Advice {
  struct Change {
    int thread = 0;
    int line = 0;
    std::string what;
    std::string without{};  // the flaw that returns if it is undone; none for a relaxation
  };
  struct Fix {
    std::vector<Change> changes;
    double cost = 0;
    std::string text;
    bool drops_expectations = false;  // those that it makes untrue
    bool passes_check = false;        // it has been searched whole, and all that it expects holds
  };
  struct Sighting {
    uint64_t iterations = 0;
    uint64_t seen = 0;
  };

  std::string name;
  std::string file;
  Status status = Status::kOk;
  std::string message{};
  Strings warnings{};
  Strings thread_names{};
  std::string model{};
  std::string arch{};  // empty if the fix holds for the language

  std::string text{};  // of the test as it is
  int first_line = 1;
  std::string why_copied{};  // if that is not its text in the file
  std::string flaw{};        // that it has; empty if it is right
  double cost = 0;
  std::string pricing{};  // "measured", "stored" or "stated"

  std::vector<Fix> fixes{};  // cheapest first
  Strings diff{};            // to the first
  bool is_proved = false;
  std::optional<Unknown> gap{};  // why the fixes cure only the executions that were explored
  std::string reason{};          // why there is no fix, or none is proved cheapest
  std::string explanation{};     // an execution that no fence stops
  std::optional<Sighting> before{}, after{};
  bool is_written = false;
};

std::string advice_json(const std::vector<Advice>& all);

}  // namespace fenceline
