// Asks whether one build of a C or C++ test is right under rc20, with these orders or those.
#pragma once

#include "checker/structure/survey.h"
#include "commands/selection.h"
#include "reporting/results/advice.h"

namespace fenceline::orders {

using Witness = std::shared_ptr<const structure::Specification>;

// With neither a flaw nor a gap nor a buffered slot, it is right.
struct Tried {
  std::optional<Advice::Flaw> flaw;
  std::optional<Unknown> gap;
  std::optional<int> buffered;  // a slot whose read might take a later write, and is not tolerated
  std::set<SlotUse> uses;
  // Of a structure:
  Witness witness;  // the scenario that is wrong, if that needs its threads
  std::string scenario;
  std::optional<ScenarioCoverage> coverage;
  std::optional<structure::Examined> wrong;

  [[nodiscard]] bool is_wrong() const { return flaw || buffered; }
};

class Trials {
 public:
  // Throws the compiler's first error, or Unknown.
  Trials(const Test& test, const Selection& selection, double seconds);

  // Larger scenarios than a structure must pass are tried for up to `seconds_for_more`.
  Tried whole(const OrderTrial& orders, double seconds_for_more = 0);
  // Only that scenario; or for a test that has none, the whole.
  Tried again(const Witness& witness, const OrderTrial& orders);
  // Of a structure's: its smallest scenario, with every finding.
  structure::Examined shrink(structure::Examined wrong, const OrderTrial& orders);

  // With a lock's operations paired.
  [[nodiscard]] const Test& test() const { return survey_ ? survey_->test() : test_; }

  // The slots whose reads may be open to load buffering. With nothing here, all may.
  std::optional<std::set<int>> tolerated;

 private:
  [[nodiscard]] model::Effort effort() const;
  [[nodiscard]] std::optional<int> buffered_in(const std::set<SlotUse>& uses) const;
  void note_wrong(structure::Examined wrong, Tried& tried) const;

  Test test_;
  const Selection& selection_;
  double seconds_;
  std::optional<structure::Survey> survey_;
  std::optional<SourceProgram> program_;
};

}  // namespace fenceline::orders
