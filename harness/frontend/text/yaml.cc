#include "frontend/text/yaml.h"

#include <charconv>
#include <set>

#include "frontend/text/encoding.h"

namespace fenceline {

const SourceText& Yaml::source() const {
  if (is_null()) throw Error(where, "a value is missing here");
  if (is_map()) {
    throw Error(where,
                "expected text, but YAML reads a colon and a space as key: value; "
                "put the text in quotes or remove the space");
  }
  if (is_list()) throw Error(where, "expected text, but YAML reads a list; put the text in quotes");
  return scalar;
}

std::string Yaml::text() const { return trim(replace_all(source().text(), {&kFold, 1}, " ")); }

int64_t Yaml::integer() const {
  const std::string digits = text();
  int64_t number = 0;
  const auto [end, problem] = std::from_chars(digits.data(), digits.data() + digits.size(), number);
  if (problem != std::errc() || *end != 0) {
    throw Error(where, "expected a whole number, not '" + digits + "'");
  }
  return number;
}

bool Yaml::boolean() const {
  const std::string word = lower_case(text());
  if (contains({"true", "yes", "on"}, word)) return true;
  if (contains({"false", "no", "off"}, word)) return false;
  throw Error(where, "expected true or false, not '" + text() + "'");
}

std::vector<Yaml> Yaml::items() const {
  if (is_map()) throw Error(where, "expected a list, such as [a, b]");
  return is_scalar() ? std::vector<Yaml>{*this} : list;
}

Strings Yaml::texts() const {
  Strings result;
  for (const Yaml& item : items()) result.push_back(item.text());
  return result;
}

const std::vector<Yaml::Entry>& Yaml::entries() const {
  if (is_scalar() || is_list()) {
    throw Error(where, "expected keys and values, each as key: value with a space after the colon");
  }
  return map;
}

const Yaml* Yaml::find(std::string_view key) const {
  for (const auto& [name, value] : entries()) {
    if (name.size() == key.size() && lower_case(name.text()) == key) return &value;
  }
  return nullptr;
}

const Yaml& Yaml::operator[](std::string_view key) const {
  static const Yaml missing;
  const Yaml* found = find(key);
  return found != nullptr ? *found : missing;
}

const Yaml& Yaml::require(std::string_view key) const {
  if (const Yaml* found = find(key)) return *found;
  throw Error(where, "the key '" + std::string(key) + "' is missing");
}

void Yaml::allow_keys(const Strings& keys) const {
  std::set<std::string> seen;
  for (const auto& [name, value] : entries()) {
    const std::string key = lower_case(name.text());
    if (!contains(keys, key)) {
      throw Error(name.where(), "unknown key '" + name.text() + "'; " + suggest(key, keys));
    }
    if (!seen.insert(key).second) {
      throw Error(name.where(), "the key '" + key + "' is repeated; keep one");
    }
  }
}

Yaml read_yaml(const Path& path) {
  std::vector<Yaml> documents = parse_yaml_documents(read_text(path));
  if (documents.empty()) throw Error("is empty");
  if (documents.size() > 1) throw Error(documents[1].where, "a second document; remove the ---");
  return std::move(documents[0]);
}

}  // namespace fenceline
