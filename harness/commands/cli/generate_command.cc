#include <fmt/format.h>

#include "base/quantity.h"
#include "commands/cli/commands.h"
#include "runtime/result_folder.h"

namespace fenceline {

int generate_command(const Options& options) {
  const Campaign campaign = campaign_of(options);
  Recipe recipe{.edges = options.edges,
                .allowed_by = options.allowed_by,
                .forbidden_by = options.forbidden_by,
                .keeps_all = options.all};
  if (!campaign.filters.threads.empty()) recipe.threads = campaign.filters.threads;
  const Generated generated = generate_for(recipe, campaign, campaign.arch.has_value());
  runtime::FileNamer namer;
  std::vector<Path> files;
  for (const TestText& test : generated.tests) {
    const Path& file = files.emplace_back(campaign.out / namer.name_for(test.name, ".yaml"));
    if (exists(file) && read_file(file) != test.text)
      throw Error(file.string() + " exists; remove it, or choose another --out");
  }
  make_folders(campaign.out);
  for (size_t i = 0; i < files.size(); ++i) write_file(files[i], generated.tests[i].text);
  if (files.empty()) {
    complain("No cycle fits, so there is no test in " + campaign.out.string());
    return 0;
  }
  complain(fmt::format("{} test{} in {}", group_digits(files.size()),
                       files.size() == 1 ? " is" : "s are", campaign.out.string()));
  if (generated.has_only_basic_edges)
    complain("Beyond two threads they have only the basic edges; --edges chooses others.");
  return 0;
}

}  // namespace fenceline
