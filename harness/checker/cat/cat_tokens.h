// The tokens of the cat language, whose names may hold - and .
#pragma once

#include <string>
#include <vector>

#include "frontend/text/tokens.h"

namespace fenceline::model {

// A string is a symbol that starts with a double quote, and a tag one with a single quote. The last
// token is the end.
std::vector<Token> cat_tokens(const std::string& text);

}  // namespace fenceline::model
