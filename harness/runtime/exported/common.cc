#include "runtime/exported/common.h"

#include <iostream>

#include "base/json.h"
#include "base/quantity.h"
#include "runtime/result_folder.h"

namespace fenceline::runtime {

Arguments parse_arguments(const Strings& words, Request request, const Strings& known) {
  Arguments arguments;
  double seconds = 0;
  uint64_t iterations = 0;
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
  if (seconds > 0 || iterations > 0) {
    request.seconds = seconds;
    request.iterations = iterations;
  }
  arguments.request = std::move(request);
  return arguments;
}

std::string result_text(const char* description, const std::string& run, const Host& host,
                        const Request& request, const Report& report) {
  // A script that knows only `emulated` must not take a simulator for hardware.
  Strings members = {
      description, json_member("run", json_string(run)),
      json_member("emulated", json_bool(request.is_simulated || runs_under_emulator())),
      json_member("seed", std::to_string(request.seed)), json_members(report)};
  if (request.is_simulated) members.push_back(json_member("simulated", json_bool(true)));
  return "{" +
         join({json_member("schema", std::to_string(kSchema)),
               json_member("machine", json_object(host)),
               json_member("tests", "[{" + join(members, ", ") + "}]")},
              ", ") +
         "}\n";
}

int summarise(const char* name, const Plan& plan, const Request& request, const Report& report) {
  const char* venue = request.is_simulated ? ", simulated" : "";
  if (!request.is_simulated && runs_under_emulator()) venue = ", emulated";
  std::cout << name << ": " << group_digits(report.tally.iterations) << " iterations" << venue
            << (report.oversubscribed ? ", oversubscribed" : "")
            << (report.tally.iterations < kFewIterations ? ", too few to mean much" : "")
            << (report.interrupted ? ", interrupted" : "")
            << (report.cpu_quota > 0 ? ", under a CPU quota" : "")
            << (report.pinning_problem.empty() ? "" : ", not pinned") << "\n";
  int status = 0;
  for (const StateCount& row : report.tally.states) {
    const bool is_finding = is_ruled_out(row, plan.finding);
    std::cout << (row.positive ? "  * " : "    ") << row.state << "  " << group_digits(row.count)
              << (is_finding ? "  FORBIDDEN\n" : "\n");
    if (is_finding) status = 1;
  }
  std::cout.flush();
  if (report.failure.empty()) return status;
  std::cerr << name << ": " << report.failure << "\n";
  return report.failed_assert ? 1 : 2;
}

}  // namespace fenceline::runtime
