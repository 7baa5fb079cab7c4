// Runs the command, and turns what it throws into a message.
#include "commands/cli/command_line.h"
#include "commands/cli/commands.h"

int main(int argc, char** argv) {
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
