#include "test/test.h"

#include <algorithm>
#include <array>
#include <set>
#include <utility>

#include "test/limits.h"

namespace fenceline {
namespace {

void collect_escaping(const Expr& expr, bool only_accessed, std::set<std::string>& names) {
  if (expr.kind == Expr::Kind::kAddress && !only_accessed) names.insert(expr.name);
  for (size_t i = 0; i < expr.operands.size(); ++i) {
    const bool is_address =
        expr.kind == Expr::Kind::kAccess || (expr.kind == Expr::Kind::kElement && only_accessed);
    collect_escaping(expr.operands[i], i == 0 && is_address, names);
  }
}

void collect_escaping(const Block& block, std::set<std::string>& names) {
  for (const Statement& statement : block) {
    collect_escaping(statement.expr, false, names);
    collect_escaping(statement.body, names);
    collect_escaping(statement.otherwise, names);
  }
}

}  // namespace

std::string_view name_of(Observation observation) {
  constexpr std::array kNames = {"never", "sometimes", "always"};
  return kNames.at(static_cast<size_t>(observation));
}

const Location* Test::find_location(std::string_view wanted) const {
  const auto found = std::find_if(locations.begin(), locations.end(),
                                  [&](const Location& each) { return each.name == wanted; });
  return found == locations.end() ? nullptr : &*found;
}

Location* Test::find_location(std::string_view wanted) {
  return const_cast<Location*>(std::as_const(*this).find_location(wanted));
}

Location& Test::declare(const std::string& wanted, Position where) {
  if (Location* known = find_location(wanted)) return *known;
  if (locations.size() == limits::kLocations) {
    throw Error(where, "more than " + std::to_string(limits::kLocations) +
                           " locations, which is the limit; use an array");
  }
  return locations.emplace_back(Location{.name = wanted, .where = where});
}

Strings Test::location_names() const {
  Strings names;
  for (const Location& location : locations) names.push_back(location.name);
  return names;
}

bool Test::is_grouped(const std::string& location) const {
  return std::any_of(groups.begin(), groups.end(),
                     [&](const Group& group) { return contains(group.locations, location); });
}

bool Test::has_own_word(const Location& location) const {
  return !location.is_array && !is_grouped(location.name);
}

std::vector<int> Test::offsets_in(const Group& group) const {
  std::vector<int> offsets = {0};
  for (const std::string& member : group.locations) {
    const Location& location = *find_location(member);
    const int width = location.type.bytes;
    offsets.back() = (offsets.back() + width - 1) / width * width;
    offsets.push_back(offsets.back() + location.bytes());
  }
  return offsets;
}

Strings Test::escaping_locations() const {
  std::set<std::string> names;
  for (const Location& location : locations) {
    for (const Value& value : location.initial) names.insert(value.location);
  }
  for (const Thread& thread : threads) {
    collect_escaping(thread.body, names);
    if (!is_portable()) continue;
    for (const auto& [reg, declaration] : thread.registers) {
      names.insert(declaration.initial.location);
    }
  }
  names.erase("");
  return {names.begin(), names.end()};
}

}  // namespace fenceline
