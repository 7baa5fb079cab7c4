// What `advise` found out about one test.
#pragma once

#include <map>
#include <optional>

#include "ir/arch.h"
#include "ir/structure_report.h"
#include "reporting/results/result.h"

namespace fenceline {

struct Advice {
  enum class Pricing { kMeasured, kStored, kStated };
  // The read there might take a write that follows from it, which rc20 does not explore.
  struct LoadBuffering {
    Position read;
  };
  // What is wrong with a test: a finding, or else a state that it rules out.
  using Flaw = std::variant<std::string, Finding, LoadBuffering>;
  struct Change {
    int thread = 0;
    int line = 0;
    std::string what;
    std::optional<Flaw> without{};  // the flaw that returns if it is undone; none for a relaxation
    // In C or C++, that is the flaw with the order `weaker`, and in a structure that `scenario`.
    std::string file{}, weaker{}, scenario{};
  };
  struct Fix {
    std::vector<Change> changes;
    double cost = 0;
    std::string text;
    bool drops_expectations = false;  // those that it makes untrue
    bool passes_check = false;        // it has been searched whole, and all that it expects holds
    // Of C or C++: the whole text of each file that changes, and each order that is not relaxed.
    std::map<std::string, std::string> files{};
    std::vector<Change> orders{};
  };
  struct Timing {
    bool is_contended = false;
    std::optional<Estimate> before, after;  // nothing if it failed, or was too noisy
  };
  struct Sighting {
    uint64_t iterations = 0;
    uint64_t seen = 0;
  };

  std::string name;
  std::string file;
  Status status = Status::kOk;
  Diagnostic message{};
  std::vector<Diagnostic> warnings{};
  Strings thread_names{};
  std::string model{};
  std::optional<Arch> arch{};  // none if the fix holds for the language

  std::string text{};  // of the test as it is
  int first_line = 1;
  std::string why_copied{};    // if that is not its text in the file
  std::optional<Flaw> flaw{};  // that it has; none if it is right
  double cost = 0;
  std::optional<Pricing> pricing{};

  std::vector<Fix> fixes{};  // cheapest first
  Strings diff{};            // to the first
  bool is_proved = false;
  std::optional<Unknown> gap{};     // why the fixes cure only the executions that were explored
  std::string reason{};             // why there is no fix, or none is proved cheapest
  std::optional<Flaw> incurable{};  // what no order or fence cures, if that is the reason
  std::optional<ExecutionView> interleaving{};  // that has the flaw
  std::optional<Sighting> before{}, after{};
  bool is_written = false;

  bool is_of_code = false;  // C or C++, and so the rest applies
  Strings editable{};
  Strings untouched{};                             // the user's other files, that have atomics too
  std::map<std::string, std::string> originals{};  // of the fix's files
  std::string patch{};
  std::shared_ptr<const Structure> structure{};
  std::optional<ScenarioFailure> failure{};  // that has the flaw
  std::string covered{};                     // the scenarios that the fix holds for
  std::vector<Position> unreached{};
  std::vector<Position> open_reads{};  // to load buffering, whatever the fix
  std::vector<Timing> timings{};
};

// With `names`, threads go by those.
std::string describe(const Advice::Flaw& flaw, const Strings& names = {});
std::string reason_of(const Advice& advice, const Strings& names = {});
std::string advice_json(const std::vector<Advice>& all);

}  // namespace fenceline
