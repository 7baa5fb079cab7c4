// Tells the runtime what a test's memory and states look like.
#pragma once

#include "codegen/lower/lowered.h"
#include "ir/job.h"

namespace fenceline {

runtime::Plan make_plan(const Test& test, const Lowered& lowered);

const runtime::Place& place_named(const runtime::Plan& plan, const std::string& location);

}  // namespace fenceline
