// Finds and reads the files that make up a model.
#pragma once

#include "checker/cat/model.h"
#include "checker/cat/phrase.h"

namespace fenceline::model {

// The prelude, the .bell and the model as one block, with includes read and variants chosen.
// Includes are looked for beside the file, then in the options' folders, then among the shipped.
Phrase read_program(const std::string& text, const Path& file, const CatOptions& options);

// Errors name the file.
std::string read_source(const Path& file);

}  // namespace fenceline::model
