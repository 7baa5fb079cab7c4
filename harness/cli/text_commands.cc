// The commands that print a test in another form.
#include "campaign/selection.h"
#include "campaign/target.h"
#include "cli/commands.h"
#include "convert/convert.h"
#include "lower/mapping.h"
#include "runtime/folder.h"

namespace fenceline {
namespace {

Lowered lower_for(const Test& test, const Campaign& campaign) {
  const Target target =
      make_target(campaign.arch.empty() ? test.arch : campaign.arch, campaign.features);
  return lower(test, *target.table, target.features);
}

}  // namespace

int show_command(const Options& options) {
  const Campaign campaign = campaign_of(options);
  std::string separator;
  return for_each_test(campaign, [&](const Test& test) {
    const std::string text = listing(test, lower_for(test, campaign));
    print(std::exchange(separator, "\n") + text);
  });
}

int convert_command(const Options& options) {
  const Campaign campaign = campaign_of(options);
  const bool is_yaml = options.to == "yaml";
  runtime::FileNamer namer;
  int printed = 0;
  return for_each_test(campaign, [&](const Test& original) {
    const bool lowers = !campaign.arch.empty() && campaign.arch != original.arch;
    const Test test = lowers ? as_assembly_test(original, lower_for(original, campaign))
                             : (is_yaml && campaign.mappings.empty() ? original : mapped(original));
    Strings warnings;
    const std::string text = is_yaml ? to_yaml(test) : to_litmus(test, warnings);
    for (const std::string& warning : warnings) complain(test.name + ": " + warning);
    if (!campaign.out.empty()) {
      const Path file = campaign.out / namer.name_for(test.name, "." + options.to);
      if (exists(file) && read_file(file) != text) {
        throw Error(file.string() + " exists; remove it, or choose another --out");
      }
      make_folders(campaign.out);
      write_file(file, text);
      print(file.string() + "\n");
      return;
    }
    if (++printed == 2 && !is_yaml) {
      complain("A .litmus file holds one test; use --out DIR to write a file for each");
    }
    if (printed > 1) print(is_yaml ? "---\n" : "\n");
    print(text);
  });
}

}  // namespace fenceline
