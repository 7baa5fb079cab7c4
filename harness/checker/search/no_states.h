// Why a test has no final state at all.
#pragma once

#include "checker/search/judgement.h"

namespace fenceline::model {

// Sets `why_no_state` and `always_deadlocks`.
void explain_lack_of_states(const Subject& subject, const Model& model, Effort effort,
                            Judgement& judgement);

}  // namespace fenceline::model
