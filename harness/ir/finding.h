// What can go wrong in an execution, and what can keep the checker from seeing all of them.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <variant>

#include "ir/execution_view.h"

namespace fenceline {

// Who did something, and where in the source.
struct Culprit {
  enum class Role { kNobody, kThread, kConstructor, kDestructor };

  Role role = Role::kNobody;
  int thread = 0;  // the state's constructor and destructor have the number after the last thread's
  Position where{};

  static Culprit of_thread(int thread, Position where) { return {Role::kThread, thread, where}; }
};

// A fault of the test's code, in an execution that the model allows.
struct Finding {
  enum class Kind { kAssert, kRace, kHang, kCrash, kFreed, kUninitialised, kHistory };
  enum class Cause {
    kFailedAssert,
    kRace,
    kEndlessLoop,
    kDeadlock,
    kNullPointer,
    kWildPointer,
    kOutOfBounds,
    kReadOnly,
    kMisaligned,
    kDivision,           // that traps
    kUndefinedDivision,  // in source code, where it may trap or not
    kTrap,
    kAbort,
    kException,
    kBadFree,
    kStackOverflow,
    kMisuse,  // of a lock or a thread; `object` says how
    kUseAfterFree,
    kUseAfterReturn,
    kDoubleFree,
    kUnwritten,
    kHistory,  // no sequential order of a structure's calls gives their results
  };

  Cause cause = Cause::kFailedAssert;
  Culprit culprit{};
  std::string object{};  // the memory or the call that it is about, if that has a name
  Position related{};    // where that memory was freed, or else allocated
  std::vector<EventView>
      events{};  // of a race, its two accesses; of a hang, what each thread repeats
  std::optional<int64_t> bytes{};  // of that memory, if it is a block whose bounds were left
  std::string needs{};  // the feature that a CPU must have, if the code picks its path by one
  std::string lacks{};  // or must not have

  [[nodiscard]] Kind kind() const;
  // Otherwise the program may go on, in ways that the checker does not follow.
  [[nodiscard]] bool is_final() const;
  [[nodiscard]] bool is_like(const Finding& other) const;
};

// "assert", "race", "hang", "crash", "freed", "uninitialised" or "history"
std::string_view name_of(Finding::Kind kind);

// A flag that a model raised, such as a data race.
struct Flag {
  std::string name;
  bool is_race = false;
  std::vector<EventView> events{};  // for a race, the two accesses
};

// Why there is no verdict, or only part of one.
struct Unknown {
  enum class Reason {
    // Limits, which a smaller question may stay within:
    kLoopBound,  // `number` rounds
    kLoopAndTime,
    kLoopAndEvents,
    kTime,  // `number` seconds
    kEvents,
    kStates,
    // What the checker cannot follow:
    kInstruction,
    kCall,
    kJumpTarget,
    kCodeSize,
    kException,
    kGlobal,
    kSharedStack,
    kThreadLocal,
    kStateSize,
    kAllocationSize,
    kAllocationCount,
    kAfterFinding,
    kStoppedAtFinding,
    kThreads,  // more than `number`
    kNondeterminism,
    kCorruption,  // of the process that it runs in
    kNoWorker,
    // What it does not know:
    kUndefinedValue,
    kAddressBits,
    kObservedAddress,
    kAddressReuse,
    kSameThread,
    kWeakSymbol,
    kMadeUpNumber,
    // What the model does not cover:
    kMisaligned,
    kMixedSizes,
    kUnreserved,
    kReservationSize,
    kGracePeriod,
    kNotTheKernels,
    kFaultyModel,
    // The search is complete, but found no state to give a verdict on:
    kAllFail,
    kAllFiltered,
    kAllDeadlock,
    kAllWait,
    kNoExecution,
    kNoScenario,
  };

  Reason reason = Reason::kInstruction;
  Culprit culprit{};
  std::string object{};  // the instruction, call, variable or register
  double number = 0;
  std::vector<Culprit> waiting{};  // for ever, if that is the reason

  [[nodiscard]] bool is_loop() const { return reason <= Reason::kLoopAndEvents; }
  [[nodiscard]] bool is_limit() const { return reason <= Reason::kStates; }
};

// Why a thread cannot go on.
using Halt = std::variant<Finding::Cause, Unknown::Reason>;

}  // namespace fenceline
