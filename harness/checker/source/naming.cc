#include "checker/source/naming.h"

#include <fmt/format.h>

#include "codegen/compile/unit.h"

namespace fenceline {
namespace {

using Kind = TracedEvent::Kind;

EventView view_of(const SourceEvent& event) {
  EventView view{EventView::Kind::kLoop, event.thread, event.where(), event.place};
  if (event.kind == Kind::kRead) view.kind = EventView::Kind::kRead;
  if (event.kind == Kind::kWrite || event.kind == Kind::kUpdate)
    view.kind = EventView::Kind::kWrite;
  if (event.kind == Kind::kFree) view.kind = EventView::Kind::kFree;
  if (event.kind == Kind::kAllocate) view.kind = EventView::Kind::kAllocation;
  if (event.bytes > 0 && event.call.empty()) view.value = event.value;
  if (event.bytes > 0 && event.order == Order::kPlain) view.sets = {"NA"};
  return view;
}

}  // namespace

const Symbolizer& Naming::symbolizer() {
  if (!symbolizer_) symbolizer_ = std::make_unique<Symbolizer>(library_, test_.file);
  return *symbolizer_;
}

std::vector<CallFrame> Naming::frames_of(const CallStack& stack) {
  std::vector<CallFrame> frames;
  for (const uint64_t address : stack) {
    for (CallFrame& frame : symbolizer().frames_at(address)) frames.push_back(std::move(frame));
  }
  return frames;
}

std::string Naming::name_of(const Spot& spot, Use use, SourceReport& report) {
  const auto or_else = [](const std::string& name, const std::string& other) {
    return name.empty() ? other : name;
  };
  switch (spot.area) {
    case Spot::Area::kNone:
      return "";
    case Spot::Area::kGlobal:
      return or_else(symbolizer().global_at(spot.offset, use), "(static)");
    case Spot::Area::kState:
      return or_else(symbolizer().member_at(kStateType, spot.offset, use), "(state)");
    case Spot::Area::kStack:
      return or_else(
          spot.origin.empty() ? "" : symbolizer().local_at(spot.origin[0], spot.offset, use),
          "(local)");
    case Spot::Area::kThreadLocal:
      return "(thread_local)";
    case Spot::Area::kElsewhere:
      return spot.offset < 1 << 16 ? fmt::format("{:#x}", spot.offset) : "(elsewhere)";
    case Spot::Area::kHeap:
      break;
  }
  std::string& name = block_names_[{spot.region, spot.number}];
  if (name.empty()) {
    name = fmt::format("block{}", block_names_.size());
    const std::vector<CallFrame> frames = frames_of(spot.origin);
    report.blocks.push_back(
        {name, spot.bytes, spot.thread, frames.empty() ? Position{} : frames[0].where});
  }
  return spot.offset == 0 ? name : fmt::format("{}+{}", name, spot.offset);
}

SourceEvent Naming::event_of(const TracedEvent& traced, SourceReport& report) {
  SourceEvent event{traced.kind, traced.thread, traced.order, traced.bytes,
                    name_of(traced.spot, Use::kAccessed, report)};
  if (traced.has_value) {
    const bool is_large = traced.value > INT32_MAX || traced.value < INT32_MIN;
    event.value = is_large ? fmt::format("{:#x}", static_cast<uint64_t>(traced.value))
                           : std::to_string(traced.value);
    if (traced.target.area != Spot::Area::kNone)
      event.value = "&" + name_of(traced.target, Use::kPointedTo, report);
  }
  event.other_thread = static_cast<int>(traced.value);
  event.reads_from = traced.reads_from;
  event.call = traced.call;
  event.place_in_execution = traced.place_in_execution;
  event.stack = frames_of(traced.stack);
  return event;
}

Culprit Naming::culprit_of(int thread, Position where, bool has_started) const {
  if (thread < 0) return {};
  if (test_.is_program() || thread != std::ssize(test_.threads))
    return Culprit::of_thread(thread, where);
  return {has_started ? Culprit::Role::kDestructor : Culprit::Role::kConstructor, thread, where};
}

SourceReport Naming::report_of(const TracedFinding& traced) {
  using enum Finding::Cause;
  block_names_.clear();
  SourceReport report{{traced.cause}, {}, {}, traced.events_left_out, traced.missing};
  for (const TracedEvent& event : traced.parties) report.parties.push_back(event_of(event, report));
  for (const TracedEvent& event : traced.execution)
    report.execution.push_back(event_of(event, report));
  const SourceEvent& first = report.parties.at(0);
  Finding& finding = report.finding;
  finding.culprit = culprit_of(first.thread, first.where(), traced.has_threads);
  finding.object = traced.cause == kException ? short_name(traced.object) : traced.object;
  if (finding.object.empty() && first.kind != Kind::kEnd) finding.object = first.place;
  const Spot& spot = traced.parties[0].spot;
  if (traced.cause == kOutOfBounds) {
    finding.object = spot.area == Spot::Area::kState ? "the state" : report.blocks.at(0).name;
    finding.bytes = spot.bytes;
  }
  if (finding.kind() == Finding::Kind::kFreed && report.parties.size() > 1) {
    finding.related = report.parties[1].where();
  } else if (finding.kind() != Finding::Kind::kRace && finding.kind() != Finding::Kind::kHang &&
             spot.area == Spot::Area::kHeap) {
    finding.related = report.blocks.at(0).where;
  }
  for (const SourceEvent& party : report.parties) {
    if (traced.cause == kRace ||
        (finding.kind() == Finding::Kind::kHang && party.kind != Kind::kJoin))
      finding.events.push_back(view_of(party));
  }
  return report;
}

Unknown Naming::unknown_of(const TracedGap& gap) {
  const std::vector<CallFrame> frames = frames_of(gap.stack);
  return {gap.reason,
          culprit_of(gap.thread, frames.empty() ? Position{} : frames[0].where, gap.has_threads),
          gap.object.starts_with("_Z") ? short_name(gap.object) : gap.object, gap.number};
}

}  // namespace fenceline
