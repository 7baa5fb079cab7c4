// What the models say of a test that is about to run.
#pragma once

#include "checker/lift/compiled.h"
#include "codegen/lower/lowered.h"
#include "commands/selection.h"
#include "reporting/results/result.h"

namespace fenceline {

// The machine is judged on the code that it runs, by its architecture's model, and a test of the
// kernel's by the kernel's model too. Adds the allowed states, and schedules that aim at them.
// The target limits the time that this takes. Throws if the test must not run.
void add_verdicts(const Test& test, const Lowered& lowered, const Target& target,
                  runtime::Plan& plan, TestResult& result);

// The same for compiled code, whose plan this makes. A portable test is judged by C++'s model too.
void add_verdicts(Compiled& compiled, const Target& target, runtime::Plan& plan,
                  TestResult& result);

}  // namespace fenceline
