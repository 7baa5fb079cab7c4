// What `fenceline export` links into a program. The C that it generates defines these.
#pragma once

#include "ir/job.h"

extern "C" {
struct FencelineTest {
  const char* name;
  const char* description;  // the members of a JSON object
  const char* code;         // its fingerprint
  const char* plan;
  const fenceline::runtime::ThreadFunction* kernel;
  int threads;
};
extern const FencelineTest fenceline_tests[];
extern const int fenceline_test_count;
extern const char fenceline_request[];
struct FencelineBenchmark {
  const char* benchmark;  // null after the last
  const fenceline::runtime::ThreadFunction* functions;
};
extern const FencelineBenchmark fenceline_benchmarks[];
}
