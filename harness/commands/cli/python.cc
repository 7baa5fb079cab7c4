#include "commands/cli/python.h"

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

void draw_plots(const std::string& presentation, const Path& folder, const std::string& format,
                const std::function<void(const std::string&, size_t, size_t)>& drawn) {
  const Path python = python_with_matplotlib();
  make_folders(folder);
  Process process({python, "-B", shipped("scripts/plot.py"), folder, format});
  process.send(presentation);
  process.finish_input();
  for (bool is_open = true; is_open;) {
    is_open = process.pump(100);
    std::string& output = process.output();
    // Each line is "DONE TOTAL NAME", and a name has no spaces.
    for (size_t end = 0; (end = output.find('\n')) != std::string::npos; output.erase(0, end + 1)) {
      const Strings parts = words(output.substr(0, end));
      drawn(folder / parts.at(2), std::stoul(parts[0]), std::stoul(parts[1]));
    }
  }
  if (!process.wait().ok()) throw Error("drawing failed: " + trim(process.errors()));
}

}  // namespace fenceline
