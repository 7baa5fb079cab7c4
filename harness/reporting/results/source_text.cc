#include "reporting/results/source_text.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/files.h"
#include "base/quantity.h"
#include "reporting/results/finding_text.h"

namespace fenceline {
namespace {

using Traced = TracedEvent::Kind;

std::string who(int thread, const Strings& names) {
  const std::string name = thread_name(thread, names);
  return name == "main" ? name : "thread " + name;
}

std::string order_name(Order order) {
  if (order == Order::kRaw) return "relaxed";
  return order == Order::kPlain ? "plain" : std::string(name_of(order));
}

std::string short_place(Position where) {
  if (where.line == 0) return "";
  return where.file == nullptr
             ? where.spell()
             : fmt::format("{}:{}", Path(where.file).filename().string(), where.line);
}

std::string at(Position where) { return where.line == 0 ? "" : " at " + where.spell(); }

std::string verb_of(const SourceEvent& event) {
  constexpr std::array kVerbs = {"read",  "write", "update",     "fence", "choice",
                                 "start", "join",  "allocation", "free",  ""};
  return kVerbs.at(static_cast<size_t>(event.kind));
}

std::string action_of(const SourceEvent& event, const Strings& names) {
  if (event.kind == Traced::kCreate || event.kind == Traced::kJoin)
    return verb_of(event) + " " + who(event.other_thread, names);
  if (event.kind == Traced::kFence) return "fence (" + order_name(event.order) + ")";
  if (event.kind == Traced::kChoice) {
    if (event.call == "wait" || event.call == "futex wait") return event.call + ": ends unasked";
    return event.call;
  }
  if (!event.call.empty()) return event.call + " " + event.place;
  std::string access = verb_of(event) + " " + event.place;
  if (event.value.empty()) return access;
  return fmt::format("{}={} ({})", access, event.value, order_name(event.order));
}

std::string title_of(const SourceReport& report) {
  const Finding& finding = report.finding;
  switch (finding.kind()) {
    case Finding::Kind::kRace:
      return "It has a RACE on " + report.parties[0].place + ":";
    case Finding::Kind::kAssert:
      return "It can FAIL the assert " + finding.object + ":";
    case Finding::Kind::kHang:
      return finding.cause == Finding::Cause::kDeadlock
                 ? "It can HANG, in a deadlock:"
                 : "It can HANG, in a loop that nothing ends:";
    case Finding::Kind::kCrash:
      return "It can CRASH:";
    case Finding::Kind::kHistory:
      return "Those results are a HISTORY that no sequential order of the calls gives.";
    default:
      return finding.kind() == Finding::Kind::kFreed ? "It can use FREED memory:"
                                                     : "It can use UNINITIALISED memory:";
  }
}

std::string heading_of(const SourceReport& report, size_t index, const Strings& names) {
  const SourceEvent& party = report.parties[index];
  const Finding& finding = report.finding;
  const std::string thread = who(party.thread, names);
  if (finding.kind() == Finding::Kind::kHang) {
    if (party.kind == Traced::kJoin)
      return thread + " waits to join " + who(party.other_thread, names);
    if (!party.call.empty())
      return fmt::format("{} waits for ever in {} {}", thread, party.call, party.place);
    return party.kind == Traced::kEnd
               ? thread + " loops for ever"
               : fmt::format("{} reads {}={} for ever", thread, party.place, party.value);
  }
  if (report.parties.size() == 1) {
    const std::string deed =
        deed_of(finding) +
        (finding.cause == Finding::Cause::kException ? ", a " + finding.object : "");
    return finding.kind() == Finding::Kind::kAssert ? "in " + thread : thread + " can " + deed;
  }
  std::string text = index > 0 && finding.kind() == Finding::Kind::kRace ? "previous " : "";
  if (party.bytes == 0)
    return fmt::format("{}{} of {} by {}", text, verb_of(party), party.place, thread);
  if (party.order != Order::kPlain) text += order_name(party.order) + " ";
  return fmt::format("{}{} of {} ({}) by {}", text, verb_of(party), party.place,
                     counted(party.bytes, "byte"), thread);
}

std::string missing_of(const SourceReport& report, const Strings& names) {
  const MissingSynchronisation& missing = report.missing;
  if (missing.read < 0) {
    return report.finding.kind() == Finding::Kind::kRace
               ? "Nothing makes one happen before the other: no lock, join or atomic leads from it."
               : "";
  }
  const SourceEvent& write = report.execution[missing.write];
  const SourceEvent& read = report.execution[missing.read];
  Strings lacks;
  if (missing.lacks_release)
    lacks.push_back(fmt::format("the {} does not release", verb_of(write)));
  if (missing.lacks_acquire) lacks.emplace_back("the read does not acquire");
  return fmt::format("Missing happens-before: {} reads {}{} from the {} of {}{}, but {}.",
                     who(read.thread, names), read.place, at(read.where()), verb_of(write),
                     who(write.thread, names), at(write.where()), join(lacks, " and "));
}

}  // namespace

ReportText report_text(const SourceReport& report, const Strings& thread_names,
                       const std::string& file) {
  ReportText text{title_of(report), {}, missing_of(report, thread_names)};
  for (size_t i = 0; i < report.parties.size(); ++i) {
    const SourceEvent& party = report.parties[i];
    if ((party.kind == Traced::kJoin && party.stack.empty()) ||
        report.finding.kind() == Finding::Kind::kHistory)
      continue;
    text.parties.push_back(heading_of(report, i, thread_names));
    for (size_t depth = 0; depth < party.stack.size(); ++depth) {
      const auto& [function, where] = party.stack[depth];
      text.parties.push_back(fmt::format("  #{} {}{}{}:{}", depth, function,
                                         function.empty() ? "" : " ",
                                         where.file == nullptr ? file : where.file, where.line));
    }
  }
  return text;
}

Sketch sketch_of(const SourceReport& report, const Strings& thread_names, const std::string& file) {
  Sketch sketch{report_text(report, thread_names, file).title};
  remove_suffix(sketch.title, ":");
  const std::vector<SourceEvent>& events = report.execution;
  std::vector<const SourceEvent*> drawn;
  for (int i = 0; i <= std::ssize(events); ++i) {
    for (const SourceEvent& party : report.parties) {
      if (party.place_in_execution == i && !party.place.empty()) drawn.push_back(&party);
    }
    if (i < std::ssize(events) && !events[i].stack.empty()) drawn.push_back(&events[i]);
  }
  std::ranges::stable_sort(drawn, {}, &SourceEvent::thread);
  const auto add_edge = [&](const SourceEvent* from, const SourceEvent* to, const char* name,
                            bool is_wrong) {
    const auto first = std::ranges::find(drawn, from) - drawn.begin();
    const auto second = std::ranges::find(drawn, to) - drawn.begin();
    if (std::max(first, second) < std::ssize(drawn) && from->thread != to->thread)
      sketch.edges.push_back({static_cast<int>(first), static_cast<int>(second), name, is_wrong});
  };
  // One that is in the execution is the last event that is like it.
  const auto event_of = [&](const SourceEvent& party) {
    const auto found =
        std::ranges::find_if(events.rbegin(), events.rend(), [&](const SourceEvent& each) {
          return each.thread == party.thread && each.kind == party.kind &&
                 each.place == party.place && each.where().line == party.where().line;
        });
    return party.place_in_execution >= 0 || found == events.rend() ? &party : &*found;
  };
  if (report.parties.size() == 2 && report.finding.kind() == Finding::Kind::kRace)
    add_edge(event_of(report.parties[1]), event_of(report.parties[0]), "race", true);
  for (const SourceEvent* event : drawn) {
    sketch.events.push_back(
        {event->thread, action_of(*event, thread_names) + ", " + short_place(event->where())});
    if (event->reads_from >= 0) add_edge(&events[event->reads_from], event, "rf", false);
  }
  return sketch;
}

ExecutionText execution_text(const SourceReport& report, const Strings& thread_names, size_t most) {
  ExecutionText text;
  const std::vector<SourceEvent>& events = report.execution;
  std::vector<size_t> numbers(events.size());  // of the row that each event is part of
  std::vector<int> repeats(events.size());     // by row
  std::vector<const SourceEvent*> shown;
  for (size_t i = 0; i < events.size(); ++i) {
    const SourceEvent& event = events[i];
    // A test's threads are started by code that is not the user's.
    if (event.stack.empty() && (event.kind == Traced::kCreate || event.kind == Traced::kJoin))
      continue;
    const bool continues = !shown.empty() && shown.back()->thread == event.thread &&
                           shown.back()->where().line == event.where().line &&
                           action_of(*shown.back(), thread_names) == action_of(event, thread_names);
    if (!continues) shown.push_back(&event);
    repeats[shown.size() - 1] += event.call.empty() ? 1 : 0;
    numbers[i] = shown.size();
  }
  const size_t first = shown.size() - std::min(shown.size(), most);
  text.left_out = report.events_left_out + first;
  std::string named;
  for (const SourceEvent& party : report.parties) named += party.place + " " + party.value + " ";
  for (size_t i = first; i < shown.size(); ++i) {
    const SourceEvent& event = *shown[i];
    const bool has_source = event.reads_from >= 0 && event.call.empty();
    text.rows.push_back(
        {std::to_string(i + 1), thread_name(event.thread, thread_names), short_place(event.where()),
         action_of(event, thread_names) +
             (has_source ? fmt::format(" from {}", numbers[event.reads_from]) : "") +
             (repeats[i] > 1 ? fmt::format(", {} times", repeats[i]) : "")});
    named += event.place + " " + event.value + " ";
  }
  for (const NamedBlock& block : report.blocks) {
    if (named.find(block.name + " ") == std::string::npos &&
        named.find(block.name + "+") == std::string::npos)
      continue;
    text.blocks.push_back(fmt::format("{} is {} that {} allocated{}", block.name,
                                      counted(block.bytes, "byte"), who(block.thread, thread_names),
                                      at(block.where)));
  }
  return text;
}

std::string coverage_of(const ExplorationCounts& counts, bool is_complete) {
  const uint64_t all = counts.executions + counts.blocked;
  std::string text = counted(counts.executions, "execution");
  if (counts.blocked > 0)
    text += fmt::format(", and {} in which a thread waits or stops", group_digits(counts.blocked));
  if (!is_complete && counts.estimate > static_cast<double>(all))
    text += ", of roughly " + format_magnitude(counts.estimate) + " in all";
  return counts.hunted == 0 ? text : text + "; then " + group_digits(counts.hunted) + " at random";
}

std::string progress_of(const ExplorationCounts& counts) {
  const auto done = static_cast<double>(counts.executions + counts.blocked);
  if (counts.hunted > 0)
    return format_magnitude(static_cast<double>(counts.hunted)) + " random executions";
  return format_magnitude(done) +
         (counts.estimate > done ? " of roughly " + format_magnitude(counts.estimate) : "") +
         " executions";
}

Strings assumptions_of(const SourceDetails& details) {
  Strings all;
  if (details.is_optimised)
    all.emplace_back("It was optimised, so accesses that the compiler removed were not checked.");
  if (details.counts.has_mixed_sizes)
    all.emplace_back(
        "Atomics of different sizes overlap, which C++ leaves undefined. They count as parts of "
        "one location.");
  if (details.counts.always_notifies)
    all.emplace_back(
        "An atomic's notify is taken to wake as the standard says. libstdc++'s own can fail to, "
        "after a store that is not seq_cst.");
  if (details.counts.reads_clock)
    all.emplace_back(
        "Each look at the clock shows either no time passing, or every deadline passed.");
  if (!details.unwritten_reads.empty())
    all.push_back("Memory is read before it is written" + at(details.unwritten_reads[0]) +
                  ". Two different fillings of it were tried.");
  return all;
}

}  // namespace fenceline
