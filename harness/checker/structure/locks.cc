#include "checker/structure/locks.h"

#include <fmt/format.h>

#include "codegen/compile/scenario_code.h"

namespace fenceline::structure {
namespace {

// Among those that would do, the next in the test's list.
std::optional<int> releaser_of(Prober& prober, int taker, int exclusive) {
  const auto& operations = prober.structure().operations;
  const int count = static_cast<int>(operations.size());
  for (int step = 1; step < count; ++step) {
    const int other = (taker + step) % count;
    if (operations[other].registers.empty() && !operations[other].takes_value &&
        !prober.probe({other}).waits() && !prober.probe({taker, other, exclusive}).finding)
      return other;
  }
  return std::nullopt;
}

bool keeps_out(Prober& prober, int holder, int other) {
  return !prober.probe({holder}).finding && prober.probe({holder, other}).waits();
}

Structure::Operation section_of(Prober& prober, int taker, int releaser, int exclusive) {
  const auto& operations = prober.structure().operations;
  Structure::Operation section = operations[taker];
  section.name += "+" + operations[releaser].name;
  const std::vector<int64_t> success = prober.last_result({taker}).value();
  const auto held = prober.last_result({exclusive, taker});
  const bool only_tries = held && *held != success;
  const bool is_shared = prober.last_result({taker, taker}) == success;
  int seen = 0;
  for (const std::string& name : section.registers)
    seen = std::max(seen, std::stoi(name.substr(1)) + 1);
  const auto add_line = [&](const std::string& text) {
    section.code.push_back({text, section.where});
  };
  section.code = terminated(section.code);
  if (only_tries) add_line(fmt::format("if ({} == {}) {{", section.registers[0], success[0]));
  add_line(fmt::format("r{} = guarded_data{};", seen, is_shared ? "" : "++"));
  std::ranges::move(terminated(operations[releaser].code), std::back_inserter(section.code));
  if (only_tries) add_line("}");
  section.registers.push_back(fmt::format("r{}", seen));
  section.may_fail.reset();
  if (!only_tries) return section;
  // Whole sections never overlap, so on one thread it cannot fail.
  const Formula succeeds{.kind = Formula::Kind::kWithValue, .value = {success[0]}};
  Question& excuse = section.may_fail.emplace();
  excuse.condition = {.kind = Formula::Kind::kNot, .operands = {succeeds}};
  for (const std::string& name : section.registers) excuse.observed.push_back({0, name});
  return section;
}

}  // namespace

std::optional<NativeCode> with_locks_paired(const NativeCode& code, Prober& prober) {
  const Structure& structure = prober.structure();
  const int count = static_cast<int>(structure.operations.size());
  const auto is_exclusive = [&](int each) {
    return !structure.operations[each].takes_value && keeps_out(prober, each, each) &&
           releaser_of(prober, each, each);
  };
  int exclusive = 0;
  while (exclusive < count && !is_exclusive(exclusive)) ++exclusive;
  if (exclusive == count) return std::nullopt;

  std::map<int, int> releasers;
  std::set<int> releasing = {releaser_of(prober, exclusive, exclusive).value()};
  for (int taker = 0; taker < count; ++taker) {
    if (releasing.contains(taker) || !keeps_out(prober, taker, exclusive)) continue;
    const std::optional<int> releaser = releaser_of(prober, taker, exclusive);
    if (releaser) releasing.insert(releasers[taker] = *releaser);
  }
  Structure paired = structure;
  paired.operations.clear();
  for (Structure::Role& role : paired.roles) role.operations.clear();
  for (int each = 0; each < count; ++each) {
    if (releasing.contains(each)) continue;
    for (size_t role = 0; role < paired.roles.size(); ++role) {
      const auto has = [&](int one) {
        return std::ranges::count(structure.roles[role].operations, one) > 0;
      };
      // One role that hands the turn to another is no lock.
      if (has(each) && releasers.contains(each) && !has(releasers[each])) return std::nullopt;
      if (has(each))
        paired.roles[role].operations.push_back(static_cast<int>(paired.operations.size()));
    }
    paired.operations.push_back(releasers.contains(each)
                                    ? section_of(prober, each, releasers[each], exclusive)
                                    : structure.operations[each]);
  }
  NativeCode result = code;
  result.state = terminated(code.state);
  result.state.push_back({"long guarded_data;", structure.operations[exclusive].where});
  result.structure = std::make_shared<Structure>(std::move(paired));
  return result;
}

}  // namespace fenceline::structure
