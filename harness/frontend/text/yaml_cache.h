// YAML that every start reads, kept in the cache in a form that is quick to load.
#pragma once

#include "frontend/text/yaml.h"

namespace fenceline {

// As read_yaml(), but the tree may have no places, so report its errors from that.
Yaml read_yaml_quickly(const Path& path);

}  // namespace fenceline
