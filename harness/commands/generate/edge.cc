#include "commands/generate/edge.h"

#include <algorithm>
#include <array>

#include "base/error.h"

namespace fenceline::cycles {
namespace {

using Kind = Link::Kind;

struct LinkWord {
  std::string_view word;
  Link link;
  std::string_view ends;  // * fits a read and a write
};

constexpr std::array<LinkWord, 15> kLinks = {{
    {"fence", {Kind::kFence, Order::kSeqCst}, "**"},
    {"fence.acq_rel", {Kind::kFence, Order::kAcqRel}, "**"},
    {"fence.release", {Kind::kFence, Order::kRelease}, "*W"},
    {"fence.acquire", {Kind::kFence, Order::kAcquire}, "R*"},
    {"store_store", {Kind::kFence, Order::kStoreStore}, "WW"},
    {"load_load", {Kind::kFence, Order::kLoadLoad}, "RR"},
    {"load_store", {Kind::kFence, Order::kLoadStore}, "RW"},
    {"addr", {Kind::kAddress}, "R*"},
    {"data", {Kind::kData}, "RW"},
    {"ctrl", {Kind::kControl}, "R*"},
    {"rfi", {Kind::kSameLocation}, "WR"},
    {"fri", {Kind::kSameLocation}, "RW"},
    {"coi", {Kind::kSameLocation}, "WW"},
    {"pos", {Kind::kSameLocation}, "RR"},
    {"po", {Kind::kProgramOrder}, "**"},
}};

struct Mark {
  std::string_view word;
  Order order;
  bool is_update;
  char kind;
};

constexpr std::array<Mark, 10> kMarks = {{
    {"sc", Order::kSeqCst, false, '*'},
    {"rel", Order::kRelease, false, 'W'},
    {"acq", Order::kAcquire, false, 'R'},
    {"con", Order::kDependent, false, 'R'},
    {"rmw.sc", Order::kSeqCst, true, '*'},
    {"rmw.rel", Order::kRelease, true, 'W'},
    {"rmw.acq", Order::kAcquire, true, 'R'},
    {"rmw.con", Order::kDependent, true, 'R'},
    {"rmw", Order::kRaw, true, '*'},
    {"W", Order::kRaw, false, 'W'},
}};

char letter(const Access& access) { return access.is_write ? 'W' : 'R'; }

bool fits(char wanted, const Access& access) { return wanted == '*' || wanted == letter(access); }

// Null if no word says it, as for a fence that orders neither end.
const LinkWord* word_for(const Link& link, const Access& from, const Access& to) {
  const auto* found = std::ranges::find_if(kLinks, [&](const LinkWord& each) {
    return each.link == link && fits(each.ends[0], from) && fits(each.ends[1], to);
  });
  return found == kLinks.end() ? nullptr : found;
}

const LinkWord& word_at(const Edge& edge, size_t i) {
  return *word_for(edge.links[i], edge.accesses[i], edge.accesses[i + 1]);
}

// For an access with no order, the last.
const Mark& mark_of(const Access& access) {
  return *std::ranges::find_if(kMarks, [&](const Mark& each) {
    return each.order == access.order && each.is_update == access.is_update;
  });
}

bool is_marked(const Access& access) { return access.order != Order::kRaw || access.is_update; }

std::vector<Order> one_step_below(Order order, const Access& access) {
  if (order == Order::kRaw) return {};
  if (order != Order::kSeqCst) return {Order::kRaw};
  return {access.is_write ? Order::kRelease : Order::kAcquire};
}

std::vector<Order> fences_below(Order order) {
  if (order == Order::kSeqCst) return {Order::kAcqRel};
  if (order == Order::kAcqRel) return {Order::kAcquire, Order::kRelease};
  if (order == Order::kAcquire) return {Order::kLoadLoad, Order::kLoadStore};
  if (order == Order::kRelease) return {Order::kStoreStore, Order::kLoadStore};
  return {};
}

bool is_well_formed(const Edge& edge) {
  bool changes_location = false;
  for (size_t i = 0; i < edge.links.size(); ++i) {
    if (word_for(edge.links[i], edge.accesses[i], edge.accesses[i + 1]) == nullptr) return false;
    changes_location = changes_location || edge.links[i].kind != Kind::kSameLocation;
  }
  return changes_location;
}

// What is left keeps a fence that was beside the access, but no dependency through it.
void add_without_access(const Edge& edge, size_t index, std::vector<Edge>& edges) {
  const Link& before = edge.links[index - 1];
  const Link& after = edge.links[index];
  const bool stays = before.kind == Kind::kSameLocation && after.kind == Kind::kSameLocation;
  if (stays && edge.accesses[index].is_write) return;  // the next access would meet another write
  for (const Link& kept : {before, after}) {
    Edge& shorter = edges.emplace_back(edge);
    shorter.accesses.erase(shorter.accesses.begin() + static_cast<long>(index));
    shorter.links.erase(shorter.links.begin() + static_cast<long>(index));
    shorter.links[index - 1] = stays || kept.kind == Kind::kFence ? kept : Link{};
  }
}

template <typename Words>
auto find_word(const Words& all, const std::string& word) {
  const auto* found = std::ranges::find_if(
      all, [&](const auto& each) { return lower_case(each.word) == lower_case(word); });
  return found == all.end() ? nullptr : found;
}

// An edge as written, before it is known which accesses are writes.
struct Pattern {
  std::vector<const Mark*> marks = {nullptr};
  std::vector<const LinkWord*> links;

  void add(const LinkWord* link) {
    links.push_back(link);
    marks.push_back(nullptr);
  }

  [[nodiscard]] bool allows(size_t index, const Access& access) const {
    return (marks[index] == nullptr || fits(marks[index]->kind, access)) &&
           (index == 0 || fits(links[index - 1]->ends[1], access)) &&
           (index == links.size() || fits(links[index]->ends[0], access));
  }
};

Pattern read_pattern(const std::string& name, const Strings& other_choices) {
  constexpr size_t kMostLinks = 5;
  std::string text = lower_case(name);
  if (text == "rel") text = "po-rel";
  if (text == "acq") text = "acq-po";
  if (text == "sc") text = "sc-sc";
  Pattern pattern;
  for (const std::string& word : split(text, '-')) {
    if (const LinkWord* link = find_word(kLinks, word)) {
      pattern.add(link);
    } else if (const Mark* mark = find_word(kMarks, word)) {
      if (pattern.marks.back() != nullptr) pattern.add(&kLinks.back());
      pattern.marks.back() = mark;
    } else {
      Strings known = other_choices;
      for (const LinkWord& each : kLinks) known.emplace_back(each.word);
      for (const Mark& each : kMarks) known.emplace_back(each.word);
      throw Error("unknown edge '" + word + "'; " + suggest(word, known));
    }
  }
  if (pattern.links.size() > kMostLinks)
    throw Error("the edge '" + name + "' has more than six accesses, which is the limit");
  return pattern;
}

}  // namespace

std::string Edge::ends() const {
  if (links.empty()) return "W";
  return {letter(accesses.front()), letter(accesses.back())};
}

std::string Edge::name() const {
  if (links.empty()) return is_marked(accesses[0]) ? std::string(mark_of(accesses[0]).word) : "raw";
  Strings words;
  for (size_t i = 0; i < accesses.size(); ++i) {
    const bool could_be_a_read = i > 0 && i < links.size() &&
                                 word_at(*this, i - 1).ends[1] == '*' &&
                                 word_at(*this, i).ends[0] == '*';
    if (is_marked(accesses[i]) || (could_be_a_read && accesses[i].is_write))
      words.emplace_back(mark_of(accesses[i]).word);
    if (i < links.size()) words.emplace_back(word_at(*this, i).word);
  }
  if (links.size() == 1 && words.size() == 3 && words[1] == "po") words.erase(words.begin() + 1);
  const std::string text = join(words, "-");
  if (text == "sc-sc") return "sc";
  return text == "po-rel" ? "rel" : (text == "acq-po" ? "acq" : text);
}

std::string Edge::spelt_out() const {
  std::string text;
  for (size_t i = 0; i < accesses.size(); ++i) {
    text += letter(accesses[i]);
    if (is_marked(accesses[i])) text += "(" + std::string(mark_of(accesses[i]).word) + ")";
    if (i < links.size()) text += " " + std::string(word_at(*this, i).word) + " ";
  }
  return text;
}

std::vector<int> Edge::key() const {
  std::vector<int> numbers;
  for (size_t i = 0; i < links.size(); ++i)
    numbers.push_back(static_cast<int>(&word_at(*this, i) - kLinks.data()));
  numbers.push_back(-1);
  for (const Access& access : accesses) {
    numbers.push_back(static_cast<int>(&mark_of(access) - kMarks.data()));
    numbers.push_back(access.is_write ? 1 : 0);
  }
  return numbers;
}

bool Edge::has_idle_fence() const {
  for (size_t i = 0; i < links.size(); ++i) {
    if (links[i].fence == Order::kAcqRel && accesses[i].is_write && !accesses[i + 1].is_write)
      return true;
  }
  return false;
}

std::vector<Edge> Edge::weakenings() const {
  std::vector<Edge> edges;
  for (size_t i = 0; i < accesses.size(); ++i) {
    for (const Order order : one_step_below(accesses[i].order, accesses[i]))
      edges.emplace_back(*this).accesses[i].order = order;
    if (accesses[i].is_update) edges.emplace_back(*this).accesses[i].is_update = false;
    if (i > 0 && i < links.size()) add_without_access(*this, i, edges);
  }
  for (size_t i = 0; i < links.size(); ++i) {
    if (links[i].kind < Kind::kProgramOrder) edges.emplace_back(*this).links[i] = {};
    for (const Order order : fences_below(links[i].fence))
      edges.emplace_back(*this).links[i].fence = order;
  }
  std::erase_if(edges,
                [](const Edge& edge) { return !is_well_formed(edge) || edge.has_idle_fence(); });
  return edges;
}

std::vector<Edge> parse_edges(const std::string& name, const Strings& other_choices) {
  const Pattern pattern = read_pattern(name, other_choices);
  const size_t last = pattern.links.size();
  std::vector<Edge> edges;
  for (const std::string_view ends : {"WW", "WR", "RW", "RR"}) {
    Edge edge;
    bool is_possible = last > 0;
    for (size_t i = 0; i <= last; ++i) {
      const Mark* mark = pattern.marks[i];
      Access& access = edge.accesses.emplace_back();
      if (mark != nullptr) access = {false, mark->order, mark->is_update};
      // Between the ends, an access is a read unless it cannot be.
      const bool is_end = i == 0 || i == last;
      access.is_write = is_end ? ends[i == 0 ? 0 : 1] == 'W' : !pattern.allows(i, access);
      is_possible = is_possible && pattern.allows(i, access);
      if (i < last) edge.links.push_back(pattern.links[i]->link);
    }
    if (is_possible && is_well_formed(edge)) edges.push_back(std::move(edge));
  }
  if (!edges.empty()) return edges;
  const auto stays = [](const LinkWord* each) { return each->link.kind == Kind::kSameLocation; };
  if (std::ranges::all_of(pattern.links, stays))
    throw Error("the edge '" + name + "' reaches no other location; try " + name + "-po");
  throw Error("no accesses fit the edge '" + name + "': one would have to be both read and write");
}

}  // namespace fenceline::cycles
