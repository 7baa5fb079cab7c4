#include "runtime/schedule/store.h"

#include "runtime/stored_form.h"

namespace fenceline::runtime {
namespace {

OutputFolder::Existing policy_for(const Path& folder, bool resumes) {
  if (resumes && folder.empty()) throw Error("--resume needs --out, the folder to go on with");
  return resumes ? OutputFolder::Existing::kKeep : OutputFolder::Existing::kRefuse;
}

}  // namespace

Store::Store(const Path& folder, bool resumes, Host machine)
    : folder_(folder, policy_for(folder, resumes)), machine_(std::move(machine)) {
  for (const Path& file : result_files(path())) {
    std::string difference;
    try {
      difference =
          difference_in_kind(machine_from(parse_frame(read_file(file)).at("machine")), machine_);
    } catch (const Error&) {
      continue;  // earlier_runs() names it, if it is a test's
    }
    if (difference.empty()) return;
    throw Error("the machine has changed since " + path().string() + " was written: " + difference +
                "; choose another --out, and set the two side by side with compare");
  }
}

std::vector<Run> Store::earlier_runs(const std::string& file_name, const Identity& test) const {
  const Path file = path() / file_name;
  if (!exists(file)) return {};
  try {
    const JsonValue frame = parse_frame(read_file(file));
    if (frame.at("tests").items().size() != 1) throw Error("is not one test's result");
    const JsonValue& stored = frame.at("tests").items()[0];
    if (report_from(stored).tally.iterations == 0) return {};
    const Host machine = machine_from(frame.at("machine"));
    if (const std::string difference = difference_in_kind(machine, machine_); !difference.empty())
      throw Error("is from another machine: " + difference);
    if (!test.code.empty() &&
        (stored.at("name").text() != test.name || stored.at("code").text() != test.code ||
         stored.at("emulated").boolean() != test.emulated))
      throw Error("is of another test: " + test.name + " has changed since it was stored");
    return runs_from(stored, machine);
  } catch (const Error& error) {
    Diagnostic problem = error.in(file);
    problem.message += "; remove the file to start this test afresh";
    throw Error(problem);
  }
}

void Store::save(const std::string& file_name, const std::string& text) const {
  try {
    folder_.write(file_name, text);
  } catch (const Error& error) {
    throw Error(std::string(error.what()) +
                ". What was stored is intact; mend that, and go on with --resume");
  }
}

}  // namespace fenceline::runtime
