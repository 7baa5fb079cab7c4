#include "checker/decode/pointers.h"

namespace fenceline::model {

using Cause = Finding::Cause;

Halt halt_for(const Datum& datum) {
  switch (datum.doubt.reason) {
    case Ignorance::kUnwritten:
      return Cause::kUnwritten;
    case Ignorance::kFreed:
      return Cause::kUseAfterFree;
    case Ignorance::kWeakSymbol:
      return Reason::kWeakSymbol;
    case Ignorance::kAddress:
      return Reason::kAddressBits;
    default:
      return Reason::kUndefinedValue;
  }
}

std::optional<Halt> check_pointer(const Datum& address) {
  if (address.is_pointer()) return std::nullopt;
  if (!address.is_known()) return halt_for(address);
  // A member of a null pointer, or the object that holds one.
  const bool is_null = address.value > -kLowestAddress && address.value < kLowestAddress;
  return is_null ? Cause::kNullPointer : Cause::kWildPointer;
}

}  // namespace fenceline::model
