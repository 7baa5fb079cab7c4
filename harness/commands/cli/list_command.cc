#include <fmt/format.h>
#include <unistd.h>

#include <utility>

#include "base/installation.h"
#include "base/json.h"
#include "commands/cli/commands.h"
#include "reporting/formats/text_table.h"
#include "runtime/stored_form.h"

namespace fenceline {

int list_command(const Options& options) {
  using runtime::json_string;
  Campaign campaign = campaign_of(options);
  if (!campaign.names_tests()) campaign.paths = {canonical(shipped("litmus"))};
  std::vector<std::pair<std::string, std::vector<Strings>>> groups;  // by suite
  Strings objects;
  std::string previous;
  const int status = for_each_test(campaign, [&](const Test& test) {
    const std::string doc = join(words(test.doc), " ");
    const std::string summary =
        std::exchange(previous, doc) == doc ? "" : doc.substr(0, doc.find(". "));
    const std::string suite = suite_of(test.file);
    if (groups.empty() || groups.back().first != suite)
      groups.push_back({suite, {{"name", "threads", "about"}}});
    groups.back().second.push_back(
        {test.name, std::to_string(test.racing_threads()),
         trim((test.tags.empty() ? "" : "[" + join(test.tags, ",") + "] ") + summary)});
    Strings tags;
    for (const std::string& tag : test.tags) tags.push_back(json_string(tag));
    objects.push_back(fmt::format(
        R"({{"name": {}, "file": {}, "suite": {}, "arch": "{}", "threads": {}, "tags": [{}], "doc": {}, "source": {}}})",
        json_string(test.name), json_string(test.file), json_string(suite_of(test.file)),
        name_of(test.arch()), test.racing_threads(), join(tags, ", "), json_string(test.doc),
        json_string(test.source)));
  });
  const Style style = Style::of(STDOUT_FILENO);
  Strings tables;
  for (const auto& [suite, rows] : groups)
    tables.push_back(style.bold("Suite " + suite) + "\n" + aligned(rows, "lrt", style.width));
  print(options.json ? fmt::format("{{\"schema\": {}, \"tests\": [\n{}\n]}}\n", runtime::kSchema,
                                   join(objects, ",\n"))
                     : join(tables, "\n"));
  return status;
}

}  // namespace fenceline
