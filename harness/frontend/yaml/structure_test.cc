#include "frontend/yaml/structure_test.h"

#include <fmt/format.h>

#include <algorithm>

#include "frontend/common/question.h"
#include "frontend/yaml/native_test.h"
#include "ir/structure.h"

namespace fenceline {
namespace {

constexpr size_t kMostOperations = 32;
constexpr size_t kMostOperationRegisters = 8;
constexpr int kUsualScenarioThreads = 3;

Structure::Operation read_operation(const Yaml::Entry& entry, Test& test) {
  Structure::Operation operation{entry.key.text(), entry.key.where(),
                                 passage_of(entry.value, test)};
  if (!is_identifier(operation.name))
    throw Error(operation.where, "call an operation by one word, such as push");
  if (c_tokens(operation.code).empty())
    throw Error(operation.where, operation.name + " has no code; write it as in r0 = queue.pop();");
  for (SourceLine& line : operation.code) {
    line.text = replace_all(line.text, "${value}", "$value  ");
    for (size_t at = 0; (at = line.text.find("$value", at)) != std::string::npos; ++at) {
      if (is_word(line.text[at + kValueExpression.size()])) continue;
      line.text.replace(at, kValueExpression.size(), kValueExpression);
      operation.takes_value = true;
    }
  }
  Thread thread;
  declare_registers(operation.code, thread);
  for (const auto& [name, declaration] : thread.registers) operation.registers.push_back(name);
  std::ranges::sort(operation.registers, natural_less);
  if (operation.registers.size() > kMostOperationRegisters)
    throw Error(operation.where,
                fmt::format("an operation has at most {} registers", kMostOperationRegisters));
  return operation;
}

int operation_named(const SourceText& name, const Structure& structure) {
  Strings names;
  for (const Structure::Operation& each : structure.operations) names.push_back(each.name);
  const auto found = std::ranges::find(names, trim(name.text()));
  if (found == names.end())
    throw Error(name.where(),
                "no operation is called '" + name.text() + "'; " + suggest(name.text(), names));
  return static_cast<int>(found - names.begin());
}

void read_roles(const Yaml& roles, Structure& structure) {
  std::vector<bool> has_role(structure.operations.size());
  for (const auto& [name, list] : roles.entries()) {
    if (!is_identifier(name.text()) || name.text() == "after")
      throw Error(name.where(), "call a role by a word such as producer");
    Structure::Role& role = structure.roles.emplace_back(Structure::Role{name.text()});
    for (const Yaml& item : list.items()) {
      for (const SourceText& each : item.source().split(','))
        has_role[role.operations.emplace_back(operation_named(each, structure))] = true;
    }
    if (role.operations.empty())
      throw Error(name.where(), "list the operations of " + role.name + ", as in [push]");
  }
  if (structure.roles.size() < 2)
    throw Error(roles.where, "a role is one thread, so give at least two; or remove roles");
  const size_t idle = std::ranges::find(has_role, false) - has_role.begin();
  if (idle < has_role.size())
    throw Error(structure.operations[idle].where, "no role has " + structure.operations[idle].name +
                                                      "; give it to one, or remove it");
}

// It is read as the condition of a test with one thread, which observes each register.
Question read_excuse(const SourceText& text, const Structure::Operation& operation) {
  Test test;
  Thread& thread = test.threads.emplace_back();
  for (const std::string& name : operation.registers) thread.registers[name];
  SourceText qualified;
  for (size_t at = 0; at < text.size(); ++at) {
    size_t end = at;
    while (is_word(text.text()[end]) && (at == 0 || !is_word(text.text()[at - 1]))) ++end;
    const std::string word = text.text().substr(at, end - at);
    if (is_portable_register(word)) {
      if (!contains(operation.registers, word))
        throw Error(text.where(at), operation.name + " never sets " + word);
      qualified.append(SourceText("0:", text.where(at)));
    }
    qualified.append(text.text()[at], text.where(at));
  }
  QuestionParser parser(test, Syntax::kYaml);
  if (qualified.size() == text.size())
    throw Error(text.where(), "say which results may always come, as in r0=0");
  Tokens tokens(qualified);
  parser.condition(tokens, Quantifier::kExists);
  tokens.expect_end("/\\, \\/ or the end");
  parser.observe_registers();
  parser.finish();
  return test.question;
}

Structure::Size read_size(const Yaml& node, const Structure& structure) {
  constexpr int kMostScenarioThreads = 6;
  constexpr int kMostCallsEach = 8;
  if (!node.is_map()) throw Error(node.where, "write scenarios: {threads: 3, calls: 2}");
  node.allow_keys({"threads", "calls"});
  const auto number = [&](const char* key, int least, int most, int usual) {
    const int64_t given = node[key].is_null() ? usual : node[key].integer();
    if (given < least || given > most)
      throw Error(node[key].where, fmt::format("{} is from {} to {}", key, least, most));
    return static_cast<int>(given);
  };
  const int threads = number("threads", 2, kMostScenarioThreads, kUsualScenarioThreads);
  const int roles = structure.roles.empty() ? threads : static_cast<int>(structure.roles.size());
  return {std::min(threads, roles), number("calls", 1, kMostCallsEach, 2)};
}

}  // namespace

Strings structure_keys() { return {"operations", "roles", "may_fail", "any_order", "scenarios"}; }

bool is_structure(const Yaml& document) {
  return document.is_map() &&
         (document["operations"].is_map() ||
          (document.find("operations") != nullptr && document.find("threads") == nullptr));
}

void refuse_structure_keys(const Yaml& document) {
  for (const auto& [key, value] : document.entries()) {
    if (contains(structure_keys(), lower_case(key.text())))
      throw Error(key.where(),
                  "'" + key.text() + "' is for a test that has operations: in place of threads:");
  }
}

void read_structure(const Yaml& document, Test& test) {
  const Strings others =
      words("threads after exists forbidden forall observe filter expect hangs stated weights");
  for (const auto& [key, value] : document.entries()) {
    if (contains(others, lower_case(key.text())))
      throw Error(
          key.where(),
          "a test with operations has no '" + key.text() +
              "', since its threads and its condition are made up; remove one or the other");
  }
  const Yaml& operations = document["operations"];
  if (operations.map.empty() || operations.map.size() > kMostOperations)
    throw Error(operations.where, fmt::format("give 1 to {} operations, each a name and its code, "
                                              "as in push: r0 = queue.push($value);",
                                              kMostOperations));
  if (!read_native(document, {}, test))
    throw Error(operations.where, "'operations' is for C or C++; add language: c++");
  Structure structure;
  for (const Yaml::Entry& entry : operations.entries())
    structure.operations.push_back(read_operation(entry, test));
  if (const Yaml* roles = document.find("roles")) read_roles(*roles, structure);
  for (const auto& [name, results] : document["may_fail"].entries()) {
    Structure::Operation& operation = structure.operations[operation_named(name, structure)];
    operation.may_fail = read_excuse(results.source(), operation);
  }
  if (const Yaml* any_order = document.find("any_order"))
    structure.has_any_order = any_order->boolean();
  if (const Yaml* size = document.find("scenarios")) structure.size = read_size(*size, structure);
  const size_t usual = structure.roles.empty()
                           ? kUsualScenarioThreads
                           : std::min<size_t>(structure.roles.size(), kUsualScenarioThreads);
  test.threads.resize(structure.size ? structure.size->threads : usual);
  NativeCode code = *test.native();
  code.structure = std::make_shared<Structure>(std::move(structure));
  test.kind = std::make_shared<NativeCode>(std::move(code));
}

}  // namespace fenceline
