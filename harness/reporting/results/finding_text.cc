#include "reporting/results/finding_text.h"

#include <algorithm>
#include <array>

#include "base/quantity.h"

namespace fenceline {
namespace {

std::string in_brackets(Position where) {
  return where.line == 0 ? "" : " (" + where.spell() + ")";
}

// "thread 1 can `deed` (line 7)"
std::string by(const Culprit& culprit, const std::string& deed) {
  std::string who = "it";
  if (culprit.role == Culprit::Role::kThread) who = "thread " + std::to_string(culprit.thread);
  if (culprit.role == Culprit::Role::kConstructor) who = "the state's constructor";
  if (culprit.role == Culprit::Role::kDestructor) who = "the state's destructor";
  return who + " can " + deed + in_brackets(culprit.where);
}

std::string too_many_rounds(const Unknown& unknown) {
  return by(unknown.culprit, "go round a loop more than " +
                                 group_digits(static_cast<uint64_t>(unknown.number)) +
                                 (unknown.number == 1 ? " time" : " times"));
}

std::string who_waits(const std::vector<Culprit>& waiting) {
  Strings parts;
  for (const Culprit& each : waiting)
    parts.push_back("thread " + std::to_string(each.thread) + " waits for ever at " +
                    each.where.spell());
  return join(parts, ", and ");
}

}  // namespace

std::string deed_of(const Finding& finding) {
  using enum Finding::Cause;
  const std::string& object = finding.object;
  switch (finding.cause) {
    case kFailedAssert:
      return "fail an assert";
    case kRace:
      return "make a data race";
    case kEndlessLoop:
      return "wait for ever";
    case kDeadlock:
      return "deadlock";
    case kNullPointer:
      return "follow a null pointer";
    case kWildPointer:
      return "follow a pointer that points to no location";
    case kOutOfBounds:
      return "access memory outside " + (object.empty() ? "a location" : object) +
             (finding.bytes ? ", which has " + std::to_string(*finding.bytes) + " bytes" : "");
    case kReadOnly:
      return "write to a constant";
    case kMisaligned:
      return "fault on a misaligned atomic or ordered access";
    case kDivision:
    case kUndefinedDivision:
      return "divide by zero, or overflow in a division";
    case kTrap:
      return "reach the trap '" + object + "'";
    case kAbort:
      return "call " + object;
    case kException:
      return "throw an exception that nothing catches";
    case kBadFree:
      return "free a pointer that no allocation gave";
    case kStackOverflow:
      return "overflow its stack";
    case kMisuse:
      return object;
    case kUseAfterFree:
      return "use " + object + " after it is freed";
    case kUseAfterReturn:
      return "use a local variable of a thread that has ended";
    case kDoubleFree:
      return "free " + object + " a second time";
    case kUnwritten:
      return "use the value of " + (object.empty() ? "memory" : object) + " before it is written";
    case kHistory:
      return "give results that no sequential order of the same calls gives" +
             (object.empty() ? "" : ": " + object);
  }
  return "";
}

std::string describe(const EventView& event) {
  using enum EventView::Kind;
  constexpr std::array kContents = {"",          "(unwritten)",      "(freed)",
                                    "(pointer)", "(tagged pointer)", "?"};
  if (event.kind == kLoop) return "the loop at " + event.where.spell();
  std::string text = (event.kind == kRead ? "read " : "write ") + event.place;
  const std::string value = event.value + kContents.at(static_cast<size_t>(event.content));
  if (!value.empty()) text += "=" + value;
  if (event.kind == kAllocation) text = "allocate " + event.place;
  if (event.kind == kFree) text = "free " + event.place;
  if (event.kind == kFence) text = event.place.empty() ? "fence" : "fence of " + event.place;
  Strings sets = event.sets;
  std::ranges::replace(sets, "NA", "plain");
  if (!sets.empty()) text += " (" + join(sets, ", ") + ")";
  return event.where.line == 0 ? text : text + ", " + event.where.spell();
}

Strings describe(const std::vector<EventView>& events, const Strings& thread_names) {
  Strings lines;
  for (const EventView& event : events)
    lines.push_back("thread " + thread_name(event.thread, thread_names) + ": " + describe(event));
  return lines;
}

std::string thread_name(int thread, const Strings& thread_names) {
  const bool is_named =
      thread >= 0 && thread < std::ssize(thread_names) && !thread_names[thread].empty();
  return is_named ? thread_names[thread] : std::to_string(thread);
}

std::string describe(const Finding& finding) {
  std::string text = by(finding.culprit, deed_of(finding));
  if (finding.related.line != 0) {
    text +=
        (finding.kind() == Finding::Kind::kFreed ? "; it is freed at " : "; it is allocated at ") +
        finding.related.spell();
  }
  if (!finding.events.empty())
    text += ": " + join(describe(finding.events),
                        finding.cause == Finding::Cause::kRace ? " with " : " and ");
  return text + on_cpus(finding.needs, finding.lacks);
}

std::string on_cpus(const std::string& needs, const std::string& lacks) {
  if (!needs.empty()) return ", on a CPU with " + needs;
  return lacks.empty() ? "" : ", on a CPU without " + lacks;
}

std::string describe(const Unknown& unknown) {
  using enum Unknown::Reason;
  const Culprit& culprit = unknown.culprit;
  const std::string& object = unknown.object;
  const std::string number = group_digits(static_cast<uint64_t>(unknown.number));
  switch (unknown.reason) {
    case kLoopBound:
      return too_many_rounds(unknown) + "; raise --unroll";
    case kLoopAndTime:
      return too_many_rounds(unknown) + ", and the time ran out on trying more; raise --time-limit";
    case kLoopAndEvents:
      return too_many_rounds(unknown) + ", and more rounds pass the checker's limits";
    case kTime:
      return "it takes the checker more than " + format_seconds(unknown.number) +
             "; raise --time-limit";
    case kEvents:
      return "an execution has more than the checker's limit of " + number + " events";
    case kStates:
      return "it has too many states";
    case kInstruction:
      return culprit.role == Culprit::Role::kNobody
                 ? "the checker does not know '" + object + "'" + in_brackets(culprit.where)
                 : by(culprit, "reach '" + object + "', which the checker does not know") +
                       "; try a lower -O or an older -march, or move that code out of the test";
    case kCall:
      return by(culprit, "call " + object + ", which the checker cannot see into") +
             "; give the compiler a source file that defines it, or move the call out of the test";
    case kJumpTarget:
      return by(culprit, "jump through a pointer that the checker cannot follow");
    case kCodeSize:
      return by(culprit, "run more code than the checker follows");
    case kException:
      return by(culprit, "throw an exception that may be caught, which the checker cannot follow");
    case kGlobal:
      return by(culprit,
                "use " + (object.empty() ? "a global variable" : "the global variable " + object) +
                    ", which the checker does not follow");
    case kSharedStack:
      return by(culprit, "share a local variable with another thread");
    case kThreadLocal:
      return by(culprit, "use a thread_local in a way that the checker does not follow");
    case kStateSize:
      return "its state or its data is larger than the checker's limit of " + number + " KiB";
    case kAllocationSize:
      return by(culprit, "make an allocation so large or so aligned that it may fail");
    case kAllocationCount:
      return by(culprit, "allocate more blocks than the checker follows");
    case kAfterFinding:
      return "anything may follow what was found" +
             (culprit.where.line == 0 ? "" : " at " + culprit.where.spell());
    case kStoppedAtFinding:
      return "the search was stopped after what it found; raise --time-limit to see more";
    case kThreads:
      return by(culprit, "start more than the checker's limit of " + number + " threads");
    case kNondeterminism:
      return "it does not do the same each time that it reads the same values";
    case kCorruption:
      return "it brought down the process that replays it";
    case kNoWorker:
      return "source is checked only on x86-64 machines";
    case kUndefinedValue:
      return object.empty()
                 ? by(culprit, "use an undefined flag, register, stack slot or thread_local")
                 : object + " depends on an undefined flag, register or stack slot";
    case kAddressBits:
      if (culprit.role != Culprit::Role::kNobody)
        return by(culprit, "act on what number an address is");
      return (object.empty() ? "its outcome" : object) +
             " depends on what numbers the locations' addresses are";
    case kObservedAddress:
      return object + " can hold an address that has no name";
    case kAddressReuse:
      return by(culprit,
                "compare a pointer to freed memory with a later allocation, which may "
                "have the same address");
    case kSameThread:
      return by(culprit, "ask whether it is the thread that made the state, which it may be");
    case kWeakSymbol:
      return (object.empty() ? by(culprit, "ask whether a weak symbol is defined")
                             : object + " depends on whether a weak symbol is defined");
    case kMadeUpNumber:
      return "its outcome may depend on the time, or on the number of its process or thread";
    case kMisaligned:
      return by(culprit, "make a misaligned access, which no published model of it covers");
    case kMixedSizes:
      return object + " is accessed in different sizes, which no published model of it covers";
    case kUnreserved:
      return "a store-conditional does not follow a load-reserve of the same location";
    case kReservationSize:
      return "a store-conditional is not of the size of its load-reserve";
    case kGracePeriod:
      return "that model knows nothing of RCU's grace periods";
    case kNotTheKernels:
      return "the kernel's model has no " + object + in_brackets(culprit.where);
    case kFaultyModel:
      return "the model " + object;
    case kAllFail:
      return "no execution gets past its findings";
    case kAllFiltered:
      return "the filter drops every execution";
    case kAllDeadlock:
      return "every execution deadlocks";
    case kAllWait:
      return "no execution finishes: " + who_waits(unknown.waiting);
    case kNoExecution:
      return "the model allows no execution at all";
    case kNoScenario:
      return "in each scenario some call waits for ever even on one thread, so nothing says what "
             "is right; write a test with threads";
  }
  return "";
}

}  // namespace fenceline
