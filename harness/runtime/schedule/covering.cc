#include "runtime/schedule/covering.h"

#include <algorithm>

namespace fenceline::runtime {
namespace {

// Each outweighs any number of those below it.
constexpr long kNewRole = 1L << 40;
constexpr long kNewPair = 1L << 28;
constexpr long kPairNewToTheTest = 1L << 16;

}  // namespace

Covering::Covering(const std::vector<Cpu>& cpus) : cpus_(ids_of(cpus)) {
  for (const int cpu : cpus_) {
    strangers_.resize(std::max<size_t>(strangers_.size(), cpu + 1));
    strangers_[cpu] = static_cast<int>(cpus.size()) - 1;
  }
}

void Covering::note(const CpuPairs& met) {
  const CpuPairs before = met_;
  met_.add(met);
  if (met_.bytes == before.bytes) return;
  for (auto one = cpus_.begin(); one != cpus_.end(); ++one) {
    for (auto other = cpus_.begin(); strangers_[*one] > 0 && other != one; ++other) {
      if (before.has(*one, *other) || !met_.has(*one, *other)) continue;
      --strangers_[*one];
      --strangers_[*other];
    }
  }
}

bool Covering::has_met_all() const { return std::ranges::max(strangers_) == 0; }

long Covering::gain(int cpu, const std::vector<int>& partners, const Coverage& own) const {
  long total = own.has_role(cpu, partners.size()) ? 0 : kNewRole;
  for (const int partner : partners) {
    total += met_.has(cpu, partner) ? 0 : kNewPair;
    total += own.met.has(cpu, partner) ? 0 : kPairNewToTheTest;
  }
  return total;
}

std::vector<int> Covering::choose(std::vector<int>& pool, int threads, const Coverage& own) const {
  std::vector<int> copy;
  while (std::ssize(copy) < threads) {
    auto best = pool.begin();
    long most = -1;
    for (auto each = pool.begin(); each != pool.end(); ++each) {
      // The CPU with the most left to meet sets how many more rounds there must be.
      if (const long more = gain(*each, copy, own) + strangers_[*each]; more > most) {
        most = more;
        best = each;
      }
    }
    copy.push_back(*best);
    pool.erase(best);
  }
  return copy;
}

long Covering::worth(const std::vector<int>& copy, const Coverage& own) const {
  long total = 0;
  std::vector<int> partners;
  for (const int cpu : copy) {
    total += gain(cpu, partners, own) + std::ssize(cpus_) - strangers_[cpu];
    partners.push_back(cpu);
  }
  return total;
}

bool Covering::is_needed(const std::vector<int>& copy, const Coverage& own) const {
  return worth(copy, own) >= kNewPair;
}

}  // namespace fenceline::runtime
