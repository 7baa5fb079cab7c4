// Asks a model about a test: all that it allows, or only whether it allows anything wrong.
#pragma once

#include "checker/search/judgement.h"
#include "codegen/lower/lowered.h"

namespace fenceline::model {

// Hangs are looked for only along with flags.
Judgement judge(const Decoded& decoded, const Model& model, bool wants_flags = true,
                const Effort& effort = {});

// Judges the machine code if there is any, and otherwise the source. The judgement's pointers to
// subjects must not be used.
Judgement judge(const Test& test, const Lowered* lowered, const Model& model,
                bool wants_flags = true, const Effort& effort = {});

// Something that the test rules out, and the model allows.
struct Flaw {
  std::optional<Finding> finding{};  // or else:
  State state{};
  Script script{};  // of an execution that has it; empty if none is at hand
};

// With neither a flaw nor a gap, the test is right.
struct Inquiry {
  std::optional<Flaw> flaw{};
  std::optional<Unknown> gap{};  // why there may be a flaw all the same
  int rounds = 0;                // the bound on loops that it came to
};

// Stops at the first sought state or finding. With a `script`, only the executions that follow it
// are tried, which is quick.
Inquiry find_flaw(const Decoded& decoded, const Model& model, const Effort& effort,
                  const Script* script = nullptr);

// Whether the model allows the condition. Nothing if the checker cannot be sure.
std::optional<bool> allows_condition(const Test& test, const Lowered* lowered, const Model& model);

}  // namespace fenceline::model
