#include "frontend/yaml/native_test.h"

#include <fmt/format.h>

#include "frontend/yaml/yaml_threads.h"

namespace fenceline {
Passage passage_of(const Yaml& node, Test& test) {
  if (node.is_map()) {
    throw Error(node.where,
                "YAML takes a colon and a space for a key; write this code as a block with |");
  }
  const SourceText text = thread_text(node, test);
  Passage passage;
  for (size_t at = 0; at < text.size();) {
    const size_t length = line_length(std::string_view(text.text()).substr(at));
    passage.push_back({text.text().substr(at, length), text.where(at)});
    at += length + 1;
  }
  return passage;
}

void declare_registers(const Passage& code, Thread& thread) {
  const std::vector<CToken> tokens = c_tokens(code);
  for (size_t i = 0; i < tokens.size(); ++i) {
    const std::string& name = tokens[i].text;
    if (!is_free_name(tokens, i) || !is_portable_register(name)) continue;
    Position where = code[tokens[i].line].where;
    where.column += static_cast<int>(tokens[i].offset);
    if (i > 0 && tokens[i - 1].line == tokens[i].line && is_identifier(tokens[i - 1].text) &&
        !contains({"else", "do", "return", "throw", "case", "and", "or", "not", "xor", "sizeof"},
                  tokens[i - 1].text)) {
      throw Error(where, fmt::format("{} is a register, and needs no declaration; remove '{}'",
                                     name, tokens[i - 1].text));
    }
    thread.registers.insert({name, {.where = where}});
  }
}

namespace {

bool is_cpp_named(const std::string& language) {
  const std::string name = lower_case(language);
  if (!contains({"c++", "cpp", "cxx", "c"}, name))
    throw Error("unknown language '" + language + "'; write c++ or c");
  return name != "c";
}

Passage read_includes(const Yaml& node) {
  Passage headers;
  for (const Yaml& item : node.items()) {
    for (std::string name : split(item.text(), ',')) {
      std::erase_if(name, [](char c) { return c == '<' || c == '>' || c == '"' || c == '\n'; });
      headers.push_back({trim(name), item.where});
    }
  }
  return headers;
}

}  // namespace

Strings native_keys() {
  return {"language", "include", "flags", "package", "code", "state", "setup", "after"};
}

bool read_native(const Yaml& document, const std::vector<Yaml>& threads, Test& test) {
  const Yaml* language = document.find("language");
  const Strings others = words("arch linux types init place mapping buffer private racy");
  for (const auto& [key, value] : document.entries()) {
    if (!contains(language == nullptr ? native_keys() : others, lower_case(key.text()))) continue;
    throw Error(key.where(), language == nullptr
                                 ? "'" + key.text() + "' is for C or C++; add language: c++"
                                 : "a C or C++ test has no '" + key.text() +
                                       "'; declare its memory under state:");
  }
  if (language == nullptr) return false;
  const auto native = std::make_shared<NativeCode>(NativeCode{language->as(is_cpp_named)});
  test.kind = native;
  native->includes = read_includes(document["include"]);
  const Strings flags = document["flags"].texts();
  for (const std::string& item : flags) {
    // In a list, a path may hold a space.
    const bool is_several =
        item.find(" -") != std::string::npos || flags.size() == 1 ||
        (item.starts_with('-') && !item.starts_with("-D") && item.find('/') > item.find(' '));
    for (const std::string& flag : is_several ? words(item) : Strings{item}) {
      if (!flag.empty()) native->flags.push_back(flag);
    }
  }
  if (const Yaml* package = document.find("package")) native->package = package->text();
  native->code = passage_of(document["code"], test);
  native->state = passage_of(document["state"], test);
  native->setup = passage_of(document["setup"], test);
  for (const Yaml& thread : threads) native->threads.push_back(passage_of(thread, test));
  if (const Yaml* after = document.find("after")) {
    native->has_after = true;
    native->threads.push_back(passage_of(*after, test));
    const bool are_named = !test.thread_names().empty();
    test.threads.emplace_back().name = are_named ? "after" : "";
  }
  for (size_t i = 0; i < test.threads.size(); ++i)
    declare_registers(native->threads[i], test.threads[i]);
  return true;
}

}  // namespace fenceline
