// The comments of .litmus files and of assembly.
#pragma once

#include "frontend/text/source_text.h"

namespace fenceline {

// Blanks // and /* */ comments, and (* *) ones, which nest. With `is_c`, a (* that C would read
// as a dereference, as in READ_ONCE(*x), is left alone.
SourceText without_comments(SourceText source, bool is_c = false);

}  // namespace fenceline
