#include "commands/generate/cycle.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <set>

namespace fenceline::cycles {
namespace {

using Kind = Link::Kind;

// In the order that names list them.
constexpr std::array<std::string_view, 5> kEnds = {"W", "WW", "RR", "RW", "WR"};

// Two reads do not communicate, and a lone write that nothing reads adds nothing to a cycle.
bool may_follow(std::string_view before, std::string_view after) {
  if (before == "W") return after[0] == 'R';
  return before.back() == 'W' || after[0] == 'W';
}

template <typename T>
std::vector<T> turned(std::vector<T> items, size_t by) {
  std::rotate(items.begin(), items.begin() + static_cast<long>(by), items.end());
  return items;
}

void add_shapes(std::vector<size_t>& start, size_t threads, std::vector<Shape>& shapes) {
  if (start.size() < threads) {
    for (size_t next = 0; next < kEnds.size(); ++next) {
      if (!start.empty() && !may_follow(kEnds.at(start.back()), kEnds.at(next))) continue;
      start.push_back(next);
      add_shapes(start, threads, shapes);
      start.pop_back();
    }
    return;
  }
  if (!may_follow(kEnds.at(start.back()), kEnds.at(start[0]))) return;
  for (size_t by = 1; by < threads; ++by) {
    if (turned(start, by) < start) return;
  }
  Shape& shape = shapes.emplace_back();
  for (const size_t index : start) shape.emplace_back(kEnds.at(index));
}

// An access, with where it goes and what it writes or is to read.
struct Placed {
  size_t thread = 0;
  Access access;
  const Link* link = nullptr;  // from the access before it in its thread
  size_t location = 0;
  int value = 0;

  [[nodiscard]] bool starts_location() const {
    return link != nullptr && link->kind != Kind::kSameLocation;
  }
};

// Along the cycle, a location's writes count up from 1, and each read takes the latest.
std::vector<Placed> place(const std::vector<Edge>& threads, std::map<size_t, int>& last_values) {
  std::vector<Placed> all;
  for (size_t thread = 0; thread < threads.size(); ++thread) {
    const Edge& edge = threads[thread];
    for (size_t i = 0; i < edge.accesses.size(); ++i)
      all.push_back({thread, edge.accesses[i], i == 0 ? nullptr : &edge.links[i - 1]});
  }
  size_t first = all.size() - 1;
  while (!all[first].starts_location()) --first;
  size_t location = 0;
  for (size_t i = 0; i < all.size(); ++i) {
    Placed& each = all[(first + i) % all.size()];
    location += i > 0 && each.starts_location() ? 1 : 0;
    each.location = location;
    each.value = last_values[location] += each.access.is_write ? 1 : 0;
  }
  return all;
}

std::string location_name(size_t index) {
  constexpr std::string_view kLetters = "xyzabcdefghijklmnopqstuvw";
  return index < kLetters.size() ? std::string(1, kLetters[index]) : fmt::format("x{}", index);
}

// `reads` is how many the thread has made. A dependency is on the last of those.
Strings statements_for(const Placed& placed, int reads) {
  const Access& access = placed.access;
  const Kind kind = placed.link != nullptr ? placed.link->kind : Kind::kProgramOrder;
  const std::string zero = fmt::format("r{0} - r{0}", reads - 1);
  Strings operands = {location_name(placed.location)};
  if (kind == Kind::kAddress) operands[0] += "[" + zero + "]";
  if (access.is_write)
    operands.push_back((kind == Kind::kData ? zero + " + " : "") + std::to_string(placed.value));
  if (!access.is_write && access.is_update) operands.emplace_back("0");
  if (access.order != Order::kRaw) operands.emplace_back(name_of(access.order));
  std::string text = access.is_write
                         ? (access.is_update ? "exchange" : "store")
                         : fmt::format("r{} = {}", reads, access.is_update ? "fetch_add" : "load");
  text += "(" + join(operands, ", ") + ")";
  if (kind == Kind::kControl) return {fmt::format("if (r{0} == r{0}) {1}", reads - 1, text)};
  if (kind == Kind::kFence) return {fmt::format("fence({})", name_of(placed.link->fence)), text};
  return {text};
}

std::string spelt_out(const std::vector<Edge>& threads) {
  Strings words;
  for (size_t i = 0; i < threads.size(); ++i) {
    const bool to_write = threads[(i + 1) % threads.size()].accesses[0].is_write;
    words.push_back(threads[i].spelt_out());
    words.emplace_back(!to_write ? "rf" : (threads[i].accesses.back().is_write ? "co" : "fr"));
  }
  return join(words, " ");
}

}  // namespace

std::vector<Shape> shapes_of(int threads) {
  std::vector<Shape> shapes;
  std::vector<size_t> start;
  add_shapes(start, threads, shapes);
  return shapes;
}

bool is_of_coherence(const Shape& shape) {
  return std::count(shape.begin(), shape.end(), "W") + 1 == std::ssize(shape);
}

Cycle Cycle::canonical() const {
  std::vector<long> ends;
  std::vector<std::vector<int>> edges;
  std::vector<std::vector<int>> lone_writes;
  for (const Edge& edge : threads) {
    ends.push_back(std::find(kEnds.begin(), kEnds.end(), edge.ends()) - kEnds.begin());
    edges.push_back(edge.links.empty() ? std::vector<int>{} : edge.key());
    lone_writes.push_back(edge.links.empty() ? edge.key() : std::vector<int>{});
  }
  const auto key = [&](size_t by) {
    return std::tuple(turned(ends, by), turned(edges, by), turned(lone_writes, by));
  };
  size_t best = 0;
  for (size_t by = 1; by < threads.size(); ++by) best = key(by) < key(best) ? by : best;
  return {turned(threads, best)};
}

std::string Cycle::name(const std::string& shape_name) const {
  const bool names_lone_writes = std::ranges::any_of(threads, [](const Edge& edge) {
    return edge.links.empty() && edge.accesses[0].order != Order::kRaw;
  });
  Strings labels;
  for (const Edge& edge : threads) {
    if (names_lone_writes || !edge.links.empty()) labels.push_back(edge.name());
  }
  // IRIW+scs has seq_cst writes too.
  const bool are_alike =
      std::count(labels.begin(), labels.end(), labels[0]) == std::ssize(labels) &&
      (labels[0] != "sc" || labels.size() == threads.size());
  if (are_alike) return labels[0] == "po" ? shape_name : shape_name + "+" + labels[0] + "s";
  return shape_name + "+" + join(labels, "+");
}

std::optional<std::string> Cycle::yaml() const {
  std::map<size_t, int> last_values;
  std::string text =
      "doc: >\n  No interleaving gives the cycle " + spelt_out(threads) + ".\nthreads:\n";
  Strings terms;
  std::map<size_t, std::set<size_t>> threads_of;
  int reads = 0;
  for (const Placed& each : place(threads, last_values)) {
    threads_of[each.location].insert(each.thread);
    if (each.link == nullptr) {
      text += "  - |\n";
      reads = 0;
    }
    for (const std::string& line : statements_for(each, reads)) text += "    " + line + "\n";
    if (!each.access.is_write)
      terms.push_back(fmt::format("{}:r{}={}", each.thread, reads++, each.value));
  }
  for (const auto& [location, value] : last_values) {
    if (value > 2) return std::nullopt;
    if (value == 2) terms.push_back(location_name(location) + "=2");
  }
  // A first value says that a location which one thread keeps to itself is no slip.
  Strings unshared;
  for (const auto& [location, users] : threads_of) {
    if (users.size() == 1) unshared.push_back(location_name(location) + ": 0");
  }
  if (!unshared.empty()) text += "init: {" + join(unshared, ", ") + "}\n";
  return text + "exists: " + join(terms, " /\\ ") + "\n";
}

}  // namespace fenceline::cycles
