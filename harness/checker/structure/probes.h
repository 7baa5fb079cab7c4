// Learns what kind of structure this is, by making calls on one thread: which operation adds and
// which takes away, when it is full, and when it grows. Only the results of calls are looked at,
// never their names.
#pragma once

#include "checker/structure/backend.h"
#include "ir/structure_report.h"

namespace fenceline::structure {

class Prober {
 public:
  struct Result {
    int64_t blocks = 0;  // that it allocated
    std::vector<int64_t> registers{};
  };
  struct Probe {
    std::vector<Result> results;  // empty if it has a finding
    std::optional<Finding> finding{};

    [[nodiscard]] bool waits() const { return finding && finding->kind() == Finding::Kind::kHang; }
  };

  Prober(const Structure& structure, Backend& backend, const model::Effort& effort)
      : structure_(structure), backend_(backend), effort_(effort) {}

  [[nodiscard]] const Structure& structure() const { return structure_; }
  // Calls those operations on a new state, with values from `first_value` on. Throws Unknown if the
  // checker cannot follow them.
  const Probe& probe(const std::vector<int>& operations, int first_value = 1);
  // Of the last of them; nothing if there is a finding.
  std::optional<std::vector<int64_t>> last_result(const std::vector<int>& operations,
                                                  int first_value = 1);

 private:
  const Structure& structure_;
  Backend& backend_;
  const model::Effort& effort_;
  std::map<std::pair<std::vector<int>, int>, Probe> known_;
};

struct Habits {
  // After one `adder`, the first `remover` has another result than on a new state, and the second
  // does not.
  std::optional<int> adder, remover;
  bool remover_waits = false;
  std::optional<int> capacity;
  std::optional<int> growth;  // so many items are in it when the next makes it allocate more
  std::optional<StructureReport::Limit> limit;
  std::vector<Invocations> starts;  // shortest first
  // By operation and register, whether that gives back a $value which counts as any other.
  std::vector<std::vector<bool>> is_anonymous;
};

Habits habits_of(Prober& prober);

}  // namespace fenceline::structure
