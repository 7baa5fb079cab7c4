#include "checker/lint/lint.h"

#include <algorithm>

#include "checker/lint/rules.h"
#include "frontend/common/table_reader.h"

namespace fenceline {
namespace lint {

bool are_siblings(const std::string& a, const std::string& b) {
  if (a.size() != b.size() || a == b) return false;
  const size_t at = std::mismatch(a.begin(), a.end(), b.begin()).first - a.begin();
  if (a.substr(at + 1) != b.substr(at + 1) || lower_case(a) == lower_case(b)) return false;
  const bool starts_word = at == 0 || a[at - 1] == '_' || (a[at] < 'a' && b[at] < 'a');
  return (is_digit(a[at]) && is_digit(b[at])) ||
         (starts_word && (at + 1 == a.size() || a[at + 1] == '_' || is_digit(a[at + 1])));
}

bool are_near(const std::string& a, const std::string& b) {
  constexpr size_t kLongest = 64;
  const size_t slips = std::min(a.size(), b.size()) < 7 ? 1 : 2;
  return a != b && a.size() < kLongest && a.size() <= b.size() + slips &&
         b.size() <= a.size() + slips && !are_siblings(a, b) &&
         edit_distance(lower_case(a), lower_case(b)) <= slips;
}

}  // namespace lint

std::vector<Warning> warnings_of(const Test& test) {
  if (test.native()) return test.warnings;
  try {
    if (test.is_portable()) return warnings_of(test, nullptr, model::decode(test, nullptr));
    const Lowered lowered = lower(test, table_for(*test.arch()));
    return warnings_of(test, &lowered, model::decode(test, &lowered));
  } catch (const Error&) {
    return test.warnings;  // whatever uses the test will refuse it
  }
}

std::vector<Warning> warnings_of(const Test& test, const Lowered* lowered,
                                 const model::Decoded& decoded) {
  std::vector<Warning> warnings = test.warnings;
  lint::Evidence evidence{test, model::AddressSpace(test), lowered};
  if (decoded.subject) {
    evidence.subject = &*decoded.subject;
    evidence.flow = model::trace_flow(*evidence.subject, evidence.space);
  }
  lint::lint_locations(evidence, warnings);
  lint::lint_registers(evidence, warnings);
  // What a misspelt name leaves out of reach is not a second mistake.
  if (warnings.size() == test.warnings.size()) lint::lint_condition(evidence, warnings);
  std::stable_sort(warnings.begin(), warnings.end(), [](const Warning& a, const Warning& b) {
    return std::pair(a.where.line, a.where.column) < std::pair(b.where.line, b.where.column);
  });
  return warnings;
}

}  // namespace fenceline
