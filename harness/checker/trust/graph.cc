#include "checker/trust/graph.h"

#include <sys/mman.h>

#include <new>

namespace fenceline::trust {
namespace {

constexpr size_t kEventsApart = kMostEvents + 19;  // so that threads do not share sets of the cache
constexpr size_t kStorageBytes = kMostThreads * kEventsApart * sizeof(Event);
constexpr View kEmptyView{};

void renumber(std::vector<Event*>& writes, size_t from) {
  for (size_t i = from; i < writes.size(); ++i) writes[i]->position = static_cast<int>(i);
}

}  // namespace

void Graph::Unmap::operator()(Event* events) const { munmap(events, kStorageBytes); }

// Events never move, and only the pages that are used cost anything.
Graph::Graph() {
  void* memory = mmap(nullptr, kStorageBytes, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (memory == MAP_FAILED) throw std::bad_alloc();
  storage_.reset(static_cast<Event*>(memory));
  for (int t = 0; t < kMostThreads; ++t) events_[t] = storage_.get() + t * kEventsApart;
}

Location& Graph::new_location(uintptr_t address, int bytes, Word value) {
  if (spare_locations_.empty()) {
    Location& fresh = locations_.emplace_back();
    fresh.writes = {&fresh.initial};
    fresh.initial.location = &fresh;
    fresh.initial.index = -1;  // which is in every view
    spare_locations_.push_back(&fresh);
  }
  Location& location = *spare_locations_.back();
  spare_locations_.pop_back();
  location.address = address;
  location.bytes = bytes;
  location.has_parts = false;
  location.initial.value = value;
  return location;
}

const View& Graph::view_before(int thread, int index) const {
  return index == 0 ? kEmptyView : events_[thread][index - 1].hb;
}

Event& Graph::append(int thread, Event::Kind kind, const Access& access, Location* location) {
  const int index = sizes_[thread]++;
  threads_ = std::max(threads_, thread + 1);
  Event& event = events_[thread][index];
#if defined(FENCELINE_MANY_THREADS) && defined(MADV_POPULATE_WRITE)
  // These events are large, and one call costs less than a fault for each page.
  constexpr int kBatch = 12;
  constexpr uintptr_t kPage = 4096;
  if (index % kBatch == 0 && event.hb.counts[thread] == 0)
    madvise(reinterpret_cast<char*>(&event) - reinterpret_cast<uintptr_t>(&event) % kPage,
            kBatch * sizeof(Event), MADV_POPULATE_WRITE);
#endif
  const Event* before = index == 0 ? nullptr : &event - 1;
  event.hb = before == nullptr ? kEmptyView : before->hb;
  event.prefix = before == nullptr ? kEmptyView : before->prefix;
  event.last_release = before == nullptr ? -1 : before->last_release;
  event.hb.counts[thread] = event.prefix.counts[thread] = static_cast<int16_t>(index + 1);
  event.access = access;
  event.location = location;
  event.source = nullptr;
  event.index = static_cast<int16_t>(index);
  event.thread = thread;
  event.variant = 0;
  event.kind = kind;
  event.order = Order::kRaw;
  event.has_revisited = event.is_futile = event.writes = false;
  added_.push_back(&event);
  steps_.push_back(&event);
  if (location == nullptr) return event;
  ++location->users;
  location->has_parts |= access.bytes != location->bytes;
  if (kind == Event::Kind::kRead) {
    location->reads.push_back(&event);
  } else {
    event.position = static_cast<int>(location->writes.size());
    location->writes.push_back(&event);
  }
  return event;
}

void Graph::set_order(Event& event, Order order) {
  seq_cst_accesses_ += (order == Order::kSeqCst ? 1 : 0) - (event.order == Order::kSeqCst ? 1 : 0);
  event.order = order;
}

// A store to part of a location is an update of the whole. So the release sequence that a read
// takes is then traced for the bytes that it reads.
void Graph::join_released(View& view, const Event& read) {
  if (!read.location->has_parts) return view.join(read.source->release);
  if (read.access.action == Action::kStore) return;
  uint32_t wanted = read.access.byte_set();
  for (const Event* write = read.source; write != nullptr && write->index >= 0 && wanted != 0;
       write = write->source) {
    if ((write->access.byte_set() & wanted) == 0) continue;
    if (releases(write->order)) {
      view.join(write->hb);
    } else if (write->last_release >= 0 && write->order != Order::kPlain) {
      view.join((write - (write->index - write->last_release))->hb);
    }
    if (write->access.action == Action::kStore) wanted &= ~write->access.byte_set();
  }
}

Event& Graph::add_fence(int thread, Order order) {
  Event& fence = append(thread, Event::Kind::kFence);
  set_order(fence, order);
  for (int i = fence.index - 1; i >= 0 && acquires(order); --i) {
    const Event& earlier = at(thread, i);
    if (earlier.kind == Event::Kind::kFence && acquires(earlier.order)) break;
    if (earlier.is_read() && earlier.order != Order::kPlain) join_released(fence.hb, earlier);
  }
  if (releases(order)) fence.last_release = fence.index;
  return fence;
}

Event& Graph::add_write(int thread, Location& location, const Access& access) {
  Event& write = append(thread, Event::Kind::kWrite, access, &location);
  set_order(write, access.order);
  write.value = access.operand;
  if (releases(access.order)) {
    write.release = write.hb;
  } else {
    const bool is_fenced = write.last_release >= 0 && access.order != Order::kPlain;
    write.release = is_fenced ? at(thread, write.last_release).hb : kEmptyView;
  }
  return write;
}

Event& Graph::add_update(Event& read) {
  Event& write = add_write(read.thread, *read.location, read.access);
  steps_.pop_back();
  write.source = read.source;
  write.value = read.access.written(read.value, read.variant);
  write.release.join(read.source->release);
  place(write, *read.source);
  return write;
}

void Graph::synchronise(Event& event, const Event& earlier) {
  event.hb.join(earlier.hb);
  event.prefix.join(earlier.prefix);
}

void Graph::read_from(Event& read, Event& write, int variant) {
  if (read.source != nullptr) {
    read.hb = view_before(read.thread, read.index);
    read.prefix = read.index == 0 ? kEmptyView : (&read - 1)->prefix;
    read.hb.counts[read.thread] = read.prefix.counts[read.thread] = read.index + 1;
  }
  read.source = &write;
  read.value = write.value;
  read.variant = variant;
  read.is_futile = false;
  const Access& access = read.access;
  read.result = access.bytes == read.location->bytes ? write.value : access.part_of(write.value);
  read.digest = digest_of(write.value, variant);
  read.has_succeeded = access.succeeds(write.value, variant);
  read.writes = read.has_succeeded && access.can_write();
  const Order order = read.has_succeeded ? access.order : access.failure;
  set_order(read, access.action == Action::kStore ? Order::kPlain : order);
  read.prefix.join(write.prefix);
  if (acquires(read.order)) join_released(read.hb, read);
}

void Graph::place(Event& write, const Event& after) {
  std::vector<Event*>& writes = write.location->writes;
  const int from = write.position;
  const int to = after.position + (after.position < from ? 1 : 0);
  if (from == to) return;
  writes.erase(writes.begin() + from);
  writes.insert(writes.begin() + to, &write);
  renumber(writes, std::min(from, to));
}

int Graph::first_visible(const Event& event) const {
  const View& view = view_before(event.thread, event.index);
  const Location& location = *event.location;
  const int last = static_cast<int>(location.writes.size()) - 1;
  int first = last;
  while (!location.writes[first]->is_in(view)) --first;
  for (size_t i = location.reads.size(); first < last && i-- > 0;) {
    const Event& read = *location.reads[i];
    if (read.is_in(view)) first = std::max(first, read.source->position);
  }
  return first;
}

// Returns where it was among its location's reads or writes.
int Graph::detach(Event& event) {
  --sizes_[event.thread];
  if (event.order == Order::kSeqCst) --seq_cst_accesses_;
  if (event.location == nullptr) return 0;
  if (event.is_write()) {
    event.location->writes.erase(event.location->writes.begin() + event.position);
    renumber(event.location->writes, event.position);
    return event.position;
  }
  std::vector<Event*>& reads = event.location->reads;
  int slot = static_cast<int>(reads.size()) - 1;
  while (reads[slot] != &event) --slot;
  reads.erase(reads.begin() + slot);
  return slot;
}

void Graph::release(Location* location) {
  if (location != nullptr && --location->users == 0) spare_locations_.push_back(location);
}

void Graph::cut_after(const Event* last) {
  while (last == nullptr && !revisits_.empty()) undo_revisit();
  while (!added_.empty() && added_.back() != last) {
    Event& event = *added_.back();
    added_.pop_back();
    if (!event.is_update()) steps_.pop_back();
    detach(event);
    release(event.location);
  }
}

void Graph::revisit(Event& read, Event& write, int variant) {
  revisits_.push_back(
      {read, &write, set_aside_.size(), old_orders_.size(), added_.size(), steps_.size()});
  old_orders_.insert(old_orders_.end(), added_.begin(), added_.end());
  old_orders_.insert(old_orders_.end(), steps_.begin(), steps_.end());
  for (size_t i = added_.size() - 1; added_[i] != &read; --i) {
    Event& event = *added_[i];
    if (!event.is_in(write.prefix)) set_aside_.push_back({event, detach(event)});
  }
  const auto is_gone = [&](const Event* event) { return event->index >= sizes_[event->thread]; };
  std::erase_if(added_, is_gone);
  std::erase_if(steps_, [&](const Event* event) { return event == &read || is_gone(event); });
  steps_.push_back(&read);
  write.has_revisited = true;
  read_from(read, write, variant);
}

void Graph::undo_revisit() {
  const Revisit& revisit = revisits_.back();
  cut_after(revisit.write);
  revisit.write->has_revisited = false;
  Event& read = at(revisit.read.thread, revisit.read.index);
  set_order(read, revisit.read.order);
  read = revisit.read;
  for (; set_aside_.size() > revisit.events; set_aside_.pop_back()) {
    const auto& [saved, slot] = set_aside_.back();
    Event& event = events_[saved.thread][sizes_[saved.thread]++] = saved;
    if (event.order == Order::kSeqCst) ++seq_cst_accesses_;
    if (event.location == nullptr) continue;
    std::vector<Event*>& list = event.is_write() ? event.location->writes : event.location->reads;
    list.insert(list.begin() + slot, &event);
    if (event.is_write()) renumber(list, slot);
  }
  const auto old_added =
      old_orders_.begin() + std::ssize(old_orders_) - revisit.added - revisit.steps;
  added_.assign(old_added, old_added + revisit.added);
  steps_.assign(old_added + revisit.added, old_orders_.end());
  old_orders_.resize(revisit.orders);
  revisits_.pop_back();
}

}  // namespace fenceline::trust
