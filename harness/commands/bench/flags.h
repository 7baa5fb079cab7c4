// Google Benchmark's command line, with Fenceline's defaults.
#pragma once

#include <regex.h>

#include <string>

#include "commands/bench/plan.h"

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

  size_t repetitions = 0;
  bool prints = false;  // a flag asks for Google Benchmark's own output

 private:
  regex_t filter_{};
  bool is_negated_ = false;
};

}  // namespace fenceline
