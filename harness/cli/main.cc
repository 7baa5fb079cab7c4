// Parses the command line and calls the command.
#include <CLI/CLI.hpp>

#include "cli/commands.h"
#include "test/arch.h"

namespace fenceline {
namespace {

class CommandLine {
 public:
  CommandLine() {
    app_.require_subcommand(1);
    app_.set_version_flag("--version", "fenceline " FENCELINE_VERSION);
    add_run();
    add_check();
    add_bench();

    CLI::App* show = add("show", "Print the assembly that a test becomes", show_command,
                         "fenceline show litmus/classic/SB.yaml");
    add_tests(show)->required();
    add_target(show);

    CLI::App* convert =
        add("convert", "Print a test in the other format", convert_command,
            "fenceline convert MP.litmus --to yaml\n"
            "fenceline convert litmus/classic --to litmus --arch aarch64 --out arm");
    add_tests(convert)->required();
    convert->add_option("--to", options_.to, "The format")
        ->required()
        ->check(CLI::IsMember({"yaml", "litmus"}))
        ->type_name("");
    add_target(convert);
    convert->add_option("--out", options_.out, "Write a file for each test here")->type_name("DIR");

    CLI::App* exporting =
        add("export", "Build a static program that runs tests on a bare machine", export_command,
            "fenceline export litmus/classic --arch aarch64 --out board");
    add_tests(exporting);
    exporting->add_option("--config", options_.config, "A campaign to export")->type_name("FILE");
    add_target(exporting);
    exporting->add_option("--out", options_.out, "Where to write the program")
        ->required()
        ->type_name("DIR");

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

  void add_target(CLI::App* sub) {
    sub->add_option("--arch", options_.arch, join(architectures(), ", ") + " [this machine's]")
        ->type_name("ARCH");
    sub->add_option("--features", options_.features,
                    "On aarch64: lse,rcpc or either, or none [this CPU's]")
        ->type_name("LIST");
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

    run->add_option("--seed", options_.seed, "Of the tuner's choices [random]")->type_name("N");
    CLI::Option* json = add_measuring(run);
    run->add_option("--format", options_.format, "How to print results [text]")
        ->check(CLI::IsMember({"text", "litmus7"}))
        ->type_name("")
        ->excludes(json);
  }

  void add_check() {
    CLI::App* check =
        add("check", "List the states that a memory model allows", check_command,
            "fenceline check litmus/classic/MP.yaml\n"
            "fenceline check litmus/classic/MP.yaml --arch aarch64 --explain\n"
            "fenceline check my.yaml --model my.cat --format dot | dot -Tsvg > why.svg");
    add_tests(check);
    check->add_option("--config", options_.config, "A campaign whose tests to check")
        ->type_name("FILE");
    check
        ->add_option("--model", options_.model,
                     "A shipped model or a .cat file [cpp20, or the architecture's]")
        ->type_name("MODEL");
    add_target(check);
    check->add_flag("--explain", options_.explain,
                    "Show an execution that allows the condition, or the cycle that forbids it");
    CLI::Option* json = check->add_flag("--json", options_.json, "Print one JSON object");
    check->add_option("--format", options_.format, "dot prints the explanation for Graphviz [text]")
        ->check(CLI::IsMember({"text", "dot"}))
        ->type_name("")
        ->excludes(json);
  }

  void add_bench() {
    CLI::App* bench = add("bench", "Measure what atomics and fences cost", bench_command,
                          "fenceline bench\n"
                          "fenceline bench my.yaml\n"
                          "fenceline bench --benchmark_filter=^fence/ --benchmark_format=json");
    bench->footer("Google Benchmark's own --benchmark_ flags work too.\n\n" + bench->get_footer());
    bench->allow_extras()->final_callback(
        [this, bench] { options_.benchmark_flags = bench->remaining(); });
    bench->add_option("PATH", options_.paths, "Benchmark files or folders [the shipped ones]")
        ->type_name("");
    bench->add_option("--config", options_.config, "A campaign whose benchmarks to run")
        ->type_name("FILE");
    add_measuring(bench);
  }

  // Returns --json.
  CLI::Option* add_measuring(CLI::App* sub) {
    sub->add_option("--cpus", options_.cpus, "The CPUs to use: 0,1 or 0-7 [all]")
        ->type_name("LIST");
    add_target(sub);
    sub->add_option("--out", options_.out, "Where to store results [a new folder in results/]")
        ->type_name("DIR");
    return sub->add_flag("--json", options_.json, "Print one JSON object");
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
