#include "codegen/instrument/known_calls.h"

#include <fnmatch.h>

#include "base/installation.h"
#include "ir/instrumented.h"

namespace fenceline::instrument {
namespace {

struct Rule {
  std::string pattern;
  std::string treatment;
};

std::vector<Rule> read_rules() {
  std::vector<Rule> rules;
  std::string treatment;
  for (const std::string& line : split(read_file(shipped("configs/library-calls.txt")), '\n')) {
    for (const std::string& word : words(line.substr(0, line.find('#')))) {
      if (word.ends_with(':')) {
        treatment = word.substr(0, word.size() - 1);
      } else {
        rules.push_back({word, treatment});
      }
    }
  }
  return rules;
}

}  // namespace

std::optional<KnownCall> known_call(std::string_view symbol) {
  static const std::vector<Rule> rules = read_rules();
  const std::string name(symbol);
  for (const auto& [pattern, treatment] : rules) {
    if (fnmatch(pattern.c_str(), name.c_str(), 0) != 0) continue;
    if (treatment == "opaque") return KnownCall{KnownCall::Kind::kOpaque, name};
    if (treatment == "output") return KnownCall{KnownCall::Kind::kOutput, name};
    if (treatment == "seen") return KnownCall{KnownCall::Kind::kSeen, name};
    if (treatment == "hooked") return KnownCall{KnownCall::Kind::kSeen, kHookPrefix + name};
    // What it stands for may be hooked in its turn.
    const std::string other = treatment.substr(treatment.find('=') + 1);
    return known_call(other);
  }
  return std::nullopt;
}

}  // namespace fenceline::instrument
