// The command line, as written. Each command reads the options that it has.
#pragma once

#include <string>

#include "base/text.h"

namespace fenceline {

struct Options {
  Strings words;  // all of it
  Strings paths;
  Strings tests;  // that logs are of
  std::string config;
  Strings suites;
  Strings tags;
  Strings names;
  std::string threads;
  Strings mappings;
  std::string total;
  std::string shard;
  std::string jobs;
  Strings stress;
  bool resume = false;
  bool verbose = false;
  bool strict = false;
  std::string time;
  std::string iterations;
  std::string cpus;
  std::string until;
  std::string seed;
  std::string arch;
  std::string features;
  Strings compilers;
  std::string out;
  std::string format;
  std::string to;
  std::string model;
  std::string bell;
  std::string time_limit;
  std::string unroll;
  Strings includes;
  Strings variants;
  bool explain = false;
  std::string outcome;
  std::string costs;
  std::string nodes;
  std::string fail_above;
  Strings weights;
  bool estimate = false;
  bool write = false;
  bool bench = false;
  bool simulator = false;
  Strings edges;
  Strings allowed_by;
  Strings forbidden_by;
  bool all = false;
  Strings benchmark_flags;
  Strings compiler_flags;  // after --
  std::string build;
  Strings edited;
  std::string header, type;  // for init
  bool json = false;
};

}  // namespace fenceline
