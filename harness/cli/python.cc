#include "cli/python.h"

#include "base/error.h"
#include "base/installation.h"
#include "base/process.h"

namespace fenceline {

Path python_with_matplotlib() {
  const std::string chosen = environment("FENCELINE_PYTHON");
  std::vector<Path> candidates = find_programs(chosen.empty() ? "python3" : chosen);
  if (chosen.empty() && find_program("/usr/bin/python3"))
    candidates.emplace_back("/usr/bin/python3");
  for (const Path& python : candidates) {
    // Looking for the module takes a tenth of the time of importing it.
    const char* probe = "import importlib.util as u, sys; sys.exit(not u.find_spec('matplotlib'))";
    if (run_process({python, "-c", probe}).exit.ok()) return python;
  }
  throw Error((chosen.empty() ? "no Python here has" : chosen + " cannot import") +
              " matplotlib; install it (apt install python3-matplotlib), or set "
              "FENCELINE_PYTHON to a Python that has it");
}

std::string draw_plots(const std::string& json, const Path& folder) {
  const Path python = python_with_matplotlib();
  make_folders(folder);
  const Finished finished = run_process({python, "-B", shipped("scripts/plot.py"), folder}, json);
  if (!finished.exit.ok()) throw Error("drawing failed: " + trim(finished.errors));
  return finished.output;
}

}  // namespace fenceline
