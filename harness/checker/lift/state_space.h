// The memory of a C or C++ test: its state and its heap, as the constructor has left them.
#pragma once

#include "checker/decode/subject.h"

namespace fenceline::model {

constexpr int kStateLocation = 0;  // its index in the checker's copy of the test

class StateSpace : public AddressSpace {
 public:
  StateSpace(const AddressSpace& blank, std::shared_ptr<const FirstState> first)
      : AddressSpace(blank), first_(std::move(first)) {}

  [[nodiscard]] Datum initial(int64_t address, int bytes, bool is_zeroed) const override;
  [[nodiscard]] bool starts_with_pointers() const override { return first_->has_pointers; }
  [[nodiscard]] bool is_in_bounds(int64_t address, int bytes) const override;
  [[nodiscard]] bool may_coincide(const Datum& /*one*/, const Datum& /*other*/) const override {
    return false;
  }
  [[nodiscard]] bool is_observable(int64_t /*address*/) const override { return false; }
  [[nodiscard]] std::string name_of(int64_t address) const override;

 private:
  std::shared_ptr<const FirstState> first_;
};

}  // namespace fenceline::model
