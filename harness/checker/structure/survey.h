// Goes through a structure's scenarios, smallest first, on every CPU.
#pragma once

#include "checker/structure/examiner.h"

namespace fenceline::structure {

// What a check of a structure may take, unless --time-limit says otherwise.
inline constexpr double kUsualSurveySeconds = 60;

struct Surveyed {
  ScenarioCoverage coverage;
  std::optional<Examined> wrong;  // the first, not yet shrunk
  std::optional<Unknown> gap;     // if there is neither, all that had to be explored has been
  std::set<SlotUse> uses;
  ExplorationCounts counts;  // only its flags
  bool is_optimised = false;
};

class Survey {
 public:
  // Every scenario with so many racing calls must be explored, unless the test gives a size.
  static constexpr int kRequiredCalls = 4;

  // Builds and probes it. Throws the compiler's first error, or Unknown.
  Survey(const Test& test, const MakeBackend& make_backend, const model::Effort& effort);

  // With a lock's operations paired.
  [[nodiscard]] const Test& test() const { return test_; }
  [[nodiscard]] const Habits& habits() const { return habits_; }
  [[nodiscard]] bool has_paired_locks() const { return has_paired_locks_; }
  Backend& backend() { return *backend_; }
  Examiner examiner(const model::Effort& effort) {
    return {structure(), habits_, *backend_, effort};
  }

  // After the scenarios that it must explore, it goes on to larger ones while they look likely to
  // end within so many seconds of the effort's start. A scenario that `objects` is true of is wrong
  // too.
  using Objection = std::function<bool(const Explored&)>;
  Surveyed run(const model::Effort& effort, double seconds_for_more, const Objection& objects = {});

  // Of the scenarios that it must explore, and that have no more threads. Throws Unknown, or the
  // Examined of one that is wrong on one thread.
  std::vector<std::shared_ptr<const Specification>> specifications(int threads,
                                                                   const model::Effort& effort);

  // Called from any thread, with the racing calls of the scenarios at hand and the share that is
  // done.
  std::function<void(int calls, double fraction)> show_progress;

 private:
  using Step = std::function<Examined(Examiner&, size_t index)>;

  [[nodiscard]] std::shared_ptr<const Structure> structure() const {
    return test_.native()->structure;
  }
  // Up to the first that is wrong or unknown.
  std::vector<Examined> for_each_scenario(size_t count, const model::Effort& effort,
                                          const Step& step);

  Test test_;
  std::unique_ptr<Backend> backend_;
  Habits habits_;
  bool has_paired_locks_ = false;
  // By the number of racing calls, as far as they are known. Memory orders do not change them.
  std::map<int, std::vector<std::optional<std::shared_ptr<const Specification>>>> specified_;
};

}  // namespace fenceline::structure
