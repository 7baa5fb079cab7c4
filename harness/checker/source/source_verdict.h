// Judges the source of a C or C++ test, or of a program, under rc20. The user's compiler builds it
// with calls to the worker, which then runs it once for each execution that the model allows.
#pragma once

#include "checker/search/effort.h"
#include "checker/search/judgement.h"
#include "checker/source/exploration.h"
#include "ir/source_report.h"

namespace fenceline {

struct SourceVerdict {
  model::Judgement judgement;
  SourceDetails details;
  std::string compiler;
  std::vector<Warning> warnings;
};

// The time starts once it is built. An empty `compiler` is the system's.
SourceVerdict judge_source_code(const Test& test, const std::string& compiler, model::Effort effort,
                                const ShowCounts& show = {});

}  // namespace fenceline
