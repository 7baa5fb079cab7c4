// The commands that print a test in another form.
#include <set>
#include <utility>

#include <fmt/format.h>

#include "checker/lift/compiled.h"
#include "checker/lint/lint.h"
#include "codegen/lower/mapping.h"
#include "commands/cli/commands.h"
#include "commands/convert/convert.h"
#include "commands/selection.h"
#include "frontend/common/table_reader.h"
#include "frontend/load.h"
#include "runtime/result_folder.h"

namespace fenceline {
namespace {

Lowered lower_for(const Test& test, const Campaign& campaign) {
  const Target target = make_target(campaign.arch ? campaign.arch : test.arch(), campaign.features);
  return lower(test, *target.table, target.features);
}

std::string compiled_listing(const Test& test, const Campaign& campaign) {
  const Target target = make_target(campaign);
  std::string why = why_not_compiled(test);
  try {
    if (why.empty())
      return Compiled(test, *target.table, target.features, target.compiler).listing();
  } catch (const MissingPackage& missing) {
    why = missing.what();
  }
  return fmt::format("/* {} is skipped: {} */\n", test.name, why);
}

void warn_about(const Test& test) {
  std::vector<Diagnostic> warnings;
  for (const Warning& warning : warnings_of(test)) warnings.push_back(warning.in(test.file));
  warn(warnings);
}

// A format's limits are many, and a file that cannot be used is found out too late.
void require_readable(const std::string& text, const Test& test, const std::string& format) {
  try {
    const Test again = parse_tests(text, "converted." + format).at(0);
    if (again.is_assembly()) lower(again, table_for(*again.arch()));
  } catch (const Error& error) {
    const Strings lines = split(text, '\n');
    const size_t line = error.where().line;
    throw Error(
        fmt::format("{} cannot be written as {}, because Fenceline could not read it back: {}{}",
                    test.name, format, error.what(),
                    line > 0 && line <= lines.size() ? "\n  in: " + trim(lines[line - 1]) : ""));
  }
}

}  // namespace

int show_command(const Options& options) {
  const Campaign campaign = campaign_of(options);
  std::string separator;
  return for_each_test(campaign, [&](const Test& test) {
    warn_about(test);
    const std::string text = test.native() || !campaign.compiler.empty()
                                 ? compiled_listing(test, campaign)
                                 : listing(test, lower_for(test, campaign));
    print(std::exchange(separator, "\n") + text);
  });
}

int convert_command(const Options& options) {
  const Campaign campaign = campaign_of(options);
  const bool is_yaml = options.to == "yaml";
  runtime::FileNamer namer;
  std::set<std::string> printed;
  bool is_one_file = true;
  const int status = for_each_test(campaign, [&](const Test& original) {
    if (original.native()) return complain(original.name + ": skipped: it is C or C++");
    if (original.is_assembly()) lower(original, table_for(*original.arch()));
    warn_about(original);
    const bool lowers = campaign.arch.has_value() && campaign.arch != original.arch();
    const Test test = lowers ? as_assembly_test(original, lower_for(original, campaign))
                             : (is_yaml && campaign.mappings.empty() ? original : mapped(original));
    Strings warnings;
    const std::string text = is_yaml ? to_yaml(test) : to_litmus(test, warnings);
    require_readable(text, test, options.to);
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
    if (!printed.empty()) print(is_yaml ? "---\n" : "\n");
    const bool is_new = printed.insert(test.name).second;
    is_one_file = is_one_file && is_new && (is_yaml || printed.size() == 1);
    print(text);
  });
  if (is_one_file) return status;
  throw Error(std::string(is_yaml ? "A YAML file holds one test of each name"
                                  : "A .litmus file holds one test") +
              "; use --out DIR to write a file for each");
}

}  // namespace fenceline
