// Parses the command line and calls the command.
#include <CLI/CLI.hpp>

#include "cli/commands.h"

namespace fenceline {
namespace {

class CommandLine {
 public:
  CommandLine() {
    app_.require_subcommand(1);
    app_.set_version_flag("--version", "fenceline " FENCELINE_VERSION);
    add_run();

    CLI::App* show = add("show", "Print the assembly that a test becomes", show_command,
                         "fenceline show litmus/classic/SB.yaml");
    add_tests(show)->required();

    CLI::App* plot = add("plot", "Draw stored results as PNG and SVG", plot_command,
                         "fenceline plot results/today --out plots");
    plot->add_option("DIR", options_.paths, "Folders of results")->required()->type_name("");
    plot->add_option("--out", options_.out, "Where to draw [plots/ in the first DIR]")
        ->type_name("DIR");

    add("machine", "Show the topology, what works here and what is missing", machine_command,
        "fenceline machine");
  }

  int run(int argc, char** argv) {
    try {
      app_.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
      return app_.exit(error) == 0 ? 0 : 2;
    }
    return commands_.at(app_.get_subcommands().at(0))(options_);
  }

 private:
  using Command = int (*)(const Options&);

  CLI::App* add(const char* name, const char* summary, Command command, const char* examples) {
    CLI::App* sub = app_.add_subcommand(name, summary);
    sub->footer("Examples:\n  " + replace_all(examples, "\n", "\n  "));
    commands_[sub] = command;
    return sub;
  }

  CLI::Option* add_tests(CLI::App* sub) {
    return sub->add_option("PATH", options_.paths, "Test files or folders")->type_name("");
  }

  void add_run() {
    CLI::App* run = add("run", "Run tests and count their outcomes", run_command,
                        "fenceline run litmus/classic/SB.yaml\n"
                        "fenceline run litmus/classic -n 1e9 --out results/today");
    add_tests(run);
    run->add_option("--config", options_.config, "A campaign to run")->type_name("FILE");
    run->add_option("--time", options_.time, "For each test: 500ms, 2s, 1h [1s]")
        ->type_name("TIME");
    run->add_option("-n,--iterations", options_.iterations, "For each test, exactly: 1e9, 10M")
        ->type_name("COUNT");
    run->add_option("--cpus", options_.cpus, "The CPUs to use: 0,1 or 0-7 [all]")
        ->type_name("LIST");
    run->add_option("--seed", options_.seed, "Of the tuner's choices [random]")->type_name("N");
    run->add_option("--out", options_.out, "Where to store results [a new folder in results/]")
        ->type_name("DIR");
    run->add_flag("--json", options_.json, "Print one JSON object");
  }

  CLI::App app_{"Hardware litmus tests and fence costs", "fenceline"};
  Options options_;
  std::map<const CLI::App*, Command> commands_;
};

}  // namespace
}  // namespace fenceline

int main(int argc, char** argv) {
  try {
    return fenceline::CommandLine().run(argc, argv);
  } catch (const std::exception& problem) {
    fenceline::complain(problem.what());
    return 2;
  }
}
