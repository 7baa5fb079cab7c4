// Checks a structure, and saves its failure as an ordinary test.
#pragma once

#include "checker/structure/survey.h"
#include "commands/check/check.h"

namespace fenceline {

// `checked` has its name, file, model and architecture already.
void check_structure(const Test& test, const structure::MakeBackend& make_backend,
                     const Selection& selection, const CheckRequest& request, Checked& checked);

}  // namespace fenceline
