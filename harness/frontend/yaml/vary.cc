#include "frontend/yaml/vary.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "base/limits.h"

namespace fenceline {
namespace {

using Bindings = std::map<std::string, SourceText>;

// One key of `vary`. Each choice binds that key, and perhaps other variables with it.
struct Axis {
  SourceText name;
  std::vector<Bindings> choices{};
};

SourceText value_of(const Yaml& node) {
  return node.is_null() ? SourceText("", node.where) : node.source();
}

void require_variable(const SourceText& name) {
  if (!is_identifier(name.text())) {
    throw Error(name.where(), "'" + name.text() + "' cannot follow a $; use a name such as W");
  }
}

Axis read_axis(const SourceText& name, const Yaml& values) {
  require_variable(name);
  Axis axis{name};
  if (values.is_map()) {
    for (const auto& [label, row] : values.entries()) {
      Bindings& choice = axis.choices.emplace_back(Bindings{{name.text(), label}});
      for (const auto& [variable, value] : row.entries()) {
        require_variable(variable);
        choice[variable.text()] = value_of(value);
      }
    }
  } else {
    for (const Yaml& value : values.items())
      axis.choices.push_back({{name.text(), value_of(value)}});
  }
  if (axis.choices.empty()) throw Error(name.where(), name.text() + " has no values; list some");
  // A row may leave out a variable that others set, such as a fence that it does not have.
  std::set<std::string> variables;
  for (const Bindings& choice : axis.choices) {
    for (const auto& [variable, value] : choice) variables.insert(variable);
  }
  if (variables.size() * axis.choices.size() > limits::kYamlNodes) {
    throw Error(name.where(), "too many rows and variables; split the family");
  }
  for (Bindings& choice : axis.choices) {
    for (const std::string& variable : variables) choice.insert({variable, {"", name.where()}});
  }
  return axis;
}

class Substitution {
 public:
  Substitution(const Bindings& bindings, size_t& budget) : bindings_(bindings), budget_(budget) {}

  [[nodiscard]] bool used(const std::string& variable) const { return used_.contains(variable); }

  SourceText apply(const SourceText& source) {
    const std::string& text = source.text();
    SourceText result;
    size_t copied = 0;
    for (size_t at = 0; (at = text.find('$', at)) != std::string::npos;) {
      const bool braced = text[at + 1] == '{';
      const size_t begin = at + (braced ? 2 : 1);
      size_t end = begin;
      while (end < text.size() && is_word(text[end])) ++end;
      // Anything else stays: x86 assembly writes its constants with a $.
      const auto found = bindings_.find(text.substr(begin, end - begin));
      if (found != bindings_.end() && (!braced || text[end] == '}')) {
        spend(found->second.size(), source.where(at));
        result.append(source.slice(copied, at));
        result.append(found->second);
        used_.insert(found->first);
        copied = end + (braced ? 1 : 0);
      }
      at = end;
    }
    spend(text.size(), source.where());
    result.append(source.slice(copied));
    return result;
  }

  Yaml apply(const Yaml& node) {
    Yaml result{node.kind, node.where, apply(node.scalar)};
    result.comment = node.comment;
    for (const Yaml& item : node.list) result.list.push_back(apply(item));
    for (const auto& [key, value] : node.map) result.map.push_back({apply(key), apply(value)});
    return result;
  }

 private:
  void spend(size_t bytes, Position where) {
    constexpr size_t kOverhead = 16;
    if (bytes + kOverhead > budget_) {
      throw Error(where, fmt::format("the family is larger than the limit of {} MiB; split it",
                                     limits::kExpandedBytes >> 20U));
    }
    budget_ -= bytes + kOverhead;
  }

  const Bindings& bindings_;
  size_t& budget_;
  std::set<std::string> used_;
};

Yaml member(const Yaml& body, const SourceText& name, const std::vector<Axis>& axes, size_t number,
            size_t& budget) {
  Bindings bindings;
  for (size_t i = axes.size(); i-- > 0;) {
    const Axis& axis = axes[i];
    for (const auto& binding : axis.choices[number % axis.choices.size()]) {
      if (bindings.insert(binding).second) continue;
      throw Error(axis.name.where(), "$" + binding.first + " is set twice; rename one");
    }
    number /= axis.choices.size();
  }
  Substitution substitution(bindings, budget);
  SourceText full_name = substitution.apply(name);
  for (const Axis& axis : axes) {
    const SourceText& label = bindings.at(axis.name.text());
    if (substitution.used(axis.name.text()) || label.empty()) continue;
    full_name.append('+', name.where());
    full_name.append(label);
  }
  Yaml result = substitution.apply(body);
  for (const Axis& axis : axes) {
    const Bindings& variables = axis.choices[0];
    if (std::ranges::none_of(
            variables, [&](const auto& binding) { return substitution.used(binding.first); })) {
      throw Error(axis.name.where(),
                  fmt::format("nothing uses ${}; use it or remove it", axis.name.text()));
    }
  }
  result.map.push_back(
      {SourceText("name", name.where()), Yaml{Yaml::Kind::kScalar, name.where(), full_name}});
  return result;
}

}  // namespace

std::vector<Yaml> expand_family(const Yaml& document, const std::string& default_name) {
  std::vector<Axis> axes;
  size_t size = 1;
  for (const auto& [name, values] : document["vary"].entries()) {
    size *= axes.emplace_back(read_axis(name, values)).choices.size();
    if (size > limits::kVariants) {
      throw Error(name.where(), fmt::format("vary makes more than {} tests, which is the limit; "
                                            "split the family",
                                            limits::kVariants));
    }
  }
  Yaml body = document;
  std::erase_if(body.map, [](const Yaml::Entry& entry) {
    return contains({"vary", "name"}, lower_case(entry.key.text()));
  });
  const SourceText name = document["name"].is_null() ? SourceText(default_name, document.where)
                                                     : document["name"].source();
  std::vector<Yaml> family;
  size_t budget = limits::kExpandedBytes;
  for (size_t number = 0; number < size; ++number) {
    family.push_back(member(body, name, axes, number, budget));
  }
  return family;
}

}  // namespace fenceline
