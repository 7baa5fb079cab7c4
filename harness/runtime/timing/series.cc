#include "runtime/timing/series.h"

#include <algorithm>
#include <cmath>

#include "runtime/engine/clock.h"

namespace fenceline::runtime {
namespace {

// Far below a scheduler's time slice, and far above what the clock costs.
constexpr double kSliceSeconds = 100e-6;
// Making fresh states is not timed, and may take far longer than using them.
constexpr double kMostUntimedSeconds = 1e-3;
constexpr long kMostPasses = 1L << 26;
// So that a race between copies has some laps.
constexpr long kFewestPassesInARace = 16;

template <typename Items, typename Value>
std::vector<double> values_of(const Items& items, const Value& value) {
  std::vector<double> values;
  for (const auto& item : items) values.push_back(std::invoke(value, item));
  return values;
}

}  // namespace

void Series::calibrate(FailFunction fail) {
  Crew crew(*benchmark_, instance_, functions_, fail);
  problem_ = crew.pinning_problem();
  if (!crew.is_on_its_node())
    problem_ = "cannot put memory on node " + std::to_string(instance_.node);
  for (long passes = 2;; passes *= 2) {
    const double start = now_seconds();
    const double seconds = std::min(crew.run(passes).seconds, crew.run(passes).seconds);
    const double wall = (now_seconds() - start) / 2 / static_cast<double>(passes);
    const double each = std::max(seconds, wall * kSliceSeconds / kMostUntimedSeconds);
    if (each * static_cast<double>(passes) < kSliceSeconds / 4 && passes < kMostPasses) continue;
    return fit_passes(each);
  }
}

void Series::fit_passes(double seconds_for_one) {
  const bool is_race = benchmark_->sweep == Sweep::kCopies && instance_.cpus.size() > 1;
  const double passes =
      std::min<double>(kSliceSeconds / std::max(seconds_for_one, 1e-12), kMostPasses);
  passes_ = std::max(std::lround(passes), is_race ? kFewestPassesInARace : 1);
}

void Series::repeat(Length length, const Instruments& instruments, const Around& around) {
  Crew crew(*benchmark_, instance_, functions_, instruments.fail);
  Repetition repetition{.link = 1e9 * crew.link_seconds()};
  crew.run(passes_);
  const auto work = [&] { time_slices(crew, length, instruments, repetition); };
  around ? around(work) : work();
  repetitions_.push_back(std::move(repetition));
}

void Series::time_slices(Crew& crew, Length length, const Instruments& instruments,
                         Repetition& repetition) {
  constexpr uint64_t kMostLostInARow = 8;
  const auto operations = static_cast<double>(benchmark_->operations);
  Gauge* gauge = instruments.gauge;
  Reading before = gauge != nullptr ? gauge->read() : Reading{};
  auto left = static_cast<long>(std::ceil(static_cast<double>(length.operations) / operations));
  std::vector<double> progress(crew.progress().size());
  std::vector<double> rates;
  std::vector<double> walls;  // for one pass
  double spent = 0;
  for (uint64_t lost = 0; (left > 0 || spent < length.seconds) && lost < kMostLostInARow;) {
    const long passes = left > 0 ? std::min(passes_, left) : passes_;
    const uint64_t first_cycle = instruments.read_cycles ? instruments.read_cycles() : 0;
    const double start = now_seconds();
    const Crew::Slice slice = crew.run(passes);
    const double wall = now_seconds() - start;
    const uint64_t cycles = instruments.read_cycles ? instruments.read_cycles() - first_cycle : 0;
    const Reading after = gauge != nullptr ? gauge->read() : Reading{};
    const Reading worse = after.ratio() > before.ratio() ? after : before;
    before = after;
    lost = slice.is_disturbed ? lost + 1 : 0;
    repetition.disturbed += slice.is_disturbed ? 1 : 0;
    if (slice.is_disturbed) continue;
    repetition.slices.push_back({static_cast<float>(1e9 * slice.seconds / operations), worse});
    rates.push_back(static_cast<double>(cycles) / std::max(1e9 * wall, 1.0));
    if (passes == passes_)
      walls.push_back(std::max(
          slice.seconds, wall / static_cast<double>(passes) * kSliceSeconds / kMostUntimedSeconds));
    std::ranges::transform(progress, crew.progress(), progress.begin(), std::plus());
    left -= passes;
    spent += wall;
  }
  if (rates.empty()) return;
  repetition.cycles_a_nanosecond = median_of(rates);
  if (benchmark_->sweep == Sweep::kCopies) repetition.fairness = fairness_of(progress);
  if (!walls.empty()) fit_passes(median_of(walls));
}

std::vector<Series::Slice> Series::Repetition::quiet_slices(std::optional<double> limit) const {
  constexpr size_t kFewest = 3;
  std::vector<Slice> quiet = slices;
  if (limit) std::erase_if(quiet, [&](const Slice& each) { return each.reading.ratio() > *limit; });
  // Where most were not, the other thread was probably there between the readings too.
  const bool are_enough =
      quiet.size() >= std::min(kFewest, slices.size()) && 4 * quiet.size() >= slices.size();
  return are_enough ? quiet : std::vector<Slice>{};
}

std::vector<double> Series::samples(std::optional<double> limit) const {
  std::vector<double> found;
  for (const Repetition& each : repetitions_) {
    if (const std::vector<Slice> quiet = each.quiet_slices(limit); !quiet.empty())
      found.push_back(median_of(values_of(quiet, &Slice::nanoseconds)));
  }
  return found;
}

Cost Series::cost(std::optional<double> limit, size_t fewest, size_t most) const {
  const Benchmark& own = *benchmark_;
  Cost cost{instance_.name,
            own.table,
            own.instructions,
            instance_.cpus,
            {},
            0,
            own.mapping,
            instance_.core_kind,
            instance_.node,
            own.code.empty() ? "" : own.compiler,
            own.code};
  if (!cost.core_kind.empty()) cost.table += ", on " + cost.core_kind;
  if (cost.node != kAnyNode) cost.table += ", with memory on node " + std::to_string(cost.node);
  const size_t quiet = samples(limit).size();
  cost.had_shared_core = quiet < fewest && quiet < samples(std::nullopt).size();
  std::vector<Slice> kept;
  std::vector<const Repetition*> used;
  for (const Repetition& each : repetitions_) {
    if (used.size() == most) break;
    cost.slices += each.slices.size() + each.disturbed;
    const std::vector<Slice> slices =
        each.quiet_slices(cost.had_shared_core ? std::nullopt : limit);
    if (slices.empty()) continue;
    cost.samples.push_back(median_of(values_of(slices, &Slice::nanoseconds)));
    kept.insert(kept.end(), slices.begin(), slices.end());
    used.push_back(&each);
  }
  cost.slices_left_out = cost.slices - kept.size();
  if (kept.empty()) return cost;
  cost.cycles = cost.median() * median_of(values_of(used, &Repetition::cycles_a_nanosecond));
  cost.fairness = median_of(values_of(used, &Repetition::fairness));
  if (!cost.is_nothing()) cost.modes = modes_of(values_of(kept, &Slice::nanoseconds));
  cost.reference = median_of(
      cost.cpus.size() > 1 ? values_of(used, &Repetition::link)
                           : values_of(kept, [](const Slice& each) { return each.reading.width; }));
  if (kept[0].reading.chain == 0) return cost;
  const std::vector<double> chains =
      values_of(kept, [](const Slice& each) { return each.reading.chain; });
  const double usual = median_of(chains);
  cost.drift =
      std::max({0.0, quantile(chains, 0.95) / usual - 1, usual / quantile(chains, 0.05) - 1});
  // The neighbour may have slowed it as much as it did the gauge.
  if (cost.had_shared_core && limit) {
    const double ratio =
        median_of(values_of(kept, [](const Slice& each) { return each.reading.ratio(); }));
    cost.drift = std::max(cost.drift, ratio / *limit - 1);
  }
  return cost;
}

}  // namespace fenceline::runtime
