// The edges that a user chose, and the names of sets of them and of shapes.
#pragma once

#include <map>

#include "commands/generate/edge.h"

namespace fenceline::cycles {

struct Vocabulary {
  // By their ends. Weaker edges come before stronger ones.
  std::map<std::string, std::vector<Edge>> edges;
  bool has_coherence = false;  // also the cycles on one location
};

// Each name is an edge's or a set's. `with_weaker` adds all that weakening those can give.
Vocabulary vocabulary_of(const Strings& names, bool with_weaker);

// "MP" for WW and RR.
std::string name_of_shape(const Strings& ends);

}  // namespace fenceline::cycles
