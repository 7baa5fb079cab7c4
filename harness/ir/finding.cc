#include "ir/finding.h"

#include <array>

namespace fenceline {

Finding::Kind Finding::kind() const {
  switch (cause) {
    case Cause::kFailedAssert:
      return Kind::kAssert;
    case Cause::kRace:
      return Kind::kRace;
    case Cause::kEndlessLoop:
    case Cause::kDeadlock:
      return Kind::kHang;
    case Cause::kUseAfterFree:
    case Cause::kUseAfterReturn:
    case Cause::kDoubleFree:
      return Kind::kFreed;
    case Cause::kUnwritten:
      return Kind::kUninitialised;
    case Cause::kHistory:
      return Kind::kHistory;
    default:
      return Kind::kCrash;
  }
}

bool Finding::is_final() const {
  return kind() != Kind::kFreed && kind() != Kind::kUninitialised && cause != Cause::kWildPointer &&
         cause != Cause::kOutOfBounds && cause != Cause::kBadFree &&
         cause != Cause::kUndefinedDivision;
}

bool Finding::is_like(const Finding& other) const {
  return cause == other.cause && culprit.role == other.culprit.role &&
         culprit.thread == other.culprit.thread && !(culprit.where < other.culprit.where) &&
         !(other.culprit.where < culprit.where);
}

std::string_view name_of(Finding::Kind kind) {
  constexpr std::array kNames = {"assert", "race",          "hang",   "crash",
                                 "freed",  "uninitialised", "history"};
  return kNames.at(static_cast<size_t>(kind));
}

}  // namespace fenceline
