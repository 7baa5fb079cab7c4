// Judges the source of a C or C++ test, or of a program, under rc20. The user's compiler builds it
// with calls to the worker, which then runs it once for each execution that the model allows.
#pragma once

#include "checker/search/effort.h"
#include "checker/search/judgement.h"
#include "checker/source/exploration.h"
#include "codegen/compile/user_compiler.h"
#include "codegen/library/symbolizer.h"
#include "ir/source_report.h"

namespace fenceline {

struct SourceVerdict {
  model::Judgement judgement;
  SourceDetails details;
  std::string compiler;
  std::vector<Warning> warnings;
  std::set<SlotUse> uses;
};

// One build, for one thread to ask about.
class SourceProgram {
 public:
  // An empty `compiler` is the system's. Throws the compiler's first error.
  SourceProgram(const Test& test, const std::string& compiler);
  // The same build, for another thread.
  SourceProgram(const SourceProgram& other)
      : orders(other.orders),
        built_(other.built_),
        compiler_(other.compiler_),
        is_optimised_(other.is_optimised_) {}
  SourceProgram& operator=(const SourceProgram&) = delete;

  // Of the test that it was built from, or of one of that structure's scenarios. The search goes on
  // after a finding for so much of its time.
  SourceVerdict judge(const Test& test, const model::Effort& effort, double patience,
                      const ShowCounts& show = {});

  [[nodiscard]] const Built& built() const { return built_; }

  [[nodiscard]] const std::string& compiler() const { return compiler_; }

  OrderTrial orders;

 private:
  friend class SourceJudge;

  Built built_;
  std::string compiler_;
  bool is_optimised_ = false;
  ReplayWorker worker_;
  std::unique_ptr<Symbolizer> symbolizer_;
  int rounds_ = 0;  // that the last complete search needed
};

// The time starts once it is built. An empty `compiler` is the system's.
SourceVerdict judge_source_code(const Test& test, const std::string& compiler, model::Effort effort,
                                const ShowCounts& show = {});

}  // namespace fenceline
