// The rules that lint.h applies, a file for each kind of name.
#pragma once

#include <optional>
#include <vector>

#include "checker/search/flow.h"
#include "codegen/lower/lowered.h"

namespace fenceline::lint {

using model::Flow;
using model::Use;
using model::Values;

// A test, and what is known of its code.
struct Evidence {
  const Test& test;
  model::AddressSpace space;
  const Lowered* lowered = nullptr;         // of an assembly test
  const model::Subject* subject = nullptr;  // unless an instruction is not known
  std::optional<Flow> flow{};               // likewise
};

void lint_locations(const Evidence& evidence, std::vector<Warning>& warnings);
void lint_registers(const Evidence& evidence, std::vector<Warning>& warnings);
void lint_condition(const Evidence& evidence, std::vector<Warning>& warnings);

// Names of one series: x and y, r0 and r1, or flag_a and flag_b.
bool are_siblings(const std::string& a, const std::string& b);
// One slip of the finger apart, and not siblings.
bool are_near(const std::string& a, const std::string& b);

}  // namespace fenceline::lint
