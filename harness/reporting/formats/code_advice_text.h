// Advice on C or C++, as text for people.
#pragma once

#include "reporting/formats/style.h"
#include "reporting/results/advice.h"

namespace fenceline {

// Its patch goes between the two, with no line changed or broken.
struct CodeAdviceText {
  std::string before_patch, after_patch;
};

CodeAdviceText code_advice_text(const Advice& advice, const Style& style);

}  // namespace fenceline
