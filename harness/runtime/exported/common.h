// What the programs for boards and for simulators share: their options, and their results.
#pragma once

#include <string>
#include <vector>

#include "base/files.h"
#include "ir/report.h"
#include "runtime/host.h"

namespace fenceline::runtime {

struct Arguments {
  Request request;
  std::vector<int> cpus{};  // empty for all
  Strings names{};
  Path out{};
  std::string machine{};  // for a simulator, which cannot be asked
  Shard shard{};
  bool resume = false;
  bool list = false;
  bool help = false;

  [[nodiscard]] bool wants(const std::string& name) const {
    return names.empty() || contains(names, name);
  }
};

// `request` has the defaults. Throws on a test that is not one of `known`.
Arguments parse_arguments(const Strings& words, Request request, const Strings& known);

// A stored file. `description` has the members of a JSON object.
std::string result_text(const char* description, const std::vector<Run>& runs, const Host& host,
                        const Request& request, const std::string& reproduce = "");

// Prints the histogram, and returns the exit status that it calls for.
int summarise(const char* name, Quantifier finding, const Request& request, const Report& report);

}  // namespace fenceline::runtime
