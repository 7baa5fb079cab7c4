// Turns a document with `vary` into the documents of its family.
#pragma once

#include <vector>

#include "frontend/text/yaml.h"

namespace fenceline {

// One document for each combination of values, each with a name of its own and no `vary`. A
// document without `vary` is a family of one. `default_name` stands in for a missing name.
std::vector<Yaml> expand_family(const Yaml& document, const std::string& default_name);

}  // namespace fenceline
