#include "frontend/text/yaml_cache.h"

#include <charconv>

#include "base/cache.h"

namespace fenceline {
namespace {

// Each node is its kind, its size, a colon, and its text or its nodes.
constexpr std::string_view kHeading = "schema 1\n";

void flatten_text(Yaml::Kind kind, size_t size, std::string_view text, std::string& flat) {
  flat += std::to_string(static_cast<int>(kind)) + std::to_string(size) + ":";
  flat += text;
}

void flatten(const Yaml& node, std::string& flat) {
  flatten_text(node.kind, node.scalar.size() + node.list.size() + node.map.size(),
               node.scalar.text(), flat);
  for (const Yaml& item : node.list) flatten(item, flat);
  for (const auto& [key, value] : node.map) {
    flatten_text(Yaml::Kind::kScalar, key.size(), key.text(), flat);
    flatten(value, flat);
  }
}

Yaml take_node(std::string_view& flat) {
  const size_t colon = flat.find(':');
  size_t size = 0;
  if (colon == std::string_view::npos || colon < 2 || flat[0] < '0' || flat[0] > '3' ||
      std::from_chars(&flat[1], &flat[colon], size).ptr != &flat[colon] ||
      size >= flat.size() - colon)
    throw Error("is damaged");
  Yaml node{static_cast<Yaml::Kind>(flat[0] - '0')};
  flat.remove_prefix(colon + 1);
  if (node.is_list()) {
    while (node.list.size() < size) node.list.push_back(take_node(flat));
  } else if (node.is_map()) {
    node.map.reserve(size);
    while (node.map.size() < size) node.map.push_back({take_node(flat).scalar, take_node(flat)});
  } else {
    node.scalar = {flat.substr(0, size), {}};
    flat.remove_prefix(size);
  }
  return node;
}

}  // namespace

Yaml read_yaml_quickly(const Path& path) {
  try {
    const std::string stored =
        read_file(cached(std::string(kHeading) + read_file(path), ".tree", [&](const Path& file) {
          std::string flat(kHeading);
          flatten(read_yaml(path), flat);
          write_file(file, flat);
        }));
    if (!stored.starts_with(kHeading)) return read_yaml(path);
    std::string_view flat = std::string_view(stored).substr(kHeading.size());
    return take_node(flat);
  } catch (const Error&) {
    return read_yaml(path);  // the cache is damaged, or there is none
  }
}

}  // namespace fenceline
