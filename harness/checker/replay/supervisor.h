// Starts the processes of a search, starts them again after a lesson, and stops them in time. It
// runs none of the program itself.
#pragma once

namespace fenceline::replay {

// Reads an ExplorationRequest from standard input, and writes ExplorationNews to standard output.
int supervise();

}  // namespace fenceline::replay
