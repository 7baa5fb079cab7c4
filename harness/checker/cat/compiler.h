// From a model's statements to its graph, as far as that can be made with no execution.
#pragma once

#include "checker/cat/model.h"
#include "checker/cat/phrase.h"

namespace fenceline::model {

Model compile(Phrase program);

}  // namespace fenceline::model
