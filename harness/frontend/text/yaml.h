// A YAML document as a plain tree with places. The only user of yaml-cpp's parser.
#pragma once

#include <string>
#include <vector>

#include "base/files.h"
#include "base/text.h"
#include "frontend/text/source_text.h"

namespace fenceline {

// Not a std::pair, which newer libraries refuse to make of a type that holds it.
template <typename Value>
struct Keyed {
  SourceText key;
  Value value;
};

// The accessors throw, with the node's place, when it is not of the kind asked for.
struct Yaml {
  enum class Kind { kNull, kScalar, kList, kMap };
  using Entry = Keyed<Yaml>;

  Kind kind = Kind::kNull;
  Position where{};
  SourceText scalar{};
  std::vector<Yaml> list{};
  std::vector<Entry> map{};
  SourceText comment{};  // from the # that ends a scalar without quotes

  [[nodiscard]] bool is_null() const { return kind == Kind::kNull; }
  [[nodiscard]] bool is_scalar() const { return kind == Kind::kScalar; }
  [[nodiscard]] bool is_list() const { return kind == Kind::kList; }
  [[nodiscard]] bool is_map() const { return kind == Kind::kMap; }

  [[nodiscard]] const SourceText& source() const;
  // Trimmed.
  [[nodiscard]] std::string text() const;
  [[nodiscard]] int64_t integer() const;
  [[nodiscard]] bool boolean() const;
  // A scalar counts as a list of one, and null as an empty list or map.
  [[nodiscard]] std::vector<Yaml> items() const;
  [[nodiscard]] Strings texts() const;
  [[nodiscard]] const std::vector<Entry>& entries() const;

  // Keys that are keywords match in any letter case. A missing key gives a null node.
  [[nodiscard]] const Yaml* find(std::string_view key) const;
  const Yaml& operator[](std::string_view key) const;
  [[nodiscard]] const Yaml& require(std::string_view key) const;
  // Rejects any other key, and one of these given twice in different letter case.
  void allow_keys(const Strings& keys) const;

  // parse(text()), with this node's place added to its errors.
  template <typename Parse>
  auto as(const Parse& parse) const {
    const std::string value = text();
    try {
      return parse(value);
    } catch (const Error& error) {
      throw Error(where, error.what());
    }
  }
};

// The documents of a file that are not empty. A repeated key is an error.
std::vector<Yaml> parse_yaml_documents(const std::string& text);

// A file with one document.
Yaml read_yaml(const Path& path);

}  // namespace fenceline
