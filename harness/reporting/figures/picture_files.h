// An execution's picture as a file, for a slide or a paper.
#pragma once

#include <string>

#include "reporting/figures/diagram.h"

namespace fenceline {

std::string svg_of(const Diagram& diagram);
// One tikzpicture, for \input. It needs no package but tikz. The title is a comment, for the
// caption.
std::string tikz_of(const Diagram& diagram);

}  // namespace fenceline
