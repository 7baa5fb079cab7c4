#include "ir/job.h"

#include "base/error.h"

namespace fenceline::runtime {

Until parse_until(const std::string& text) {
  if (lower_case(text) == "seen") return Until::kSeen;
  if (lower_case(text) == "complete") return Until::kComplete;
  throw Error("a test cannot run until '" + text + "'; " + suggest(text, {"seen", "complete"}));
}

}  // namespace fenceline::runtime
