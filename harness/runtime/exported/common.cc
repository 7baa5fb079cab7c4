#include "runtime/exported/common.h"

#include <iostream>

#include "base/json.h"
#include "base/quantity.h"
#include "runtime/machine_text.h"
#include "runtime/stored_form.h"

namespace fenceline::runtime {

Arguments parse_arguments(const Strings& words, Request request, const Strings& known) {
  Arguments arguments;
  double seconds = 0;
  double total_seconds = 0;
  uint64_t iterations = 0;
  const bool is_campaign = !request.is_simulated;
  for (size_t i = 0; i < words.size(); ++i) {
    const size_t equals = words[i].starts_with("--") ? words[i].find('=') : std::string::npos;
    const std::string flag = words[i].substr(0, equals);
    const auto value = [&] {
      if (equals != std::string::npos) return words[i].substr(equals + 1);
      if (++i == words.size()) throw Error(flag + " needs a value; see --help");
      return words[i];
    };
    if (flag == "--time") {
      seconds = parse_seconds(value());
    } else if (flag == "-n" || flag == "--iterations") {
      iterations = parse_count(value());
    } else if (flag == "--total" && is_campaign) {
      total_seconds = parse_seconds(value());
    } else if (flag == "--jobs" && is_campaign) {
      request.jobs = parse_count(value());
    } else if (flag == "--stress" && is_campaign) {
      request.stress = parse_stress(split(value(), ','));
    } else if (flag == "--shard" && is_campaign) {
      arguments.shard = parse_shard(value());
    } else if (flag == "--resume" && is_campaign) {
      arguments.resume = true;
    } else if (flag == "--until") {
      request.until = parse_until(value());
    } else if (flag == "--cpus") {
      arguments.cpus = parse_cpu_list(value());
    } else if (flag == "--seed") {
      request.seed = parse_seed(value());
    } else if (flag == "--out") {
      arguments.out = value();
    } else if (flag == "--machine" && request.is_simulated) {
      arguments.machine = value();
    } else if (flag == "--list") {
      arguments.list = true;
    } else if (flag == "--help" || flag == "-h") {
      arguments.help = true;
    } else if (flag.starts_with('-')) {
      throw Error("unknown option " + flag + "; see --help");
    } else if (!contains(known, flag)) {
      throw Error("no test is called " + flag + "; " + suggest(flag, known));
    } else {
      arguments.names.push_back(flag);
    }
  }
  if (total_seconds > 0 && (seconds > 0 || iterations > 0))
    throw Error("--total is in place of --time and -n; keep one");
  if (seconds > 0 || iterations > 0 || total_seconds > 0) {
    request.total_seconds = total_seconds;
    request.seconds = seconds;
    request.iterations = iterations;
  }
  arguments.request = std::move(request);
  return arguments;
}

std::string result_text(const char* description, const std::vector<Run>& runs, const Host& host,
                        const Request& request, const std::string& reproduce) {
  const Report sum = sum_of(runs);
  // A script that knows only `emulated` must not take a simulator for hardware.
  Strings members = {
      description,
      json_member("emulated", json_bool(request.is_simulated || runs_under_emulator())),
      json_member("seed", std::to_string(runs.at(0).seed)), counted_members(sum, runs, host)};
  if (request.is_simulated) members.push_back(json_member("simulated", json_bool(true)));
  if (!sum.sightings.empty() && !reproduce.empty())
    members.push_back(json_member("reproduce", json_string(reproduce)));
  return json_object({frame_members(host, sum.coverage),
                      json_member("tests", "[" + json_object(members) + "]")}) +
         "\n";
}

int summarise(const char* name, Quantifier finding, const Request& request, const Report& report) {
  const char* venue = request.is_simulated ? ", simulated" : "";
  if (!request.is_simulated && runs_under_emulator()) venue = ", emulated";
  std::cout << name << ": " << group_digits(report.tally.iterations) << " iterations" << venue
            << (report.oversubscribed ? ", oversubscribed" : "")
            << (report.tally.iterations < kFewIterations ? ", too few to mean much" : "")
            << (report.interrupted ? ", interrupted" : "")
            << (report.cpu_quota > 0 ? ", under a CPU quota" : "")
            << (report.cpus_at_once > 0 ? ", crowded" : "")
            << (report.pinning_problem.empty() ? "" : ", not pinned") << "\n";
  int status = 0;
  for (const StateCount& row : report.tally.states) {
    const bool is_finding = is_ruled_out(row, finding);
    std::cout << (row.positive ? "  * " : "    ") << row.state << "  " << group_digits(row.count)
              << (is_finding ? "  FORBIDDEN\n" : "\n");
    if (is_finding) status = 1;
  }
  constexpr size_t kMostSightings = 4;
  for (size_t i = 0; !request.is_simulated && i < std::min(report.sightings.size(), kMostSightings);
       ++i)
    std::cout << "  Seen " << sighting_text(report.sightings[i]) << ".\n";
  for (const Attribution& each : report.attributions)
    std::cout << "  " << attribution_text(each) << "\n";
  if (!report.stress.empty()) std::cout << "  " << stress_text(report.stress) << "\n";
  std::cout.flush();
  if (report.failure.empty()) return status;
  std::cerr << report.failure << "\n";
  return report.failed_assert ? 1 : 2;
}

}  // namespace fenceline::runtime
