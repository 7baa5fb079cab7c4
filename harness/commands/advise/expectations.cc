#include "commands/advise/expectations.h"

#include <algorithm>

#include "commands/advise/sites.h"
#include "commands/check/check.h"
#include "commands/convert/convert.h"
#include "frontend/text/yaml.h"

namespace fenceline {
namespace {

// A key of a block map, with the lines that are indented under it.
Edit without_block_entry(const std::string& text, size_t key) {
  const size_t start = line_start(text, key);
  size_t end = line_end(text, key);
  for (size_t at = end + 1; at < text.size(); at = line_end(text, at) + 1) {
    const size_t first = text.find_first_not_of(" \t", at);
    if (first >= line_end(text, at) || text[first] == '#') continue;
    if (first - at <= key - start) break;
    end = line_end(text, at);
  }
  return {start, std::min(end + 1, text.size())};
}

// A key of a map in braces, with its value and one of the commas beside it.
Edit without_flow_entry(const std::string& text, size_t key) {
  if (key > 0 && (text[key - 1] == '"' || text[key - 1] == '\'')) --key;
  size_t end = key;
  for (int depth = 0; end < text.size() && (depth > 0 || (text[end] != ',' && text[end] != '}'));
       ++end)
    depth += (text[end] == '{' ? 1 : 0) - (text[end] == '}' ? 1 : 0);
  if (end < text.size() && text[end] == ',')
    return {key, std::min(text.find_first_not_of(' ', end + 1), text.size())};
  const size_t before = text.find_last_not_of(" \t\n", key - 1);
  return {before != std::string::npos && text[before] == ',' ? before : key, end};
}

// All but what it claims.
std::string substance_of(Test test) {
  test.expectations.clear();
  test.stated.reset();
  return to_yaml(test);
}

class Pruner {
 public:
  Pruner(Test test, const model::Effort& allowance)
      : test_(std::move(test)), allowance_(allowance) {}

  std::optional<std::string> run() {
    if (test_.is_from_herd) return mend_result_comment();
    // From the end, so that the places of the others stay as they are.
    for (size_t i = test_.expectations.size(); i-- > 0;) {
      const Expectation claim = test_.expectations[i];
      if (!holds(claim) && !remove(key_of(claim.of), claim.where)) return std::nullopt;
    }
    if (test_.stated && !holds({"", answer_for(test_.stated)}) && !remove("stated", {}))
      return std::nullopt;
    return *test_.text;
  }

 private:
  [[nodiscard]] bool holds(const Expectation& claim) const {
    return expectation_holds(test_, claim,
                             {allowance_.seconds, allowance_.threads, allowance_.unroll});
  }

  // The word also marks a test as the kernel's, so it is changed rather than removed.
  std::optional<std::string> mend_result_comment() {
    const std::string text = *test_.text;
    const auto all_hold = [&] {
      return std::ranges::all_of(test_.expectations,
                                 [&](const Expectation& each) { return holds(each); });
    };
    if (all_hold()) return text;
    const size_t at = offset_of(text, test_.expectations[0].where);
    const size_t end = std::min({line_end(text, at), text.find("*)", at), text.find("*/", at)});
    for (const std::string result : {"Result: Maybe", "Result: Maybe DATARACE"}) {
      test_ =
          reread(test_, edited(text, {{at, end, result + (end == line_end(text, at) ? "" : " ")}}));
      if (all_hold()) return *test_.text;
    }
    return std::nullopt;
  }

  // Takes out the entry at `where` under the key, or the key itself if that would be left empty.
  bool remove(const std::string& key, Position where) {
    const std::string text = *test_.text;
    const Yaml document = parse_yaml_documents(text).at(0);
    for (const auto& [name, value] : document.entries()) {
      if (lower_case(name.text()) == key && (where.line == 0 || value.entries().size() == 1))
        where = name.where();
    }
    const size_t claims = test_.expectations.size() + (test_.stated ? 1 : 0);
    const size_t at = offset_of(text, where);
    for (const Edit& edit : {without_block_entry(text, at), without_flow_entry(text, at)}) {
      try {
        Test shorter = reread(test_, edited(text, {edit}));
        if (shorter.expectations.size() + (shorter.stated ? 1 : 0) + 1 != claims ||
            substance_of(shorter) != substance_of(test_))
          continue;
        test_ = std::move(shorter);
        return true;
      } catch (const Error&) {
        continue;
      }
    }
    return false;
  }

  Test test_;
  const model::Effort& allowance_;
};

}  // namespace

std::optional<std::string> with_true_expectations(const Test& test,
                                                  const model::Effort& allowance) {
  return Pruner(test, allowance).run();
}

}  // namespace fenceline
