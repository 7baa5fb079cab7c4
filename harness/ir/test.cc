#include "ir/test.h"

#include <algorithm>
#include <array>
#include <bit>
#include <set>
#include <utility>

#include "base/limits.h"

namespace fenceline {

std::string Location::suffix_of(int64_t index) const {
  const auto member = members.find(index * type.bytes);
  if (member == members.end()) return "[" + std::to_string(index) + "]";
  return (member->second.starts_with('[') ? "" : ".") + member->second;
}

int Location::alignment() const {
  constexpr int kLongestLine = 128;
  return std::clamp(static_cast<int>(std::bit_ceil(static_cast<unsigned>(bytes()))), 8,
                    kLongestLine);
}
namespace {

template <typename Predicate>
bool has_expr(const std::vector<Thread>& threads, const Predicate& is_it) {
  bool found = false;
  for (const Thread& thread : threads)
    walk(thread.body, [&](const Expr& expr) { found = found || is_it(expr); });
  return found;
}

void collect_escaping(const Expr& expr, bool only_accessed, std::set<std::string>& names) {
  if (expr.is<expr::Address>() && !only_accessed) names.insert(expr.name());
  for (size_t i = 0; i < expr.operands.size(); ++i) {
    const bool is_address = expr.is<expr::Access>() ||
                            (only_accessed && (expr.is<expr::Element>() || expr.is<expr::Cast>()));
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

Lanes lanes_of(const std::string& name) {
  const size_t point = name.find('.');
  if (point == std::string::npos) return {name};
  const std::string count = name.substr(point + 1, name.size() - point - 2);
  const size_t size = std::string_view("BHSD").find(name.back());
  if (!is_number(count) || count.size() > 2 || size == std::string_view::npos) return {name};
  return {name.substr(0, point), std::stoi(count), {1 << size, false}};
}

const Location* Test::find_location(std::string_view wanted) const {
  const auto found =
      std::ranges::find_if(locations, [&](const Location& each) { return each.name == wanted; });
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

Strings Test::thread_names() const {
  Strings names;
  for (const Thread& thread : threads) names.push_back(thread.name);
  return join(names, "").empty() ? Strings{} : names;
}

void Test::warn(Position where, std::string message) {
  constexpr size_t kMost = 100;
  const auto is_it = [&](const Warning& each) { return each.message == message; };
  if (warnings.size() < kMost && std::ranges::none_of(warnings, is_it))
    warnings.push_back({where, std::move(message)});
}

bool Test::has_grace_period() const {
  return has_expr(threads, [](const Expr& expr) {
    return expr.is(Order::kRcuSync) || expr.is(Operation::kSrcuSync);
  });
}

bool Test::has_order(Order order) const {
  return has_expr(threads, [&](const Expr& expr) { return expr.is(order); });
}

bool Test::is_grouped(const std::string& location) const {
  return std::ranges::any_of(
      groups, [&](const Group& group) { return contains(group.locations, location); });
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
    if (is_assembly()) continue;
    for (const auto& [reg, declaration] : thread.registers) {
      names.insert(declaration.initial.location);
    }
  }
  names.erase("");
  return {names.begin(), names.end()};
}

std::string name_of(Expectation::Answer answer) {
  return std::array{"never", "sometimes", "always", "deadlock", "unknown", "false", "true"}.at(
      static_cast<size_t>(answer));
}

Expectation::Answer answer_for(std::optional<Observation> observation) {
  using enum Expectation::Answer;
  if (!observation) return kUnknown;
  if (observation == Observation::kNever) return kNever;
  return observation == Observation::kAlways ? kAlways : kSometimes;
}

std::string key_of(Expectation::Of of) {
  if (of == Expectation::Of::kCondition) return "expect";
  return of == Expectation::Of::kRaces ? "racy" : "hangs";
}

}  // namespace fenceline
