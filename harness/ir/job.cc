#include "ir/job.h"

#include <array>

#include "base/error.h"

namespace fenceline::runtime {

std::vector<SteeredLine> Plan::steered_lines() const {
  if (!shared_lines.empty()) return shared_lines;
  std::vector<SteeredLine> lines;
  for (int area = 0; area < std::ssize(areas); ++area) lines.push_back({areas[area].name, area});
  return lines;
}

std::vector<int> ids_of(const std::vector<Cpu>& cpus) {
  std::vector<int> ids;
  for (const Cpu& cpu : cpus) ids.push_back(cpu.id);
  return ids;
}

Until parse_until(const std::string& text) {
  if (lower_case(text) == "seen") return Until::kSeen;
  if (lower_case(text) == "complete") return Until::kComplete;
  throw Error("a test cannot run until '" + text + "'; " + suggest(text, {"seen", "complete"}));
}

std::string_view name_of(Stress stress) {
  constexpr std::array kNames = {"memory", "tlb", "migrate", "interrupt"};
  return kNames.at(static_cast<size_t>(stress));
}

std::set<Stress> parse_stress(const Strings& names) {
  std::set<Stress> chosen;
  for (const std::string& given : names) {
    const std::string name = lower_case(trim(given));
    Strings known;
    for (const Stress each :
         {Stress::kMemory, Stress::kTlb, Stress::kMigrate, Stress::kInterrupt}) {
      known.emplace_back(name_of(each));
      if (name == known.back() || name == "all") chosen.insert(each);
    }
    known.insert(known.end(), {"all", "none"});
    if (!contains(known, name))
      throw Error("unknown stress '" + given + "'; " + suggest(name, known));
  }
  return chosen;
}

Shard parse_shard(const std::string& text) {
  const Strings parts = split(text, '/');
  const auto is_small = [](const std::string& part) { return is_number(part) && part.size() < 8; };
  if (parts.size() == 2 && is_small(parts[0]) && is_small(parts[1])) {
    const Shard shard{std::stoul(parts[0]), std::stoul(parts[1])};
    if (shard.index >= 1 && shard.index <= shard.count) return shard;
  }
  throw Error("'" + text + "' is not a shard; of four, write 1/4 to 4/4");
}

}  // namespace fenceline::runtime
