#include "frontend/litmus/stated_result.h"

namespace fenceline {
namespace {

// Only where it starts a line of a comment.
size_t find_result(const std::string& text) {
  for (size_t at = 0; (at = text.find("Result:", at)) != std::string::npos; ++at) {
    const size_t line = text.rfind('\n', at) + 1;
    if (contains({"", "*", "(*", "/*", "//"}, trim(text.substr(line, at - line)))) return at;
  }
  return std::string::npos;
}

}  // namespace

void read_stated_result(const SourceText& file, Test& test) {
  const size_t at = find_result(file.text());
  if (at == std::string::npos || (test.uses_c11 && !test.linux_kernel)) return;
  const Position where = file.where(at);
  std::string line = lower_case(file.text().substr(at, file.text().find('\n', at) - at));
  for (char& c : line) c = is_word(c) ? c : ' ';
  const Strings parts = words(line);
  using enum Expectation::Answer;
  const std::map<std::string, Expectation::Answer> answers = {
      {"never", kNever}, {"sometimes", kSometimes}, {"always", kAlways}, {"deadlock", kDeadlock}};
  if (parts.size() < 2 || !(answers.contains(parts[1]) || contains({"maybe", "flag"}, parts[1]))) {
    test.warn(where,
              "this result is not checked; write Never, Sometimes, Always, Maybe or DEADLOCK");
    return;
  }
  test.linux_kernel = true;
  if (parts[1] == "flag") return;
  // As in the kernel's own scripts, the outcome of a test that races is anyone's guess.
  const bool is_racy = contains(parts, "datarace");
  if (!is_racy && parts[1] != "maybe")
    test.expectations.push_back(
        {kKernelModel, answers.at(parts[1]), Expectation::Of::kCondition, where});
  if (parts[1] != "deadlock")
    test.expectations.push_back(
        {kKernelModel, answer_for(is_racy), Expectation::Of::kRaces, where});
}

}  // namespace fenceline
