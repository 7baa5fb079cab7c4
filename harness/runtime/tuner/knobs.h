// The settings that the tuner turns. docs/tuning.md says what each is for.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ir/job.h"
#include "runtime/tuner/random.h"

namespace fenceline::runtime {

// One value for each knob.
using Settings = std::vector<int>;

// What spare CPUs do during a trial: the setting `stress`.
enum class Traffic { kNone, kStream, kSteal };

class Knobs {
 public:
  static constexpr int kSplit = -1;  // as an owner: each thread resets a share

  // The knobs that every test has, by their index in Settings.
  enum Global {
    kBatch,
    kInterval,
    kBeat,
    kStride,
    kSameLine,
    kSkew,
    kReverse,
    kJitter,
    kStress,
    kStep,
    kStallLine,
    kLag,
    kSchedule,  // 0 for none, else one more than its index in the plan
    kGlobals
  };

  // Throws if `fixed` names a value that its knob cannot take. Knobs of threads and locations
  // that this test lacks are ignored, since one config serves many tests.
  Knobs(const Plan& plan, const std::vector<Setting>& fixed, bool has_spare_cpus,
        bool is_simulated = false);

  // Rejects a setting that no test could have.
  static void validate(const Setting& setting);

  [[nodiscard]] size_t delay(int thread) const { return kGlobals + 5 * thread; }
  [[nodiscard]] size_t pace(int thread) const { return delay(thread) + 1; }
  [[nodiscard]] size_t stall(int thread) const { return delay(thread) + 2; }
  [[nodiscard]] size_t miss(int thread) const { return delay(thread) + 3; }
  [[nodiscard]] size_t drag(int thread) const { return delay(thread) + 4; }
  [[nodiscard]] size_t owner(int area) const { return delay(threads_) + area; }
  [[nodiscard]] size_t touch(int thread, int line) const {
    return owner(areas_) + thread * lines_.size() + line;
  }
  [[nodiscard]] const std::vector<SteeredLine>& lines() const { return lines_; }

  // Dense, with rare meetings and no extra work: the most iterations a second.
  [[nodiscard]] Settings plain() const;
  // Likely values, with the extras off.
  Settings fresh(Random& random) const;
  // As fresh(), but each knob takes any of its values with probability `wildness`.
  Settings wild(double wildness, Random& random) const;
  // A start for one of the plan's schedules, with its timing drawn at random.
  Settings directed(int schedule, Random& random) const;
  // As fresh(), for threads that run freely: but one that a schedule for the condition holds
  // back is slowed, for about as many iterations as its store buffer takes.
  Settings streaming(Random& random) const;
  // For threads that run freely, and all start together on a beat with their stores held back.
  Settings in_lockstep(Random& random) const;
  // For threads on the quickest beat that they can keep, with one just behind the others. They
  // contend for each cache line, which delays their stores without the cost of `stall` or `drag`.
  Settings in_pursuit(Random& random) const;
  // As plain(), with what may make it quicker drawn at random.
  Settings hurried(Random& random) const;
  Settings mutated(Settings settings, Random& random) const;
  // With one change to when the threads start, or to how many iterations they run at once.
  Settings retimed(Settings settings, Random& random) const;
  // With one iteration at a time, in which the schedule's held thread starts `lead` turns before
  // the others, or after them if that is negative. Nothing if it has no such threads to delay.
  [[nodiscard]] std::optional<Settings> staggered(Settings settings, int lead) const;
  // With a batch in which the threads meet about that often, unless the batch is fixed.
  [[nodiscard]] Settings with_meetings(Settings settings, int meetings) const;

  // One for plain settings, and a little less for each extra that is on.
  [[nodiscard]] double simplicity(const Settings& settings) const;
  [[nodiscard]] std::vector<Setting> describe(const Settings& settings) const;
  // Only those that are fixed, or not plain: enough to make the same settings again.
  [[nodiscard]] std::vector<Setting> describe_briefly(const Settings& settings) const;

 private:
  struct Knob {
    std::string name;
    std::vector<int> values;
    int plain = 0;
    int weight = 1;  // how often a mutation turns it
    // What fresh settings mostly draw from. Empty for an extra, which they leave plain.
    std::vector<int> likely{};
    Strings labels{};  // for values from values[0] up, where they are not numbers
    bool is_fixed = false;
  };

  static void fix(Knob& knob, const std::string& value);
  void choose_owners(Settings& settings, Random& random) const;
  void choose(Settings& settings, size_t knob, const std::vector<int>& choices,
              Random& random) const;
  void hold_by_misses(const Schedule& plan, Settings& settings, Random& random) const;
  void hold_through_interrupt(const Schedule& plan, Settings& settings, Random& random) const;
  void hold_by_touches(const Schedule& plan, Settings& settings, Random& random) const;
  [[nodiscard]] Settings without_idle(Settings settings) const;
  [[nodiscard]] Settings tidied(Settings settings) const;

  int threads_;
  int areas_;
  std::vector<SteeredLine> lines_;
  bool is_simulated_;
  std::vector<Schedule> schedules_;
  std::vector<size_t> store_holders_;  // those for the condition that hold a thread's stores
  std::vector<Knob> knobs_;
  std::vector<size_t> lottery_;  // the knobs that may turn, each as often as its weight
};

}  // namespace fenceline::runtime
