#include "frontend/yaml/yaml_test.h"

#include <fmt/format.h>
#include <fnmatch.h>

#include <set>
#include <utility>

#include "base/limits.h"
#include "base/quantity.h"
#include "frontend/c/c_types.h"
#include "frontend/common/question.h"
#include "frontend/yaml/native_test.h"
#include "frontend/yaml/structure_test.h"
#include "frontend/yaml/vary.h"
#include "frontend/yaml/yaml_threads.h"
#include "ir/arch.h"

namespace fenceline {
namespace {

Observable read_key(const SourceText& key, const Test& test) {
  Tokens tokens(key);
  Observable item = parse_observable(tokens, test);
  tokens.expect_end("the end of the name");
  if (item.index != Observable::kScalar) {
    throw Error(item.where, fmt::format("list all the elements, as in {}: [0, 1]", item.name));
  }
  if (!item.is_register() && !test.is_assembly() && is_portable_register(item.name)) {
    throw Error(item.where, fmt::format("say whose register {0} is, as in 0:{0}", item.name));
  }
  return item;
}

Value read_value(const Yaml& node, Type type, const Test& test) {
  Tokens tokens(node.source());
  Value value = parse_value(tokens, type, test, Syntax::kYaml);
  tokens.expect_end("a whole number or an address");
  return value;
}

void read_types(const Yaml& types, Test& test) {
  for (const auto& [key, value] : types.entries()) {
    const Observable item = read_key(key, test);
    const std::optional<Type> type = type_named(value.text());
    if (!type) {
      throw Error(value.where, "unknown type '" + value.text() + "'; " +
                                   suggest(value.text(), {"int8", "int16", "int32", "int64",
                                                          "uint8", "uint16", "uint32", "uint64"}));
    }
    if (item.is_register()) {
      test.threads[item.thread].registers[item.name] = {.type = type, .where = item.where};
    } else {
      test.declare(item.name, item.where).type = *type;
    }
  }
}

void read_init(const Yaml& init, Test& test) {
  std::set<std::string> seen;
  for (const auto& [key, value] : init.entries()) {
    if (value.is_null()) {
      throw Error(key.where(), "'" + key.text() +
                                   "' has no value; write name: value, with a "
                                   "space after the colon, and 0 for a null pointer");
    }
    const Observable item = read_key(key, test);
    if (!seen.insert(item.label()).second) {
      throw Error(item.where, item.label() + " is given twice; keep one");
    }
    if (item.is_register()) {
      RegisterDeclaration& reg = test.threads[item.thread].registers[item.name];
      reg.where = item.where;
      const Lanes lanes = lanes_of(item.name);
      std::vector<Value> values;
      for (const Yaml& each : value.items())
        values.push_back(
            read_value(each, lanes.count > 0 ? lanes.type : reg.type.value_or(Type{}), test));
      set_initial(reg, item, values);
      continue;
    }
    Location& location = test.declare(item.name, item.where);
    location.is_initialised = true;
    location.is_array = value.is_list();
    const std::vector<Yaml> elements = value.items();
    if (elements.empty() || elements.size() > limits::kArrayLength) {
      throw Error(value.where, fmt::format("an array has 1 to {} elements", limits::kArrayLength));
    }
    location.initial.clear();
    for (const Yaml& element : elements) {
      location.initial.push_back(read_value(element, location.type, test));
    }
  }
}

void read_groups(const Yaml& place, Test& test) {
  for (const Yaml& group : place.is_map() ? std::vector{place} : place.items()) {
    group.allow_keys({"word", "line", "straddle"});
    for (const auto& [key, members] : group.entries()) {
      const std::string kind = lower_case(key.text());
      if (members.items().empty()) throw Error(key.where(), "list the locations to place");
      if (kind != "straddle") {
        test.groups.push_back({kind == "word" ? Group::Kind::kWord : Group::Kind::kLine,
                               members.texts(), key.where()});
        continue;
      }
      for (const std::string& name : members.texts()) {
        test.groups.push_back({Group::Kind::kStraddle, {name}, key.where()});
      }
    }
  }
}

void read_question(const Yaml& document, Test& test) {
  QuestionParser parser(test, Syntax::kYaml);
  const auto expect_end = [](const Tokens& tokens) { tokens.expect_end("/\\, \\/ or the end"); };
  bool has_condition = false;
  for (const Quantifier kind : {Quantifier::kExists, Quantifier::kForbidden, Quantifier::kForall}) {
    const Yaml* condition = document.find(name_of(kind));
    if (condition == nullptr) continue;
    if (std::exchange(has_condition, true)) {
      throw Error(condition->where, "a second condition; keep one of exists, forbidden and forall");
    }
    Tokens tokens(condition->source());
    parser.condition(tokens, kind);
    expect_end(tokens);
  }
  for (const Yaml& item : document["observe"].items()) {
    for (Tokens tokens(item.source()); !tokens.at_end();) {
      if (!tokens.accept(",") && !tokens.accept(";")) parser.observe(tokens);
    }
  }
  if (!has_condition && document.find("observe") == nullptr) parser.observe_everything();
  if (const Yaml* filter = document.find("filter")) {
    Tokens tokens(filter->source());
    parser.filter(tokens);
    expect_end(tokens);
  }
  parser.finish();
}

Observation read_observation(const SourceText& word) {
  Strings names;
  for (const auto each : {Observation::kNever, Observation::kSometimes, Observation::kAlways}) {
    if (lower_case(trim(word.text())) == name_of(each)) return each;
    names.emplace_back(name_of(each));
  }
  throw Error(word.where(),
              "unknown verdict '" + word.text() + "'; " + suggest(word.text(), names));
}

// A verdict, or for a family a map from verdicts to patterns of names. The first match counts.
std::optional<Observation> read_verdict(const Yaml& node, const std::string& test_name) {
  if (node.is_scalar() && node.text().empty()) return std::nullopt;  // a row of a family gave none
  if (!node.is_map()) return read_observation(node.source());
  std::optional<Observation> verdict;
  for (const auto& [word, patterns] : node.entries()) {
    const Observation observation = read_observation(word);
    for (const std::string& pattern : patterns.texts()) {
      if (!verdict && fnmatch(pattern.c_str(), test_name.c_str(), 0) == 0) verdict = observation;
    }
  }
  return verdict;
}

// A shipped model's name may be in any case, but a file's may not.
std::string model_key(const SourceText& key) {
  return key.text().ends_with(".cat") ? key.text() : lower_case(key.text());
}

// Another kind of Fenceline's files is named as such, rather than by its first strange key.
void refuse_other_kinds(const Yaml& document) {
  if (!document.is_map()) {
    throw Error(document.where,
                "this is not a test, which has keys and values, with threads: among them");
  }
  const Yaml& threads = document["threads"];
  const bool has_code =
      threads.is_map() || (threads.is_list() && !threads.list.empty() &&
                           !(threads.list[0].is_scalar() && is_digit(threads.list[0].text()[0])));
  const auto refuse = [&](const std::string& keys, const char* advice) {
    for (const auto& [key, value] : document.entries()) {
      if (contains(words(keys), lower_case(key.text())))
        throw Error(key.where(), fmt::format(fmt::runtime(advice), key.text()));
    }
  };
  refuse("schema", "'{}' belongs to stored results, not a test; use compare, plot or report");
  refuse("orders", "'{}' belongs to a mapping, not a test; give this file with --mapping");
  refuse(std::string("table background sweep private buffer needs") +
             (is_structure(document) ? "" : " operations"),
         "'{}' belongs to a benchmark, not a test; use fenceline bench");
  refuse(
      "tests time iterations total seed cpus placements settings bench jobs mappings suites names",
      has_code ? "'{}' belongs to a campaign, not a test; use a flag, or a file given with --config"
               : "'{}' belongs to a campaign, not a test; give this file with --config");
}

Test read_test(const Yaml& document) {
  Test test = read_heading(document);
  if (is_structure(document)) {
    read_structure(document, test);
    return test;
  }
  refuse_structure_keys(document);
  const std::vector<Yaml> threads = add_threads(document.require("threads"), test);
  if (!read_native(document, threads, test)) {
    read_memory(document, test);
    read_threads(threads, test);
  }
  read_question(document, test);
  if (const Yaml* weights = document.find("weights")) {
    Strings items = weights->is_map() ? Strings{} : weights->texts();
    for (const auto& [key, value] : weights->map) items.push_back(key.text() + "=" + value.text());
    try {
      test.weights = parse_weights(items, test);
    } catch (const Error& error) {
      throw Error(weights->where, error.what());
    }
  }
  for (const auto& [model, node] : document["expect"].entries()) {
    if (node.is_scalar() && lower_case(node.text()) == "deadlock") {
      test.expectations.push_back({model_key(model), Expectation::Answer::kDeadlock,
                                   Expectation::Of::kCondition, model.where()});
      continue;
    }
    if (const auto verdict = read_verdict(node, test.name)) {
      test.expectations.push_back(
          {model_key(model), answer_for(verdict), Expectation::Of::kCondition, model.where()});
    }
  }
  for (const auto of : {Expectation::Of::kRaces, Expectation::Of::kHangs}) {
    for (const auto& [model, node] : document[key_of(of)].entries())
      test.expectations.push_back(
          {model_key(model), answer_for(node.boolean()), of, model.where()});
  }
  if (const Yaml* stated = document.find("stated")) test.stated = read_verdict(*stated, test.name);
  return test;
}

}  // namespace

std::vector<double> parse_weights(const Strings& items, const Test& test) {
  std::vector<double> weights(test.threads.size(), 1);
  Strings names;
  for (size_t i = 0; i < weights.size(); ++i)
    names.push_back(test.threads[i].name.empty() ? std::to_string(i) : test.threads[i].name);
  for (size_t i = 0; i < items.size(); ++i) {
    const Strings parts = split(items[i], '=');
    if (parts.size() == 1 && items.size() != weights.size())
      throw Error(fmt::format("give a weight for each of the {} threads", weights.size()));
    const std::string name = parts.size() == 1 ? std::to_string(i) : trim(parts[0]);
    size_t thread = 0;
    while (thread < names.size() &&
           !contains({names[thread], std::to_string(thread), fmt::format("P{}", thread)}, name))
      ++thread;
    if (thread == names.size())
      throw Error("no thread is called " + name + "; " + suggest(name, names));
    weights[thread] = static_cast<double>(parse_count(trim(parts.back())));
  }
  return weights;
}

Strings test_keys() {
  Strings keys = words(
      "name doc tags source mapping stated racy arch linux types init place threads exists "
      "forbidden forall observe filter expect vary hangs weights");
  for (const Strings& more : {native_keys(), structure_keys()})
    keys.insert(keys.end(), more.begin(), more.end());
  return keys;
}

Test read_heading(const Yaml& document) {
  Test test;
  test.name = join(words(document["name"].text()), " ");
  if (test.name.empty()) throw Error(document["name"].where, "the name is empty; give one");
  if (!document["doc"].is_null()) test.doc = document["doc"].text();
  test.tags = document["tags"].texts();
  if (!document["source"].is_null()) test.source = document["source"].text();
  if (!document["mapping"].is_null()) test.mapping = document["mapping"].text();
  if (const Yaml* arch = document.find("arch")) test.kind = Test::Assembly{arch->as(arch_named)};
  if (const Yaml* linux_kernel = document.find("linux"))
    test.linux_kernel = linux_kernel->boolean();

  return test;
}

void read_memory(const Yaml& document, Test& test) {
  read_types(document["types"], test);
  read_init(document["init"], test);
  read_groups(document["place"], test);
}

std::vector<Test> parse_yaml_tests(const std::string& text, const std::string& default_name) {
  std::vector<Test> tests;
  std::set<std::string> names;
  for (const Yaml& document : parse_yaml_documents(text)) {
    refuse_other_kinds(document);
    document.allow_keys(test_keys());
    for (const Yaml& member : expand_family(document, default_name)) {
      const Test& test = tests.emplace_back(read_test(member));
      if (!names.insert(test.name).second) {
        throw Error(member["name"].where, "two tests are called " + test.name + "; rename one");
      }
      if (tests.size() > limits::kVariants) {
        throw Error(document.where,
                    fmt::format("more than {} tests in one file; split it", limits::kVariants));
      }
    }
  }
  if (tests.empty()) throw Error({1, 1}, "the file is empty; a test needs at least threads:");
  return tests;
}

}  // namespace fenceline
