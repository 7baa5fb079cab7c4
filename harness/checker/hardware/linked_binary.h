// Judges the compiled code of a C or C++ test, or of a program, under a machine's model.
#pragma once

#include "checker/decode/linked_code.h"
#include "checker/emulate/address_map.h"
#include "checker/search/binary.h"

namespace fenceline::hardware {

// The code, as it runs on one kind of CPU.
struct Variant {
  std::shared_ptr<model::LinkedCode> code;
  std::string needs{}, lacks{};  // where it picks its path by a feature
};

class LinkedBinary : public model::Binary {
 public:
  // `twins` has for each thread the last earlier one that is like it, or -1; or is empty.
  LinkedBinary(std::shared_ptr<const Test> test, emulate::StateType state,
               std::vector<Variant> variants, std::vector<int> twins)
      : test_(std::move(test)),
        state_(std::move(state)),
        variants_(std::move(variants)),
        twins_(std::move(twins)) {}

  [[nodiscard]] model::Judgement judge(const model::Model& model, bool wants_flags,
                                       const model::Effort& effort) const override;
  [[nodiscard]] Explanation explain(const model::Model& model, const model::Judgement& judgement,
                                    const model::Effort& effort) const override;
  bool for_each_execution(const model::Model* model, const model::Effort& effort,
                          const Visit& visit) const override;

  [[nodiscard]] std::unique_ptr<Binary> for_scenario(std::shared_ptr<const Test> test,
                                                     bool is_alone) const override {
    return std::make_unique<LinkedBinary>(
        std::move(test), state_, is_alone ? std::vector{variants_.back()} : variants_, twins_);
  }

 private:
  [[nodiscard]] Exhibit exhibit_for(const model::Model& model, bool is_allowed,
                                    const model::Effort& effort) const;

  std::shared_ptr<const Test> test_;
  emulate::StateType state_;
  std::vector<Variant> variants_;
  std::vector<int> twins_;
};

}  // namespace fenceline::hardware
