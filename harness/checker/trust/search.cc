#include "checker/trust/search.h"

#include <utility>

namespace fenceline::trust {
namespace {

// The update that reads `write`, other than `ignored`.
const Event* update_of(const Event& write, const Event* ignored) {
  const std::vector<Event*>& writes = write.location->writes;
  size_t next = write.position + 1;
  if (next < writes.size() && writes[next] == ignored) ++next;
  return next < writes.size() && writes[next]->source == &write ? writes[next] : nullptr;
}

void choose(Event& choice, int variant) {
  choice.variant = variant;
  choice.digest = digest_of(0, variant);
  choice.is_futile = false;
}

bool is_in_either(const Event& event, const View& a, const View& b) {
  return event.is_in(a) || event.is_in(b);
}

// Whether a write that is in either view comes after this one. `ignored` does not count.
bool is_overwritten(const Event& write, const View& a, const View& b, const Event* ignored) {
  const std::vector<Event*>& writes = write.location->writes;
  for (size_t i = write.position + 1; i < writes.size(); ++i) {
    if (writes[i] != ignored && is_in_either(*writes[i], a, b)) return true;
  }
  return false;
}

}  // namespace

void Search::start(Mode mode, uint64_t seed) {
  mode_ = mode;
  random_.seed(seed);
  options_.clear();
  idle_rounds_.forget();
  graph_.cut_after(nullptr);
}

bool Search::is_futile(const Access& access, uint64_t history, Word value, int variant) const {
  if (access.awaits) return !access.succeeds(value, variant);
  const uint64_t key = history * kHashBase + digest_of(value, variant);
  const auto& set = futile_[(key >> 32U) % futile_.size()];
  return set[0] == key || (set[1] != 0 && std::ranges::count(set, key) > 0);
}

bool Search::declare_futile(Event& event) {
  event.is_futile = true;
  if (!event.access.awaits) {
    const uint64_t key = event.history * kHashBase + event.digest;
    auto& set = futile_[(key >> 32U) % futile_.size()];
    if (std::ranges::count(set, key) == 0) set = {key, set[0], set[1], set[2]};
  }
  if (event.variant != 0 || !event.is_read()) return event.variant != 0;
  if (event.source == event.location->writes.back()) return false;
  View earlier;
  for (int t = 0; t < graph_.threads(); ++t) earlier.counts[t] = graph_.size(t);
  for (auto each = graph_.added().rbegin(); *each != &event; ++each)
    --earlier.counts[(*each)->thread];
  earlier.join(event.prefix);
  return is_overwritten(*event.source, earlier, earlier, nullptr);
}

// An option that is not maximal is never undone below it, nor is its prefix. If that prefix has a
// newer write than some futile read took, that read can no longer be revisited or removed. The
// option is yet to put `unplaced` in coherence order.
bool Search::outdates_a_futile_read(const View& prefix, const View& more, const Event* revisited,
                                    const Event* unplaced) const {
  for (int t = 0; t < graph_.threads(); ++t) {
    if (graph_.size(t) == 0) continue;
    const Event& last = graph_.at(t, graph_.size(t) - 1);
    if (!last.is_futile || !last.is_read() || &last == revisited) continue;
    const bool is_kept = revisited == nullptr || last.is_in(added_before_);
    if (is_kept && is_overwritten(*last.source, prefix, more, unplaced)) return true;
  }
  return false;
}

Event& Search::add_read(int thread, Location& location, const Access& access, uint64_t history) {
  Event& read = graph_.append(thread, Event::Kind::kRead, access, &location);
  read.history = history;
  idle_rounds_.note_access(read);
  const int last = static_cast<int>(location.writes.size()) - 1;
  const bool has_variants =
      access.action == Action::kWeakCompareExchange || access.action == Action::kClearOneBit;
  const int first = last == 0 ? 0 : graph_.first_visible(read);
  for (int i = first; i < last + (has_variants ? 1 : 0); ++i) {
    Event& write = *location.writes[i];
    for (int variant = i == last ? 1 : 0; variant < access.variants(write.value); ++variant) {
      if (!is_futile(access, history, write.value, variant) &&
          !outdates_a_futile_read(read.prefix, write.prefix))
        options_.push_back({Option::Kind::kReadFrom, uint8_t(variant), &read, &write, nullptr});
    }
  }
  graph_.read_from(read, *location.writes[last], 0);
  if (mode_ == Mode::kHunting) {
    take_random_option(read);
    return read;
  }
  if (read.writes) add_update(read);
  branch_at_random(true);
  return read;
}

Event& Search::add_update(Event& read) {
  Event& write = graph_.add_update(read);
  idle_rounds_.note_access(write);
  if (mode_ != Mode::kHunting) add_revisits(write, read.source->position);
  return write;
}

Event& Search::add_write(int thread, Location& location, const Access& access) {
  Event& write = graph_.add_write(thread, location, access);
  idle_rounds_.note_access(write);
  const int first = graph_.first_visible(write);
  if (mode_ != Mode::kHunting) add_revisits(write, first);
  for (int i = first; i < write.position - 1; ++i) {
    if (update_of(*location.writes[i], nullptr) == nullptr &&
        !outdates_a_futile_read(write.prefix, write.prefix, nullptr, &write))
      options_.push_back({Option::Kind::kPlace, 0, &write, location.writes[i], nullptr});
  }
  mode_ == Mode::kHunting ? take_random_option(write) : branch_at_random(true);
  return write;
}

Event& Search::add_choice(int thread, int variants, uint64_t history) {
  Event& choice = graph_.append(thread, Event::Kind::kChoice);
  choice.history = history;
  choose(choice, 0);
  for (int variant = 1; variant < variants; ++variant) {
    if (!is_futile({}, history, 0, variant))
      options_.push_back({Option::Kind::kChoose, uint8_t(variant), &choice, nullptr, nullptr});
  }
  mode_ == Mode::kHunting ? take_random_option(choice) : branch_at_random(true);
  return choice;
}

// The paper's IsMaximallyAdded. Of all the graphs that a revisit could turn into the same one, it
// holds only in that where everything to be removed took its maximal option.
bool Search::is_maximal(const Event& event, const Event& write) const {
  if (event.variant != 0 || event.has_revisited) return false;
  if (event.location == nullptr) return true;
  if (event.is_write()) return !is_overwritten(event, added_before_, write.prefix, &write);
  return is_in_either(*event.source, added_before_, write.prefix) &&
         !is_overwritten(*event.source, added_before_, write.prefix, &write);
}

// `first` is the position of the first write that it may follow.
void Search::add_revisits(Event& write, int first) {
  auto candidates = std::ranges::count_if(
      write.location->reads, [&](const Event* read) { return !read->is_in(write.prefix); });
  if (candidates == 0) return;
  for (int t = 0; t < graph_.threads(); ++t) added_before_.counts[t] = graph_.size(t);
  const std::vector<Event*>& added = graph_.added();
  for (size_t i = added.size(); candidates > 0 && i-- > 0;) {
    Event& event = *added[i];
    --added_before_.counts[event.thread];
    if (event.is_in(write.prefix)) continue;
    if (!is_maximal(event, write)) return;
    if (!event.is_read() || event.location != write.location) continue;
    --candidates;
    add_revisits_of(event, write, first);
  }
}

void Search::add_revisits_of(Event& read, Event& write, int first) {
  const std::vector<Event*>& writes = write.location->writes;
  const auto is_kept = [&](const Event* event) {
    return event != nullptr && event != &write && is_in_either(*event, added_before_, write.prefix);
  };
  if (outdates_a_futile_read(write.prefix, write.prefix, &read,
                             write.is_update() ? nullptr : &write))
    return;
  const int end = write.is_update() ? first + 1 : static_cast<int>(writes.size());
  for (int i = std::max(first, graph_.first_visible(read)); i < end; ++i) {
    if (!is_kept(writes[i]) || is_kept(update_of(*writes[i], &write))) continue;
    const bool is_last = !is_overwritten(*writes[i], added_before_, write.prefix, &write);
    for (int variant = 0; variant < read.access.variants(write.value); ++variant) {
      if ((is_last && variant == 0) || !is_futile(read.access, read.history, write.value, variant))
        options_.push_back({Option::Kind::kRevisit, uint8_t(variant), &write, writes[i], &read});
    }
  }
}

// False if the graph that results is not consistent. It may have left options all the same.
bool Search::apply(const Option& option) {
  Event* changed = option.event;
  graph_.cut_after(changed);
  idle_rounds_.note_backtrack(graph_.added().size());
  switch (option.kind) {
    case Option::Kind::kChoose:
      choose(*changed, option.variant);
      return !is_futile({}, changed->history, 0, option.variant);
    case Option::Kind::kPlace:
      Graph::place(*changed, *option.target);
      return seq_cst_.holds(graph_);
    case Option::Kind::kReadFrom:
      if (is_futile(changed->access, changed->history, option.target->value, option.variant))
        return false;
      graph_.read_from(*changed, *option.target, option.variant);
      break;
    default:
      Graph::place(*changed, *option.target);
      changed = option.read;
      idle_rounds_.forget();
      graph_.revisit(*changed, *option.event, option.variant);
      if (mode_ == Mode::kExhaustive)
        options_.push_back({Option::Kind::kUndoRevisit, 0, nullptr, nullptr, nullptr});
  }
  if (!changed->writes) return seq_cst_.holds(graph_);
  // Of two updates that read one write, the later can only revisit.
  const bool is_atomic = update_of(*changed->source, nullptr) == nullptr;
  if (!is_atomic && mode_ == Mode::kHunting) return false;
  add_update(*changed);
  return is_atomic && seq_cst_.holds(graph_);
}

bool Search::next() {
  has_strayed_ = false;
  while (!options_.empty()) {
    const Option option = options_.back();
    options_.pop_back();
    if (option.kind == Option::Kind::kUndoRevisit) {
      graph_.undo_revisit();
      idle_rounds_.forget();
      continue;
    }
    const bool is_consistent = apply(option);
    branch_at_random(is_consistent);
    if (!std::exchange(has_strayed_, false) && is_consistent) return true;
  }
  if (mode_ != Mode::kExhaustive) graph_.cut_after(nullptr);
  weight_ = 1;
  return false;
}

// Knuth's estimate of the size of a tree: the product of the numbers of branches along a random
// path.
void Search::branch_at_random(bool can_stay) {
  if (mode_ != Mode::kProbing || options_.empty()) return;
  const size_t branches = options_.size() + (can_stay ? 1 : 0);
  const size_t taken = random_() % branches;
  weight_ *= static_cast<double>(branches);
  has_strayed_ = taken < options_.size();
  if (has_strayed_) options_[0] = options_[taken];
  options_.resize(has_strayed_ ? 1 : 0);
}

// Mostly the maximal one, since a run of nothing but stale reads gets nowhere.
void Search::take_random_option(Event& event) {
  const bool strays = !options_.empty() && random_() % 3 == 0;
  const Option option = strays ? options_[random_() % options_.size()] : Option{};
  options_.clear();
  if (strays && apply(option)) return;
  graph_.cut_after(&event);
  if (event.location == nullptr) return choose(event, 0);
  Event& last = *event.location->writes.back();
  if (event.is_write()) return Graph::place(event, last);
  graph_.read_from(event, last, 0);
  if (event.writes) add_update(event);
}

bool Search::can_split() const {
  return std::ranges::count_if(options_, [](const Option& each) {
           return each.kind != Option::Kind::kUndoRevisit;
         }) > 1;
}

void Search::keep_half(bool is_first) {
  idle_rounds_.forget();
  bool drops = is_first;
  std::erase_if(options_, [&](const Option& each) {
    if (each.kind == Option::Kind::kUndoRevisit) return false;
    drops = !drops;
    return drops;
  });
}

}  // namespace fenceline::trust
