// The compiled code of a C or C++ test, which has a search of its own: see checker/hardware.
#pragma once

#include <functional>

#include "checker/search/judgement.h"
#include "ir/explanation.h"

namespace fenceline::model {

class Binary {
 public:
  virtual ~Binary() = default;

  [[nodiscard]] virtual Judgement judge(const Model& model, bool wants_flags,
                                        const Effort& effort) const = 0;
  [[nodiscard]] virtual Explanation explain(const Model& model, const Judgement& judgement,
                                            const Effort& effort) const = 0;

  // The same code, as another scenario of its structure runs it. With `is_alone`, no feature of the
  // CPU can matter.
  [[nodiscard]] virtual std::unique_ptr<Binary> for_scenario(std::shared_ptr<const Test> test,
                                                             bool is_alone) const = 0;

  // Those that end in a state, until `visit` gives false or the time is up. With no model, all that
  // are coherent. Returns whether it came to the end.
  using Visit = std::function<bool(const Execution&, const State&)>;
  virtual bool for_each_execution(const Model* model, const Effort& effort,
                                  const Visit& visit) const = 0;
};

}  // namespace fenceline::model
