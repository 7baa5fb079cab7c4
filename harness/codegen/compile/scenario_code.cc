#include "codegen/compile/scenario_code.h"

#include <fmt/format.h>

#include <algorithm>

namespace fenceline {
namespace {

// Its registers become `prefix` and a number from `next` on.
Passage call_code(const Structure& structure, const Invocation& call, const std::string& prefix,
                  int& next) {
  const Structure::Operation& operation = structure.operations[call.operation];
  Passage code = terminated(operation.code);
  const std::vector<CToken> tokens = c_tokens(code);
  for (size_t i = tokens.size(); i-- > 0;) {
    const auto found = std::ranges::find(operation.registers, tokens[i].text);
    if (found != operation.registers.end() && is_free_name(tokens, i))
      code[tokens[i].line].text.replace(
          tokens[i].offset, found->size(),
          prefix + std::to_string(next + (found - operation.registers.begin())));
  }
  next += static_cast<int>(operation.registers.size());
  for (SourceLine& line : code)
    line.text = replace_all(line.text, kValueExpression, std::to_string(call.value));
  if (code.size() == 1 && code[0].text.find("//") == std::string::npos)
    return {{"{ " + trim(code[0].text) + " }", code[0].where}};
  for (SourceLine& line : code) line.text.insert(0, "  ");
  code.insert(code.begin(), {"{", operation.where});
  code.push_back({"}", code.back().where});
  return code;
}

Passage calls_code(const Structure& structure, const Invocations& calls, bool keeps_results) {
  Passage code;
  Strings unused;
  int next = 0;
  for (const Invocation& call : calls)
    std::ranges::move(call_code(structure, call, keeps_results ? "r" : "result", next),
                      std::back_inserter(code));
  for (int i = 0; !keeps_results && i < next; ++i) unused.push_back(fmt::format("result{} = 0", i));
  if (!unused.empty())
    code.insert(code.begin(),
                {"__attribute__((unused)) int64_t " + join(unused, ", ") + ";", code[0].where});
  return code;
}

}  // namespace

Passage terminated(Passage code) {
  const std::vector<CToken> tokens = c_tokens(code);
  if (!tokens.empty() && tokens.back().text != ";")
    code[tokens.back().line].text.insert(tokens.back().offset + tokens.back().text.size(), ";");
  return code;
}

NativeCode code_of_scenario(const NativeCode& structure, const Scenario& scenario) {
  const Structure& own = *structure.structure;
  NativeCode code = structure;
  code.structure.reset();
  code.setup = terminated(code.setup);
  std::ranges::move(calls_code(own, scenario.before, false), std::back_inserter(code.setup));
  for (const Invocations& calls : scenario.threads)
    code.threads.push_back(calls_code(own, calls, true));
  code.has_after = !scenario.after.empty();
  if (code.has_after) code.threads.push_back(calls_code(own, scenario.after, true));
  return code;
}

Scenario usual_work(const Structure& structure, int threads) {
  Invocations all;
  for (int each = 0; each < std::ssize(structure.operations); ++each) all.push_back({each});
  std::stable_partition(all.begin(), all.end(), [&](const Invocation& call) {
    return structure.operations[call.operation].takes_value;
  });
  Scenario scenario{.threads = std::vector(threads, all)};
  for (size_t role = 0; threads > 1 && role < std::min<size_t>(structure.roles.size(), threads);
       ++role) {
    std::erase_if(scenario.threads[role], [&](const Invocation& call) {
      return std::ranges::count(structure.roles[role].operations, call.operation) == 0;
    });
  }
  structure.number_values(scenario);
  return scenario;
}

}  // namespace fenceline
