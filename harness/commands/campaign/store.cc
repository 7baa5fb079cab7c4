#include "commands/campaign/store.h"

#include "reporting/results/combine.h"
#include "reporting/results/json.h"

namespace fenceline {
namespace {

runtime::OutputFolder::Existing policy_of(const Campaign& campaign) {
  if (campaign.resume && campaign.out.empty())
    throw Error("--resume needs --out, the folder to go on with");
  return campaign.resume ? runtime::OutputFolder::Existing::kKeep
                         : runtime::OutputFolder::Existing::kRefuse;
}

}  // namespace

Store::Store(const Campaign& campaign, runtime::Host machine)
    : folder_(campaign.out, policy_of(campaign)), machine_(std::move(machine)) {
  for (const Path& file : runtime::result_files(path())) {
    std::string difference;
    try {
      difference = difference_in_kind(parse_results(read_file(file)).at(0).machine, machine_);
    } catch (const Error&) {
      continue;  // restore() names it, if it is a test's
    }
    if (difference.empty()) return;
    throw Error("the machine has changed since " + path().string() + " was written: " + difference +
                "; choose another --out, and set the two side by side with compare");
  }
}

bool Store::restore(const std::string& file_name, TestResult& result) const {
  const Path file = path() / file_name;
  if (!exists(file)) return true;
  try {
    Results stored = parse_results(read_file(file)).at(0);
    if (stored.tests.size() != 1) throw Error("is not one test's result");
    TestResult& earlier = stored.tests[0];
    if (earlier.report.tally.iterations == 0) return true;
    if (const std::string difference = difference_in_kind(stored.machine, machine_);
        !difference.empty()) {
      throw Error("is from another machine: " + difference);
    }
    if (result.status != Status::kOk) return false;
    if (earlier.name != result.name || earlier.code != result.code ||
        earlier.emulated != result.emulated) {
      throw Error("is of another test: " + result.name + " has changed since it was stored");
    }
    for (Run& run : earlier.runs) add_run(result, std::move(run));
    return true;
  } catch (const Error& error) {
    result.status = Status::kError;
    result.message = error.in(file);
    result.message.message += "; remove the file to start this test afresh";
    return false;
  }
}

void Store::save(const std::string& file_name, const TestResult& result) const {
  try {
    folder_.write(file_name, json_text(Results{machine_, {result}}));
  } catch (const Error& error) {
    throw Error(std::string(error.what()) +
                ". What was stored is intact; mend that, and go on with --resume");
  }
}

}  // namespace fenceline
