#include "commands/triage/experiments.h"

#include <random>

#include "codegen/kernel/compiler.h"
#include "commands/campaign/prepare.h"
#include "runtime/schedule/scheduler.h"

namespace fenceline {

Experiments::Experiments(Target target, runtime::Request request,
                         std::vector<runtime::Sighting> suspects)
    : target_(std::move(target)), request_(std::move(request)), suspects_(std::move(suspects)) {}

Experiment Experiments::count(const Test& test, double seconds) const {
  return run(test, seconds, runtime::Until::kBudget);
}

Experiment Experiments::seek(const Test& test, double seconds) const {
  return run(test, seconds, runtime::Until::kSeen);
}

Experiment Experiments::run(const Test& test, double seconds, runtime::Until until) const {
  const Prepared prepared = prepare({test.name, test.file, test}, target_);
  if (prepared.result.status != Status::kOk) return {};
  runtime::Request request = request_;
  request.seconds = seconds;
  request.until = until;
  request.seed = std::random_device()();
  // A test that has lost threads needs only some of the CPUs, and any of them may be the faulty
  // one.
  std::vector<runtime::Sighting> suspects = suspects_;
  for (runtime::Sighting& each : suspects) {
    if (each.cpus.size() <= test.threads.size()) continue;
    std::ranges::shuffle(each.cpus, std::mt19937_64(request.seed++));
    each.cpus.resize(test.threads.size());
  }
  const runtime::Report report =
      run_alone(launch_of(worker_command(target_), prepared), prepared.plan, request, suspects);
  return {report.tally.iterations, report.tally.positive, report.tally.seconds, report.sightings};
}

std::optional<bool> Experiments::fails(const Path& source, double seconds) const {
  const TemporaryFolder folder;
  const Path program = folder / "repro";
  Strings build = Compiler(*target_.table, Compiler::Language::kC).command();
  // A copy, since a compiler's wrapper may rewrite what it is given.
  write_file(folder / "repro.c", read_file(source));
  build.insert(build.end(), {"-O2", "-pthread", "-static", folder / "repro.c", "-o", program});
  if (!run_process(build).exit.ok()) return std::nullopt;
  Strings command = target_.emulated ? emulator_command(*target_.table) : Strings{};
  command.insert(command.end(), {program, std::to_string(seconds)});
  return run_process(command).exit.code == 1;
}

}  // namespace fenceline
