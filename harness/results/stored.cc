#include "results/stored.h"

#include <algorithm>

#include "results/json.h"
#include "runtime/folder.h"

namespace fenceline {

std::vector<Results> read_stored(const Path& path, const Complain& complain) {
  std::vector<Results> machines;
  for (const Path& file : is_regular_file(path) ? std::vector{path} : runtime::result_files(path)) {
    try {
      Results read = parse_results(read_file(file));
      auto known = std::find_if(machines.begin(), machines.end(),
                                [&](const Results& each) { return each.machine == read.machine; });
      if (known == machines.end()) known = machines.insert(known, {read.machine, {}});
      std::move(read.tests.begin(), read.tests.end(), std::back_inserter(known->tests));
      if (!read.costs.rows.empty()) known->costs = std::move(read.costs);
    } catch (const Error& error) {
      complain(error.describe(file));
    }
  }
  return machines;
}

}  // namespace fenceline
