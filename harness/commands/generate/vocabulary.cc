#include "commands/generate/vocabulary.h"

#include <algorithm>

#include "base/installation.h"
#include "frontend/text/yaml.h"

namespace fenceline::cycles {
namespace {

const Yaml& conventions() {
  static const Yaml root = read_yaml(shipped("configs/generate/cycles.yaml"));
  return root;
}

void add_edge(const Edge& edge, bool with_weaker, Vocabulary& vocabulary) {
  std::vector<Edge>& edges = vocabulary.edges[edge.ends()];
  if (std::count(edges.begin(), edges.end(), edge) > 0) return;
  if (with_weaker && edge.has_idle_fence()) return;
  for (const Edge& weaker : with_weaker ? edge.weakenings() : std::vector<Edge>{})
    add_edge(weaker, true, vocabulary);
  edges.push_back(edge);
}

void add_named(const std::string& name, bool with_weaker, Vocabulary& vocabulary) {
  const Yaml& sets = conventions()["edges"];
  if (const Yaml* set = sets.find(lower_case(name))) {
    for (const std::string& each : set->texts()) add_named(each, with_weaker, vocabulary);
    return;
  }
  if (lower_case(name) == "pos") {
    vocabulary.has_coherence = true;
    return;
  }
  Strings set_names;
  for (const auto& [key, value] : sets.entries()) set_names.push_back(key.text());
  for (const Edge& edge : parse_edges(name, set_names)) add_edge(edge, with_weaker, vocabulary);
}

}  // namespace

Vocabulary vocabulary_of(const Strings& names, bool with_weaker) {
  Vocabulary vocabulary;
  for (const std::string& name : names) add_named(trim(name), with_weaker, vocabulary);
  // The order of a write that is alone in its thread matters only among seq_cst accesses.
  const auto is_seq_cst = [](const Access& access) { return access.order == Order::kSeqCst; };
  bool has_seq_cst = false;
  for (const auto& [ends, edges] : vocabulary.edges) {
    for (const Edge& edge : edges)
      has_seq_cst = has_seq_cst || std::ranges::any_of(edge.accesses, is_seq_cst);
  }
  vocabulary.edges["W"] = {{{{true}}}};
  if (has_seq_cst) vocabulary.edges["W"].push_back({{{true, Order::kSeqCst}}});
  return vocabulary;
}

std::string name_of_shape(const Strings& ends) {
  const bool is_ring = std::count(ends.begin(), ends.end(), ends[0]) == std::ssize(ends);
  if (const Yaml* ring = is_ring ? conventions()["rings"].find(lower_case(ends[0])) : nullptr)
    return ends.size() == 2 ? ring->texts()[0]
                            : std::to_string(ends.size()) + "." + ring->texts()[1];
  const Yaml* known = conventions()["shapes"].find(lower_case(join(ends, "+")));
  return known != nullptr ? known->text() : join(ends, "+");
}

}  // namespace fenceline::cycles
