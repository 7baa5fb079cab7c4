#include "checker/replay/tracing.h"

#include <unwind.h>

#include <map>

#include "checker/replay/board.h"
#include "checker/replay/shadow.h"

namespace fenceline::replay {
namespace {

constexpr size_t kMostFrames = 48;
constexpr size_t kMostTracedEvents = 400;

struct Place {
  int stack = 0;
  const char* call = nullptr;
};

// A frame of the program, for naming the locals in it.
struct Frame {
  uintptr_t code;
  uintptr_t top;  // the canonical frame address
};

std::map<CallStack, int> stack_numbers;
std::vector<const CallStack*> numbered_stacks;
std::vector<const Event*> performed;
std::map<const Event*, Place> event_places;
std::array<Place, trust::kMostThreads> wait_places;
std::array<std::vector<Frame>, trust::kMostThreads> last_frames;
std::array<std::optional<int>, trust::kMostThreads> labels;

std::vector<Frame> unwind(size_t most) {
  struct Walk {
    std::vector<Frame> frames;
    size_t most;
    bool lacks_top = false;
  } walk{{}, most};
  if (running == nullptr || is_stack_broken) return {};
  ++library_depth;
  _Unwind_Backtrace(
      [](_Unwind_Context* context, void* data) {
        Walk& state = *static_cast<Walk*>(data);
        // The unwinder gives a frame's top with the frame that called it.
        if (std::exchange(state.lacks_top, false))
          state.frames.back().top = _Unwind_GetCFA(context);
        if (state.frames.size() == state.most) return _URC_END_OF_STACK;
        int is_exact = 0;
        const uintptr_t code = _Unwind_GetIPInfo(context, &is_exact);
        state.lacks_top = image.whole.has(code);
        if (state.lacks_top)
          state.frames.push_back({code - image.whole.start - (is_exact != 0 ? 0 : 1), 0});
        return _URC_NO_REASON;
      },
      &walk);
  --library_depth;
  return walk.frames;
}

Spot spot_at(uintptr_t address) {
  if (is_stand_in(address)) address = (address & ~kStandInBit) >> 1U;
  if (image.whole.has(address))
    return {.area = Spot::Area::kGlobal, .offset = int64_t(address - image.whole.start)};
  if (!kRegions.has(address)) return {.area = Spot::Area::kElsewhere, .offset = int64_t(address)};
  const int owner = owner_of(address);
  if (const Block* block = is_in_heap(address) ? block_at(address) : nullptr) {
    Spot spot = spot_of(*block);
    spot.offset = static_cast<int64_t>(address - block->start);
    return spot;
  }
  if (address >= stack_of(owner).end)
    return {.area = Spot::Area::kThreadLocal, .thread = shown_number(owner)};
  Spot spot{.area = Spot::Area::kStack,
            .thread = shown_number(owner),
            .offset = int64_t(address - stack_of(owner).end)};
  const auto frame =
      std::ranges::find_if(last_frames[owner], [&](Frame each) { return address < each.top; });
  if (frame != last_frames[owner].end()) {
    spot.offset = static_cast<int64_t>(address - frame->top);
    spot.origin = {frame->code};
  }
  return spot;
}

TracedEvent traced(const Event& event) {
  const Place& place = event_places[&event];
  TracedEvent result{.thread = shown_number(event.thread),
                     .order = event.order,
                     .value = shown_number(event.other),
                     .call = place.call == nullptr ? "" : place.call,
                     .stack = stack_numbered(place.stack)};
  constexpr std::array kKinds = {Kind::kRead,   Kind::kWrite, Kind::kFence, Kind::kChoice,
                                 Kind::kCreate, Kind::kEnd,   Kind::kEnd,   Kind::kJoin};
  result.kind = kKinds.at(static_cast<size_t>(event.kind));
  if (event.kind == Event::Kind::kChoice) result.value = event.variant;
  if (event.location == nullptr) return result;
  const Access& access = event.access;
  Word value = access.part_of(event.value);
  if (event.writes) {
    result.kind = access.action == trust::Action::kStore ? Kind::kWrite : Kind::kUpdate;
    result.order = access.order;
    value = access.part_of(access.written(event.value, event.variant));
  }
  result.bytes = access.bytes;
  result.spot = spot_at(event.location->address + access.offset);
  result.has_value = true;
  result.value =
      Type{std::min<int>(access.bytes, 8), access.bytes > 1}.wrap(static_cast<int64_t>(value));
  if (access.bytes >= 8 && image.is_programs(result.value)) result.target = spot_at(result.value);
  return result;
}

// The step that the event is, or is the write of.
const Event& step_of(const Event& event) { return event.is_update() ? *(&event - 1) : event; }

TracedEvent traced(const Party& party) {
  if (party.event != nullptr) return traced(step_of(*party.event));
  TracedEvent result{
      .kind = party.kind,
      .thread = shown_number(party.thread),
      .bytes = party.size,
      .stack = stack_numbered(party.stack == kStackHere ? capture_stack() : party.stack)};
  if (party.address != 0 || party.size != 0) result.spot = spot_at(party.address);
  if (party.stack == kStackHere && running != nullptr && running->call != nullptr)
    result.call = running->call;
  if (party.kind == TracedEvent::Kind::kJoin)
    result.value = shown_number(threads[party.thread].joins);
  return result;
}

// On the way from one party to the other by program order and reads-from, the first read after
// which the earlier party does not happen before its thread.
std::optional<std::pair<const Event*, bool>> find_missing(const Party& earlier,
                                                          const Party& later) {
  const auto thread_of = [](const Party& party) {
    return party.event != nullptr ? party.event->thread : party.thread;
  };
  const auto done_of = [](const Party& party) {
    return party.event != nullptr ? party.event->index : party.done;
  };
  const int thread = thread_of(earlier);
  const int done = done_of(earlier);
  if (done < 0 || done_of(later) <= 0) return std::nullopt;
  const trust::View& prefix = graph().at(thread_of(later), done_of(later) - 1).prefix;
  for (const Event* read : performed) {
    if (!read->is_read() || !read->is_in(prefix) || read->source->index < 0) continue;
    const Event& last = graph().at(read->thread, prefix.counts[read->thread] - 1);
    const bool is_released = read->source->release.has(thread, done);
    if ((is_released || read->source->hb.has(thread, done)) && !last.hb.has(thread, done))
      return std::pair(read, is_released);
  }
  return std::nullopt;
}

}  // namespace

int capture_stack() {
  if (running == nullptr) return 0;
  CallStack stack;
  for (const Frame& frame : last_frames[running->id] = unwind(kMostFrames))
    stack.push_back(frame.code);
  const auto [entry, is_new] = stack_numbers.emplace(std::move(stack), stack_numbers.size() + 1);
  if (is_new) numbered_stacks.push_back(&entry->first);
  return entry->second;
}

CallStack stack_numbered(int number) {
  return number == 0 ? CallStack{} : *numbered_stacks[number - 1];
}

uintptr_t program_counter() {
  const std::vector<Frame> frames = unwind(1);
  return frames.empty() ? 0 : frames[0].code;
}

int shown_number(int thread) { return labels[thread].value_or(request.own_threads + thread); }

void label_thread(int thread, int number) { labels[thread] = number; }

void start_tracing(bool is_wanted) {
  if (!std::exchange(is_tracing, is_wanted) && !is_wanted) return;
  performed.clear();
  event_places.clear();
}

void trace(const Event& event) {
  performed.push_back(&event);
  event_places[&event] = {capture_stack(), running->call};
}

void note_wait() {
  if (is_tracing || is_solo) wait_places[running->id] = {capture_stack(), running->call};
}

Party waiting_party(const Thread& thread) {
  Party party{thread.joins >= 0 ? TracedEvent::Kind::kJoin : TracedEvent::Kind::kEnd, thread.id,
              thread.done, wait_places[thread.id].stack};
  for (int i = thread.round_start; i < thread.done && thread.state == Thread::State::kWaiting;
       ++i) {
    if (graph().at(thread.id, i).is_read()) party.event = &graph().at(thread.id, i);
  }
  return party;
}

TracedFinding traced(Finding::Cause cause, std::span<const Party> parties) {
  TracedFinding finding{cause};
  finding.has_threads = thread_count > 1;
  capture_stack();
  for (const Party& party : parties) finding.parties.push_back(traced(party));
  std::vector<const Event*> shown = performed;
  std::erase_if(shown, [](const Event* event) {
    return event->kind == Event::Kind::kStart || event->kind == Event::Kind::kEnd ||
           (event->kind == Event::Kind::kChoice && event->variant == 0);
  });
  finding.events_left_out = shown.size() - std::min(shown.size(), kMostTracedEvents);
  shown.erase(shown.begin(), shown.begin() + static_cast<ptrdiff_t>(finding.events_left_out));
  const auto index_of = [&](const Event& event) {
    const auto found = std::ranges::find(shown, event.index < 0 ? nullptr : &step_of(event));
    return found == shown.end() ? -1 : static_cast<int>(found - shown.begin());
  };
  for (const Event* event : shown) {
    finding.execution.push_back(traced(*event));
    if (event->is_read()) finding.execution.back().reads_from = index_of(*event->source);
  }
  for (size_t i = 0; i < parties.size(); ++i) {
    const auto is_later = [&](const Event* event) {
      return event->thread == parties[i].thread && event->index >= parties[i].done;
    };
    if (parties[i].event == nullptr)
      finding.parties[i].place_in_execution =
          static_cast<int>(std::ranges::find_if(shown, is_later) - shown.begin());
  }
  if (parties.size() != 2 || cause == Finding::Cause::kEndlessLoop ||
      cause == Finding::Cause::kDeadlock)
    return finding;
  auto missing = find_missing(parties[1], parties[0]);
  if (!missing) missing = find_missing(parties[0], parties[1]);
  if (missing && index_of(*missing->first->source) >= 0) {
    const auto [read, is_released] = *missing;
    finding.missing = {index_of(*read->source), index_of(*read), !is_released,
                       !trust::acquires(read->order)};
  }
  return finding;
}

}  // namespace fenceline::replay
