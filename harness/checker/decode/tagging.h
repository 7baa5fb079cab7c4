// Puts a portable thread's accesses in the sets that a language's model names.
#pragma once

#include "checker/cat/model.h"
#include "ir/steps.h"

namespace fenceline::model {

// Throws Unknown for an order that the dialect has no meaning for.
void tag_accesses(Routine& routine, Model::Dialect dialect);

// Zero unless the order is one of RCU's or SRCU's.
Tags rcu_tag(Order order);

inline step::Access fence_of(Tags tags) {
  return {.operation = Operation::kFence, .tags = {.fence = tags}};
}

}  // namespace fenceline::model
