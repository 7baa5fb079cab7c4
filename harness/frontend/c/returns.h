// Rewrites a function's early returns as branches, so that its body can go inside another's.
#pragma once

#include <functional>

#include "ir/program.h"

namespace fenceline {

// `new_flag` makes a register. It is called at most once, and only if branches alone will not do.
Block replace_returns(Block block, const std::function<Expr(Position)>& new_flag);

}  // namespace fenceline
