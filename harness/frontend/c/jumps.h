// Rewrites gotos and a function's early returns as branches and loops, which are all that a thread
// has.
#pragma once

#include <functional>
#include <span>
#include <string>

#include "ir/program.h"

namespace fenceline {

// Makes a register, for where branches alone will not do.
using NewFlag = std::function<Expr(Position)>;

// Until it is replaced, a goto is a `return` that names its label.
Statement make_goto(const std::string& label, Position where);

// A label, and the statements up to the next one in its block. A block's first has no name.
struct Labelled {
  std::string label{};
  Block block{};
};

// Joins the parts of a block. Gotos to the labels of a block around it stay.
Block replace_gotos(std::span<Labelled> parts, const NewFlag& new_flag);
void refuse_gotos(const Block& block);

Block replace_returns(Block block, const NewFlag& new_flag);

}  // namespace fenceline
