#include "checker/search/traits.h"

#include <algorithm>

namespace fenceline::model {
namespace {

// Each write is last in its cell's order, as it is added.
struct Sketch : Execution {
  explicit Sketch(int locations) {
    cells.resize(locations);
    for (int cell = 0; cell < locations; ++cell) write(Event::kNone, cell, tag::kInitial);
  }

  void write(int thread, int cell, Tags tags, int paired_read = Event::kNone) {
    cells[cell].order.push_back(size());
    events.push_back(
        {.tags = tag::kWrite | tags, .thread = thread, .cell = cell, .paired_read = paired_read});
  }

  void read(int thread, int cell, Tags tags, int source) {
    events.push_back(
        {.tags = tag::kRead | tags, .thread = thread, .cell = cell, .reads_from = source});
  }
};

// Thread 0 meets thread 1's write, or its own, and then something older.
std::vector<Sketch> incoherent(Tags tags) {
  std::vector<Sketch> all;
  for (const bool first_writes : {false, true}) {
    for (const bool second_writes : {false, true}) {
      Sketch& sketch = all.emplace_back(1);
      sketch.write(first_writes ? 0 : 1, 0, tags);
      if (!first_writes) sketch.read(0, 0, tags, 1);
      if (second_writes) {
        sketch.write(0, 0, tags);
        std::swap(sketch.cells[0].order[1], sketch.cells[0].order[2]);
      } else {
        sketch.read(0, 0, tags, 0);
      }
    }
  }
  return all;
}

Sketch interrupted_update(Tags tags, Tags update) {
  Sketch sketch(1);
  sketch.read(0, 0, update, 0);
  sketch.write(1, 0, tags);
  sketch.write(0, 0, update, 1);
  return sketch;
}

// A link within one cell is tried among data dependencies, since coherence alone forbids a ring of
// them.
Sketch ring_of(const std::vector<Traits::Link>& links, int cells) {
  using Kind = Traits::Link::Kind;
  const int threads = static_cast<int>(links.size());
  Sketch ring(cells);
  const auto cell_of = [&](int thread) {
    return (links[thread].kind == Kind::kSameCell && thread == 1 ? 0 : thread) % cells;
  };
  const auto is_fenced = [](const Traits::Link& link) { return link.kind == Kind::kFence; };
  const int last =
      cells + 2 * threads + static_cast<int>(std::ranges::count_if(links, is_fenced)) - 1;
  for (int thread = 0; thread < threads; ++thread) {
    const Traits::Link& link = links[thread];
    const Origin origin = ring.only(ring.size());
    ring.read(thread, cell_of((thread + threads - 1) % threads), link.read,
              thread == 0 ? last : ring.size() - 1);
    if (is_fenced(link))
      ring.events.push_back({.tags = tag::kFence | link.fence, .thread = thread});
    ring.write(thread, cell_of(thread), link.write);
    Event& write = ring.events.back();
    if (link.kind == Kind::kControl) write.control = {origin, origin};
    if (link.kind == Kind::kPick) write.control = {0, origin};
    if (link.kind == Kind::kAddress) write.address = {origin, origin};
    if (link.kind == Kind::kData || (link.kind == Kind::kSameCell && thread != 1))
      write.data = {origin, origin};
  }
  return ring;
}

}  // namespace

Traits::Traits(Evaluator& evaluator) : evaluator_(evaluator), weakest_{0} {
  static const Tags raw = tag_named("RLX") | tag::kA | tag_named("ONCE");
  if (evaluator.model().is_for_language()) weakest_ = {tag::kPlain, raw};
  is_coherent = is_atomic = true;
  for (const Tags tags : weakest_) {
    for (const Sketch& sketch : incoherent(tags)) is_coherent = is_coherent && !allows(sketch);
    for (const Tags update : {tag::kRmw, tag::kExclusive})
      is_atomic =
          is_atomic && is_coherent && !allows(interrupted_update(tags, weakest_.back() | update));
  }
}

bool Traits::allows(const Execution& execution) {
  evaluator_.start(execution);
  return evaluator_.broken_axiom(false) == nullptr;
}

bool Traits::allows_load_buffering(int threads, bool on_one_location, const Link& link) {
  constexpr int kLargestRing = 21;
  const auto [known, is_new] = rings_.try_emplace({threads, on_one_location, link}, false);
  for (int size = 2; is_new && size <= std::min(threads, kLargestRing) && !known->second; ++size) {
    for (const Tags tags : weakest_) {
      Link tried = link;
      if (tried.read == 0) tried.read = tags;
      if (tried.write == 0) tried.write = tags;
      known->second =
          known->second || allows(ring_of(std::vector(size, tried), on_one_location ? 1 : size));
    }
  }
  return known->second;
}

bool Traits::allows_ring(const std::vector<Link>& links) {
  const auto [known, is_new] = mixed_rings_.try_emplace(links);
  if (is_new) known->second = allows(ring_of(links, static_cast<int>(links.size())));
  return known->second;
}

}  // namespace fenceline::model
