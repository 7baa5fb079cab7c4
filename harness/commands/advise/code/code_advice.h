// Advice on a C or C++ test, a structure or a program.
#pragma once

#include "commands/advise/advise.h"

namespace fenceline::orders {

void advise_on_code(const Test& test, const Selection& selection, const AdviceRequest& request,
                    Advice& advice);

}  // namespace fenceline::orders
