// Google Benchmark's command line, with Fenceline's defaults.
#pragma once

#include <regex.h>

#include <string>

#include "commands/bench/plan.h"
#include "runtime/timing/sampler.h"

namespace fenceline {

class BenchFlags {
 public:
  // Initialises Google Benchmark. Throws on a word that is not one of its flags.
  BenchFlags(const Strings& words, const BenchPlan& plan);
  BenchFlags(const BenchFlags&) = delete;
  BenchFlags& operator=(const BenchFlags&) = delete;
  ~BenchFlags() { regfree(&filter_); }

  // Whether --benchmark_filter lets the name through.
  [[nodiscard]] bool selects(const std::string& name) const;

  runtime::SamplingPlan sampling;
  size_t repetitions = 0;      // if Google Benchmark is to drive
  bool prints = false;         // a flag asks for its own output
  bool needs_library = false;  // or for anything else that only it can do
  bool only_lists = false;

 private:
  regex_t filter_{};
  bool is_negated_ = false;
};

}  // namespace fenceline
