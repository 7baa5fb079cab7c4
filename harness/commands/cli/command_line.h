// The commands, each with its options and its help.
#pragma once

namespace fenceline {

int run_command_line(int argc, char** argv);

}  // namespace fenceline
