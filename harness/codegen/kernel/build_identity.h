// What decides a build besides its command and its files, as text for a cache's key.
#pragma once

#include "ir/table.h"

namespace fenceline {

// "objdump", or "aarch64-linux-gnu-objdump" for another architecture.
std::string binutils_program(const Table& table, const std::string& name);

// Changes when a program of that name on PATH does. All count, since the first may be a wrapper,
// such as ccache, that runs the next.
std::string stamp_of_program(const std::string& name);

// The environment's variables that compilers read and, if a flag such as -march=native asks for
// it, what CPU this is: machines that differ may share a home folder, and so a cache.
std::string surroundings_of(const Strings& command);

}  // namespace fenceline
