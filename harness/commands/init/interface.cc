#include "commands/init/interface.h"

#include <algorithm>
#include <optional>

#include "base/error.h"

namespace fenceline {
namespace {

Strings tokens_between(const CText& text, TextSpan ends) {
  Strings tokens;
  for (size_t at = ends.begin + 1; at < ends.end; ++at) tokens.push_back(text[at]);
  return tokens;
}

std::vector<Interface::TemplateParameter> template_parameters(const CText& text, size_t open) {
  std::vector<Interface::TemplateParameter> all;
  for (const TextSpan ends : text.arguments(open, true)) {
    const Strings tokens = tokens_between(text, ends);
    const auto equals = std::ranges::find(tokens, "=");
    all.push_back({*(equals - 1), contains({"class", "typename"}, tokens[0]),
                   equals == tokens.end() && !contains(tokens, ".")});
  }
  return all;
}

// Each that is declared between two tokens, with whether `public:` is in force.
void for_each_function(const CText& text, TextSpan body, bool is_public, const auto& visit) {
  size_t start = body.begin;
  Strings own_types;
  for (size_t at = body.begin; at < body.end; ++at) {
    const std::string& word = text[at];
    if (text[at + 1] == ":" && contains({"public", "private", "protected"}, word))
      is_public = word == "public";
    if (word == "template" && text[at + 1] == "<") {
      for (const auto& each : template_parameters(text, at + 1)) own_types.push_back(each.name);
      start = (at = text.angle_partner(at + 1)) + 1;
    } else if (word == "(" && text.is_name(at - 1) && !text[at - 1].starts_with("__") &&
               start != SIZE_MAX && !contains({"alignas", "decltype"}, text[at - 1])) {
      Interface::Function function{
          text[at - 1], tokens_between(text, {start - 1, at - 1}), {}, own_types};
      for (const TextSpan ends : text.arguments(at, true)) {
        const Strings tokens = tokens_between(text, ends);
        if (!contains(tokens, "=") && tokens != Strings{"void"})
          function.parameters.push_back(tokens);
      }
      const size_t close = text.partner(at);
      const auto is_odd = [](const std::string& each) {
        return contains({"operator", "~", "=", "friend", "typedef", "using"}, each);
      };
      if (is_public && text[close + 2] != "delete" && std::ranges::none_of(function.result, is_odd))
        visit(function);
      start = SIZE_MAX;
    }
    if (contains({"(", "[", "{"}, word)) at = text.partner(at);
    if (word != ";" && word != "{" && (word != ":" || start == SIZE_MAX)) continue;
    // After braces in a constructor's list comes more of it, or its body.
    if (word != "{" || !contains({",", "{"}, text[at + 1])) start = at + 1;
    own_types.clear();
  }
}

[[noreturn]] void throw_unknown(const CText& text, const std::string& name) {
  Strings names;
  for (size_t at = 0; at < text.size(); ++at) {
    if (contains({"class", "struct"}, text[at]) && contains({"{", ":"}, text[at + 2]))
      names.push_back(text[at + 1]);
  }
  const std::string hint = suggest(name, names);
  throw Error("it defines no class or struct called " + name +
              (hint.starts_with("did") ? "; " + hint : ""));
}

}  // namespace

Interface class_interface(const CText& text, const std::string& name) {
  const std::string last = name.substr(name.rfind(':') + 1);
  std::optional<Interface> best;
  for (size_t at = 0; at < text.size(); ++at) {
    const size_t open = at + (text[at + 1] == "final" ? 2 : 1);
    size_t key = at - 1;
    while (text[key] == ")") key = text.partner(key) - 2;
    if (text[at] != last || !contains({"class", "struct"}, text[key]) ||
        !contains({"{", ":"}, text[open]))
      continue;
    Interface found{last};
    for (size_t outer = text.enclosing(at); outer < text.size(); outer = text.enclosing(outer)) {
      // An attribute may follow a namespace's name.
      const size_t end = text[outer - 1] == ")" ? text.partner(outer - 1) - 2 : outer - 1;
      const size_t first = text.start_of_postfix(end);
      if (text[first - 1] == "namespace" && text[first - 2] != "inline")
        found.type.insert(0, text.text_of(text.span(first, end)) + "::");
    }
    if (!found.type.ends_with(name)) continue;
    if (text[key - 1] == ">")
      found.parameters = template_parameters(text, text.angle_partner(key - 1));
    size_t brace = open;
    while (brace < text.size() && text[brace] != "{") ++brace;
    for_each_function(
        text, {brace + 1, text.partner(brace)}, text[key] == "struct",
        [&](const Interface::Function& function) {
          if (!contains(function.result, "static"))
            (function.name == last ? found.constructors : found.functions).push_back(function);
        });
    // The header's own comes after any that it includes.
    best = std::move(found);
  }
  if (!best) throw_unknown(text, name);
  return *best;
}

Interface struct_interface(const CText& text, const std::string& name) {
  Interface found;
  for_each_function(text, {0, text.size()}, true, [&](Interface::Function function) {
    if (function.parameters.empty() || !contains(function.parameters[0], name) ||
        !contains(function.parameters[0], "*"))
      return;
    found.type = (contains(function.parameters[0], "struct") ? "struct " : "") + name;
    function.parameters.erase(function.parameters.begin());
    (function.name.find("init") != std::string::npos ? found.constructors : found.functions)
        .push_back(function);
  });
  if (found.type.empty())
    throw Error("it has no function whose first parameter points to a " + name);
  return found;
}

}  // namespace fenceline
