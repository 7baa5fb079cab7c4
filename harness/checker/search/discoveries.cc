#include "checker/search/discoveries.h"

#include <algorithm>

namespace fenceline::model {

void Discoveries::merge(Discoveries& other) {
  for (auto& [address, values] : other.written) written[address].merge(values);
  has_guessed = has_guessed || other.has_guessed;
  cuts.addresses.merge(other.cuts.addresses);
  cuts.divided |= other.cuts.divided;
  repeated.merge(other.repeated);
  contested.merge(other.contested);
}

bool Discoveries::outdates(const Discoveries& before) const {
  return std::ranges::any_of(
      repeated, [&](int64_t address) { return may_repeat(address) != before.may_repeat(address); });
}

}  // namespace fenceline::model
