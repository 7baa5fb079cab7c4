// An exported program: runs the tests that were linked into it, as `fenceline run` would.
#include <algorithm>
#include <iostream>
#include <random>
#include <span>

#include "base/interrupt.h"
#include "base/json.h"
#include "base/quantity.h"
#include "runtime/engine/serve.h"
#include "runtime/exported/common.h"
#include "runtime/exported/costs.h"
#include "runtime/exported/linked.h"
#include "runtime/machine_text.h"
#include "runtime/schedule/campaign.h"
#include "runtime/schedule/store.h"
#include "runtime/stored_costs.h"
#include "runtime/stored_form.h"
#include "runtime/sysfs_topology.h"
#include "runtime/wire.h"

namespace fenceline::runtime {
namespace {

constexpr const char* kUsage =
    R"(Runs litmus tests exported by Fenceline, and stores results that it reads.

Usage: PROGRAM [OPTIONS] [TEST...]
  --time TIME    for each test: 500ms, 2s, 1h [1s]
  -n COUNT       iterations for each test, exactly: 1e9, 10M
  --total TIME   for all the tests to share, in place of those two
  --until GOAL   end a test early: once its condition is seen, or its states
                 are complete
  --stress LIST  memory, tlb, migrate, interrupt; or all, or none
  --cpus LIST    the CPUs to use: 0,1 or 0-7 [all]
  --jobs N       tests at once [one for every 16 cores]
  --shard I/N    run only the Ith of N equal parts of the tests
  --seed N       of the tuner's choices [random]
  --out DIR      where to store results [a new folder in results/]
  --resume       go on with the unfinished run that --out holds
  --list         print the tests' names
The defaults are those of the campaign that was exported, where it had any.
If it has benchmarks, they run last. As a TEST, they are called costs.
)";

std::vector<int> usable_cpus(const std::vector<int>& wanted) {
  const std::vector<int> allowed = allowed_cpus();
  for (const int cpu : wanted) require_cpu(cpu, allowed);
  return wanted.empty() ? allowed : wanted;
}

class LinkedSuite : public Suite {
 public:
  LinkedSuite(const Arguments& arguments, const Host& host, const Store& store, std::string program)
      : request_(arguments.request), host_(host), store_(store), program_(std::move(program)) {
    FileNamer namer;
    for (const FencelineTest& test : std::span(fenceline_tests, fenceline_test_count)) {
      if (arguments.wants(test.name)) tests_.push_back({&test, namer.name_for(test.name)});
    }
    if (arguments.shard.count > 1) keep_shard(arguments.shard);
  }

  [[nodiscard]] size_t size() const override { return tests_.size(); }

  [[nodiscard]] int most_threads() const override {
    int most = 1;
    for (const Chosen& each : tests_) most = std::max(most, each.linked->threads);
    return most;
  }

  std::vector<Entry> prepare(size_t begin, size_t end) override {
    std::vector<Entry> entries;
    for (Chosen& test : std::span(tests_).subspan(begin, end - begin)) {
      const FencelineTest* linked = test.linked;
      Entry& entry =
          entries.emplace_back(Entry{linked->name, linked->name, decode<Plan>(linked->plan)});
      test.finding = entry.plan.finding;
      try {
        entry.runs =
            store_.earlier_runs(test.file, {linked->name, linked->code, runs_under_emulator()});
        test.sum = sum_of(entry.runs);
        entry.launch = [linked] {
          std::cout.flush();
          return std::make_unique<Process>([&] { serve([&] { return linked->kernel; }); });
        };
      } catch (const Error& error) {
        test.sum.failure = error.what();
      }
    }
    return entries;
  }

  void store(size_t index, const std::vector<Run>& runs) override {
    Chosen& test = tests_[index];
    test.sum = sum_of(runs);
    store_.save(test.file,
                result_text(test.linked->description, runs, host_, request_, reproduce(test)));
  }

  void finish(size_t index) override {
    Chosen& test = tests_[index];
    status_ = std::max(status_, summarise(test.linked->name, test.finding, request_, test.sum));
    coverage_.add(test.sum);
    finished_ += test.sum.interrupted ? 0 : 1;
    test.sum = {};
  }

  [[nodiscard]] int status() const { return status_; }
  [[nodiscard]] size_t finished() const { return finished_; }
  [[nodiscard]] const CoverageSum& coverage() const { return coverage_; }

 private:
  struct Chosen {
    const FencelineTest* linked;
    std::string file;
    Quantifier finding = Quantifier::kNone;
    Report sum{};
  };

  void keep_shard(const Shard& shard) {
    std::ranges::stable_sort(
        tests_, {}, [](const Chosen& each) { return std::string_view(each.linked->name); });
    std::vector<Chosen> kept;
    for (size_t rank = 0; rank < tests_.size(); ++rank) {
      if (shard.has(rank)) kept.push_back(tests_[rank]);
    }
    tests_ = std::move(kept);
  }

  // A board has no Fenceline, so this is the program itself, on the CPUs that failed most.
  [[nodiscard]] std::string reproduce(const Chosen& test) const {
    if (test.sum.sightings.empty()) return "";
    Strings words = {shell_word(program_), shell_word(test.linked->name), "--time",
                     std::to_string(seconds_to_reproduce(test.sum)) + "s"};
    const std::vector<int>& cpus = test.sum.sightings[0].cpus;
    if (std::set(cpus.begin(), cpus.end()).size() > 1)
      words.insert(words.end(), {"--cpus", format_cpu_list(cpus)});
    Strings stress;
    for (const Stress each : request_.stress) stress.emplace_back(name_of(each));
    if (!stress.empty()) words.insert(words.end(), {"--stress", join(stress, ",")});
    return join(words, " ");
  }

  const Request& request_;
  const Host& host_;
  const Store& store_;
  const std::string program_;
  std::vector<Chosen> tests_;
  CoverageSum coverage_;
  size_t finished_ = 0;
  int status_ = 0;
};

void store_costs(const Request& request, const Host& host, const Store& store,
                 const std::string& command) {
  Benchmarks benchmarks;
  for (const FencelineBenchmark* each = fenceline_benchmarks; each->benchmark != nullptr; ++each)
    benchmarks.emplace_back(decode<Benchmark>(each->benchmark), each->functions);
  Costs costs = measure_costs(benchmarks, request.cpus, host);
  if (costs.empty()) return;
  costs.command = command;
  store.save(kCostsFile, json_object({frame_members(host, {}), json_member("tests", "[]"),
                                      json_member("costs", costs_json(costs))}) +
                             "\n");
}

std::string own_path(const std::string& as_called) {
  std::error_code problem;
  const Path path = std::filesystem::read_symlink("/proc/self/exe", problem);
  return problem ? std::filesystem::absolute(as_called) : path;
}

int run_all(const std::string& program, const Strings& words) {
  Strings names;
  for (int i = 0; i < fenceline_test_count; ++i) names.emplace_back(fenceline_tests[i].name);
  const bool has_costs = fenceline_benchmarks[0].benchmark != nullptr;
  if (has_costs) names.emplace_back("costs");
  Arguments arguments = parse_arguments(words, decode<Request>(fenceline_request), names);
  if (arguments.help || arguments.list) {
    std::cout << (arguments.help ? kUsage : join(names, "\n") + "\n");
    return 0;
  }
  Request& request = arguments.request;
  if (request.seed == 0) request.seed = std::random_device()();
  request.cpus = read_sysfs_cpus(usable_cpus(arguments.cpus));
  request.nodes = SystemFiles::here().memory_nodes();
  name_core_kinds(request.cpus);
  const Host host = describe_host(request.cpus);
  const Store store(arguments.out, arguments.resume, host);
  catch_interrupts();
  LinkedSuite suite(arguments, host, store, own_path(program));
  run_suite(suite, request, host.name);
  if (suite.size() > 0) std::cout << suite.coverage().text() << "\n" << std::flush;
  // The benchmarks belong to the first shard, and are not repeated on resuming.
  if (has_costs && interrupted() == 0 && arguments.wants("costs") && arguments.shard.index == 1 &&
      !(arguments.resume && exists(store.path() / kCostsFile)))
    store_costs(request, host, store, trim(shell_word(program) + " " + shell_command(words)));
  std::cerr << "Results are in " << store.path().string() << "\n";
  if (interrupted() != 0) {
    std::cerr << "Interrupted with " << suite.finished() << " of " << suite.size()
              << " tests finished. What was counted is stored.\nTo go on, give the same options "
              << "with --resume --out " << shell_word(store.path()) << "\n";
  }
  return status_after_interrupt(suite.status());
}

}  // namespace
}  // namespace fenceline::runtime

int main(int argc, char** argv) {
  try {
    return fenceline::runtime::run_all(argv[0], {argv + 1, argv + argc});
  } catch (const std::exception& problem) {
    std::cerr << problem.what() << "\n";
    return 2;
  }
}
