// Copies a short thread's machine code into the loop that would otherwise call it.
//
// On x86 a call stores its return address. That takes the place of one of the test's stores in the
// store buffer, and halves the iterations that can race at once. The compiler cannot be asked to
// inline the thread, since it might then choose other instructions than those that were judged.
#pragma once

#include "codegen/library/disassembly.h"
#include "ir/arch.h"

namespace fenceline {

bool can_splice(Arch arch);

// A C expression that is true in a library where the thread has been spliced.
std::string is_spliced(int thread);
// A C statement with room for its code. It does what `result = thread(first, second)` would.
std::string splice_slot(int thread, const std::string& result, const std::string& first,
                        const std::string& second);

// A copy of the library's file in which each thread that can move has been spliced. `functions`
// names them.
Path spliced(const Path& file, const Library& library, const Disassembly& code,
             const Strings& functions);

}  // namespace fenceline
