#include "commands/cli/command_line.h"

#include "commands/cli/commands.h"
#include "commands/cli/completion.h"
#include "commands/cli/manual.h"
#include "commands/cli/parser.h"
#include "ir/arch.h"

namespace fenceline {
namespace {

class CommandLine : public Parser {
 public:
  explicit CommandLine(std::string_view first_word) {
    // Declaring every command's flags takes as long as checking a dozen small tests.
    if (first_word == "check") {
      add_check();
      return;
    }
    add_run();
    add_profile();
    add_check();
    add_advise();
    add_init();
    add_bench();
    add_test_commands();
    add_generate();
    add_result_commands();
    add_help_commands();
  }

 private:
  void names() {
    option("--name", options_.names, "PATTERN", "Keep the tests whose names match, as in 'MP+*'.");
  }

  void filters() {
    list("--suite", options_.suites, "SUITE", "Keep the tests in a folder of this name.");
    list("--tag", options_.tags, "TAG", "Keep the tests that have this tag.");
    names();
    option("--threads", options_.threads, "LIST",
           "Keep the tests with this many threads, as in 2 or 3-4.");
  }

  void unroll() {
    option("--unroll", options_.unroll, "N",
           "Follow a loop that depends on other threads only this many times round. By default "
           "the bound grows until the search is complete or the time is up.");
  }

  void tests() {
    argument("[PATH...]", options_.paths,
             "Each is a test file, a stored result, a folder of either, or the name of a shipped "
             "test or suite.");
    option("--config", options_.config, "CAMPAIGN",
           "Take the tests and settings from a campaign file, or from a shipped one such as quick, "
           "full or overnight.");
    filters();
  }

  void features() {
    option("--features", options_.features, "LIST",
           "Use these optional instructions of the CPU, as in lse,rcpc or zabha,zacas or none.");
  }

  void target(const std::string& more) {
    option("--arch", options_.arch, "ARCH",
           "Use the code for this architecture: " + join(names_of(architectures()), ", ") + ". " +
               more);
    features();
    list("--mapping", options_.mappings, "MAPPING",
         "Give the accesses a language's meaning: java, prism, ecma-cli, clr2, none, or a file.");
  }

  CLI::Option* compiler(const std::string& more = "") {
    return option("--compiler", options_.compilers, "COMMAND",
                  "Build the test with this compiler, as in 'clang -O2'. A portable test becomes "
                  "C11 atomics." +
                      more)
        ->expected(1)
        ->multi_option_policy(CLI::MultiOptionPolicy::Throw);
  }

  void project() {
    option("-p,--build", options_.build, "DIR",
           "Compile C and C++ with the includes, definitions and standard of this build folder or "
           "compile_commands.json. Flags that follow -- are added.");
  }

  void formats(Strings others) {
    CLI::Option* json = flag("--json", options_.json, "Print one JSON object, for scripts.");
    if (others.empty()) return;
    others.insert(others.begin(), "text");
    choice("--format", options_.format, others, "Print in this format. The default is text.")
        ->excludes(json);
  }

  void measuring() {
    option("--cpus", options_.cpus, "LIST", "Use only these CPUs, as in 0,1 or 0-7.");
    target("Any but this machine's runs under an emulator.");
    option("--out", options_.out, "DIR",
           "Store the results here. The default is a new folder in results/.");
  }

  void stress() {
    list("--stress", options_.stress, "LIST",
         "Disturb the tests as they run: memory, tlb, migrate and interrupt, or all.");
  }

  void add_run() {
    command(run_command, {"run",
                          "Run tests, count their outcomes and judge them.",
                          "Run each test many times on pinned threads, and count how each "
                          "iteration ends. Every final state is "
                          "marked as one that an interleaving gives (SC), one that needs "
                          "reordering (weak), or one that the "
                          "architecture forbids.",
                          {"fenceline run SB", "fenceline run my.yaml -n 1e9",
                           "fenceline run classic --threads 2 --time 200ms",
                           "fenceline run --config overnight --out results/tonight --resume",
                           "fenceline run --config conformance --stress all --total 8h"}});
    tests();
    CLI::Option* time =
        option("--time", options_.time, "TIME",
               "Run each test for this long, as in 500ms, 2s or 1h. The default is 1s.");
    CLI::Option* count = option("-n,--iterations", options_.iterations, "COUNT",
                                "Run each test exactly this many times, as in 1e9 or 10M.");
    option("--total", options_.total, "TIME",
           "Share this much time among all the tests, in place of --time or -n. Tests that have "
           "not yet shown all their allowed states get most of it.")
        ->excludes(time)
        ->excludes(count);
    option("--until", options_.until, "seen|complete",
           "End a test early, once its condition has been seen or once every allowed state has.");
    option("--time-limit", options_.time_limit, "TIME",
           "Wait this long for the model's verdict before a test starts. The default is 1s.");
    unroll();
    stress();
    option("--seed", options_.seed, "N",
           "Repeat the random choices of an earlier run, which printed its seed.");
    measuring();
    compiler();
    project();
    flag("--resume", options_.resume, "Go on with the unfinished run that --out holds.");
    option("--shard", options_.shard, "I/N", "Run only the Ith of N equal parts of the tests.");
    option("--jobs", options_.jobs, "N",
           "Run this many tests at once, on separate CPUs. The default is one for every 16 cores.");
    flag("-v,--verbose", options_.verbose, "Print every histogram, however many tests there are.");
    flag("--strict", options_.strict, "Also exit with 1 if a test has a warning.");
    formats({"litmus7", "csv", "junit"});
  }

  void add_profile() {
    command(profile_command,
            {"profile",
             "Say what kind of machine this is, within a minute.",
             "Find which kinds of reordering this machine shows, which memory model explains them, "
             "whether it breaks its architecture's rules, and what its main fences cost.",
             {"fenceline profile", "fenceline profile --arch aarch64",
              "fenceline export --config profile --arch aarch64 --out board",
              "fenceline profile results/from-the-board"}});
    CLI::Option* stored =
        argument("[DIR...]", options_.paths, "Sum up these stored results, and run nothing.");
    option("--total", options_.total, "TIME",
           "Share this much time among the tests. The default is 15s.");
    measuring();
    for (const char* name : {"--total", "--cpus", "--arch", "--features", "--mapping", "--out"})
      stored->excludes(name);
    formats({});
  }

  void add_check() {
    command(check_command,
            {"check",
             "List the outcomes that a memory model allows.",
             "Work out every final state that a memory model allows a test, without running it. A "
             "run can only show that an outcome happens; this can show that it cannot. A C or C++ "
             "program is checked as it is, for races, hangs, crashes and failed asserts, and what "
             "follows -- goes to its compiler. A structure, which lists operations, is checked in "
             "scenarios that are made up from those.",
             {"fenceline check MP", "fenceline check MP --arch aarch64 --explain",
              "fenceline check main.c -- -DN=3", "fenceline check my.yaml --arch all --strict",
              "fenceline check java --mapping java --arch ppc64le",
              "fenceline check MP --model all", "fenceline check SB --outcome '0:r0=1; 1:r0=0'",
              "fenceline check MP+fences --out why.svg"}});
    tests();
    option("--model", options_.model, "MODEL",
           "Ask this shipped model or .cat file. The default is cpp20, or lkmm for a kernel test, "
           "or the architecture's with --arch. With rc20, C or C++ is judged on its source. "
           "With all, every model that applies is asked, for one table.")
        ->check([](const std::string& name) { return name.empty() ? "the name is empty" : ""; });
    option("--time-limit", options_.time_limit, "TIME",
           "Give up on a test after this long. The default is 20s, or 60s for a structure.");
    unroll();
    option("--bell", options_.bell, "FILE",
           "Take the names of --model's events from this file, in place of the one beside it.");
    list("-I,--include", options_.includes, "DIR",
         "Also look here for the files that --model includes.");
    list("--variant", options_.variants, "NAME", "Make `if \"NAME\"` true in --model.");
    for (const char* name : {"--bell", "--include", "--variant"})
      current_->get_option(name)->needs("--model");
    target("Give several with commas, or all, to get one table.");
    compiler();
    project();
    option("--out", options_.out, "DIR",
           "Save pictures here, or in this one .svg or .tex file. A structure's failure is saved "
           "here too, by default in results/failures.");
    flag("--strict", options_.strict,
         "Also exit with 1 on a warning, a race or no verdict, or if the model allows what the "
         "test rules out.");
    flag("--explain", options_.explain,
         "Show an execution that meets the condition, or the cycle that forbids it.");
    option("--outcome", options_.outcome, "STATE",
           "Say why this outcome is allowed or forbidden, in the place of the test's condition.")
        ->check([](const std::string& text) { return trim(text).empty() ? "it is empty" : ""; });
    flag("-v,--verbose", options_.verbose, "Print every test and state, however many there are.");
    formats({"svg", "tikz", "dot", "junit", "sarif"});
  }

  void add_advise() {
    command(advise_command, {"advise",
                             "Name the cheapest orders and fences that make a test right.",
                             "Search for the cheapest memory orders and fences under which the "
                             "test's bad outcome cannot happen, nothing races and no loop hangs. "
                             "The answer is a diff of your text, with its measured cost. For C or "
                             "C++, it is a diff of your headers.",
                             {"fenceline advise SB", "fenceline advise my.yaml --write",
                              "fenceline advise queue.yaml --edit include -p build",
                              "fenceline advise SB --weights 1e6,1",
                              "fenceline advise MP --arch aarch64 --costs results/board"}});
    tests();
    option(
        "--model", options_.model, "MODEL",
        "Find a fix that holds under this model. The default is cpp20, or lkmm for a kernel test.");
    option("--arch", options_.arch, "ARCH",
           "Find a fix that need only hold on this architecture. A compiler is not bound by it.");
    features();
    option("--costs", options_.costs, "DIR",
           "Use the costs that `bench` stored there, and measure nothing.");
    flag("--estimate", options_.estimate,
         "Rank the fixes by a fixed order of prices, and run nothing.");
    list("--weights", options_.weights, "LIST",
         "Say how often each thread runs, as in 1e6,1 or reader=1e6.");
    option("--time-limit", options_.time_limit, "TIME",
           "Search for this long on each test. The default is 60s.");
    unroll();
    list("--edit", options_.edited, "PATH",
         "In C or C++, change only these files, or those in these folders. The default is the test "
         "and the files beside it.");
    option("--compiler", options_.compilers, "COMMAND", "Build C or C++ with this compiler.")
        ->expected(1)
        ->multi_option_policy(CLI::MultiOptionPolicy::Throw);
    project();
    flag("--write", options_.write, "Apply the cheapest fix to the file.");
    formats({"diff"});
  }

  void add_init() {
    command(init_command, {"init",
                           "Write a starting test for a class.",
                           "Write a test that lists the operations of a C++ class or a C struct, "
                           "as its header declares them. Read it before you check it.",
                           {"fenceline init ring.h Ring --out ring.yaml",
                            "fenceline init boost/lockfree/stack.hpp stack",
                            "fenceline init ring.h 'Ring<long, 4>' -- -Iinclude"}});
    argument("HEADER", options_.header, "This is a file, or a name on the compiler's path.");
    argument("CLASS", options_.type, "It may have its template's arguments.");
    option("--out", options_.out, "FILE", "Write the test here, and print nothing.");
  }

  void add_bench() {
    command(bench_command,
            {"bench",
             "Measure what atomics and fences cost.",
             "Time loads, stores, read-modify-writes and fences under each memory order, alone and "
             "with other threads at work. Given a test, time its threads. Google Benchmark's flags "
             "work too.",
             {"fenceline bench", "fenceline bench my.yaml --format csv",
              "fenceline bench --benchmark_filter=^fence/ --benchmark_format=json"}});
    current_->allow_extras();
    argument(
        "[PATH...]", options_.paths,
        "Each is a benchmark, a test, or a folder of them. The default is the shipped benchmarks.");
    option("--config", options_.config, "CAMPAIGN", "Run the benchmarks that this campaign names.");
    measuring();
    compiler(" Give several to compare them.")
        ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
    option("--time", options_.time, "TIME",
           "Go on for up to this long in all, until every interval is tight. The default is 6s, or "
           "more for many benchmarks or on a busy core.");
    option("--nodes", options_.nodes, "LIST",
           "Put the memory on each of these NUMA nodes in turn, as in 1 or 0-3 or all.");
    formats({"csv", "markdown", "latex"});
  }

  void add_test_commands() {
    command(list_command,
            {"list",
             "List tests.",
             "List tests by suite, each with the start of its description. Without a path, list "
             "the shipped ones.",
             {"fenceline list", "fenceline list --suite classic --threads 2 --name 'MP*'"}});
    tests();
    formats({});

    command(show_command, {"show",
                           "Print the assembly that a test becomes.",
                           "Print the instructions that each thread of a test would run.",
                           {"fenceline show MP+rel+acq --arch ppc64le"}});
    tests();
    target("The default is this machine's.");
    compiler();

    command(convert_command,
            {"convert",
             "Print a test in the other format.",
             "Turn a YAML test into a .litmus file for herd7 and litmus7, or the other way round.",
             {"fenceline convert MP.litmus --to yaml",
              "fenceline convert classic --to litmus --arch aarch64 --out arm"}});
    tests();
    choice("--to", options_.to, {"yaml", "litmus"}, "Write this format. It is required.")
        ->required();
    target("A portable test then becomes assembly.");
    option("--out", options_.out, "DIR", "Write a file for each test here, and print none.");

    command(export_command,
            {"export",
             "Build a program that runs tests on a board or in a simulator.",
             "Build one static program that holds the tests. It needs nothing installed where it "
             "runs, and its results can be merged, compared and plotted like any others.",
             {"fenceline export classic --arch aarch64 --out board",
              "fenceline export MP SB --arch aarch64 --simulator --out sim"}});
    tests();
    target("The default is this machine's.");
    compiler();
    stress();
    flag("--bench", options_.bench, "Add the benchmarks, to get the board's costs.");
    flag("--simulator", options_.simulator,
         "Build for a simulator such as gem5, which has no kernel. It cannot take --bench or "
         "--stress.")
        ->excludes("--bench")
        ->excludes("--stress");
    option("--out", options_.out, "DIR", "Write the program here. It is required.")->required();
  }

  void add_generate() {
    command(generate_command,
            {"generate",
             "Write a test for every cycle of reorderings.",
             "Write a test for every way in which a few threads can see each other's accesses out "
             "of order. With --forbidden-by, the tests are a conformance suite: a correct machine "
             "never shows their outcomes.",
             {"fenceline generate --threads 2 --edges po,fence,addr --out small",
              "fenceline generate --forbidden-by aarch64 --arch aarch64 --out conformance",
              "fenceline generate --allowed-by power --forbidden-by aarch64 --out apart"}});
    option("--out", options_.out, "DIR", "Write the tests here. It is required.")->required();
    option("--threads", options_.threads, "LIST",
           "Give each test this many threads. The default is 2-4.");
    list("--edges", options_.edges, "LIST",
         "Join a thread's accesses only in these ways, as in po,fence,rfi-addr.");
    list("--allowed-by", options_.allowed_by, "MODEL",
         "Keep the tests whose outcome this model allows.");
    list("--forbidden-by", options_.forbidden_by, "MODEL",
         "Keep the tests whose outcome this model forbids, but would allow if any one thing were "
         "weaker.");
    flag("--all", options_.all,
         "With --forbidden-by, also keep the tests that are stronger than that.")
        ->needs("--forbidden-by");
    names();
    option("--arch", options_.arch, "ARCH",
           "Write assembly for this architecture: " + join(names_of(architectures()), ", ") + ".");
    features();
  }

  void stored_results() {
    argument("DIR...", options_.paths, "Each is a folder of results, or a log from litmus7.");
  }

  void add_result_commands() {
    command(merge_command, {"merge",
                            "Add up runs.",
                            "Add up the counts of runs that had the same code on the same kind of "
                            "machine. A run that is given twice counts once.",
                            {"fenceline merge shard1 shard2 --out whole"}});
    stored_results();
    option("--out", options_.out, "DIR",
           "Store the sum here. The default is a new folder in results/.");
    formats({"litmus7", "csv", "junit"});

    command(compare_command, {"compare",
                              "Set runs side by side.",
                              "Show how runs differ: outcomes that only one of them saw, rates "
                              "that are ten times apart, and costs.",
                              {"fenceline compare results/x86 results/arm old.log",
                               "fenceline compare before after --fail-above 10%",
                               "fenceline compare board.log --tests its-tests/"}});
    stored_results();
    list("--tests", options_.tests, "PATH",
         "Judge each state of a litmus7 log by these tests, which it is a log of.");
    option("--arch", options_.arch, "ARCH",
           "With portable --tests, say which architecture the log is from.")
        ->needs("--tests");
    flag("-v,--verbose", options_.verbose,
         "List every test and cost, not only those that need attention.");
    option("--fail-above", options_.fail_above, "PERCENT",
           "Exit with 1 if a cost rose by more than this from the first run to the second, beyond "
           "its noise, as in 10%.");
    formats({"litmus7", "csv", "junit", "costs-csv", "markdown", "latex"});

    command(
        triage_command,
        {"triage",
         "Turn violations into reports for a vendor.",
         "Group the violations by cause, shrink each cause to the smallest test that still fails "
         "here, and name the rule that it breaks. Each cause gets a folder with a README and a "
         "C program that needs nothing of Fenceline. Run it on the machine that failed.",
         {"fenceline triage results/tonight --out bugs",
          "fenceline triage results/tonight --out bugs --time 10m"}});
    argument("DIR...", options_.paths, "Each is a folder of results.");
    option("--out", options_.out, "DIR", "Write a folder for each cause here. It is required.")
        ->required();
    option("--time", options_.time, "TIME",
           "Wait at most this long for a test to fail again. The default is 10s.");
    option("--cpus", options_.cpus, "LIST", "Use only these CPUs, as in 0,1 or 0-7.");
    formats({});

    command(plot_command, {"plot",
                           "Draw results as PNG and SVG, or as PDF.",
                           "Draw an overview of the tests, the costs, and a histogram of each test "
                           "whose outcome was seen. A small run gets every histogram. With a "
                           "filter, draw the tests that pass it and no costs.",
                           {"fenceline plot results/today --out plots",
                            "fenceline plot results/today --name 'MP*'"}});
    stored_results();
    option("--out", options_.out, "DIR", "Draw here. The default is plots/ in the first DIR.");
    filters();
    flag("--all", options_.all, "Draw the histogram of every test.");
    choice("--format", options_.format, {"png", "svg", "pdf"},
           "Draw only this format. In PDF, costs are as wide as one column of a paper, with the "
           "machines side by side.");

    command(report_command,
            {"report",
             "Write results as one HTML page.",
             "Write one page that needs no other file. It opens on the verdict, "
             "and has each test's source, assembly, histogram and execution. It also takes "
             "what check, advise or triage printed with --json, and triage's folder.",
             {"fenceline report results/x86 results/arm --out report.html",
              "fenceline report check.json advice.json --out review.html"}});
    stored_results();
    option("--out", options_.out, "FILE", "Write the page here. It is required.")->required();
  }

  void add_help_commands() {
    command(machine_command, {"machine",
                              "Show the CPUs, what works here and what is missing.",
                              "Show this machine's CPUs and caches, and for each compiler, "
                              "emulator or library that is missing, the package that has it.",
                              {"fenceline machine"}});

    const auto complete = [this](const Options&) {
      print(topic_ == "zsh" ? zsh_completion(manual_) : bash_completion(manual_));
      return 0;
    };
    command(complete,
            {"completion",
             "Print a script that completes these commands.",
             "Print a script that makes the Tab key complete commands, options and their values.",
             {"source <(fenceline completion)", "source <(fenceline completion zsh)"}});
    argument("[SHELL]", topic_, "This is bash, the default, or zsh.")
        ->check(CLI::IsMember({"bash", "zsh"}));

    const auto explain = [this](const Options&) {
      if (wants_man_) print(man_page(manual_));
      return wants_man_ ? 0 : help(topic_);
    };
    command(explain, {"help",
                      "Explain a command.",
                      "Say what a command does, with examples and all its options.",
                      {"fenceline help run", "fenceline help --man | man -l -"}});
    argument("[COMMAND]", topic_, "Without one, all the commands are listed.");
    flag("--man", wants_man_, "Print the whole man page, in roff.");
  }

  std::string topic_;
  bool wants_man_ = false;
};

}  // namespace

int run_command_line(int argc, char** argv) {
  return CommandLine(argc > 1 ? argv[1] : "").run(argc, argv);
}

}  // namespace fenceline
