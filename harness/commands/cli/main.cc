// Runs the command, and turns what it throws into a message.
#include <malloc.h>

#include "commands/cli/command_line.h"
#include "commands/cli/commands.h"

int main(int argc, char** argv) {
#ifdef M_TOP_PAD
  // A helper thread's heap would otherwise grow by a system call for each page.
  mallopt(M_TOP_PAD, 4 << 20);
#endif
  try {
    return fenceline::run_command_line(argc, argv);
  } catch (const fenceline::Error& error) {
    fenceline::complain(error.diagnostic());
    return 2;
  } catch (const std::exception& problem) {
    fenceline::complain(problem.what());
    return 2;
  }
}
