#include "cli/commands.h"
#include "cli/python.h"
#include "results/json.h"
#include "results/stored.h"

namespace fenceline {

int plot_command(const Options& options) {
  int status = 0;
  Strings runs;
  for (const std::string& path : options.paths) {
    const auto damaged = [&](const std::string& message) {
      complain(message);
      status = 2;
    };
    for (const Results& results : read_stored(path, damaged)) runs.push_back(json_text(results));
  }
  if (runs.empty()) throw Error("no results in " + join(options.paths, ", "));
  const Path first = options.paths[0];
  const Path beside = (is_directory(first) ? first : first.parent_path()) / "plots";
  print(draw_plots("[" + join(runs, ",") + "]", options.out.empty() ? beside : Path(options.out)));
  return status;
}

}  // namespace fenceline
