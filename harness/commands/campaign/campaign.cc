#include "commands/campaign/campaign.h"

#include "base/quantity.h"
#include "frontend/text/yaml.h"
#include "ir/arch.h"
#include "runtime/engine/placement.h"
#include "runtime/tuner/knobs.h"

namespace fenceline {
namespace {

std::string placement_named(const std::string& name) {
  std::string kind = lower_case(name);
  if (contains(runtime::placement_kinds(), kind)) return kind;
  throw Error("unknown placement '" + name + "'; " + suggest(name, runtime::placement_kinds()));
}

runtime::Setting read_setting(const SourceText& key, const Yaml& node) {
  return node.as([&](const std::string& text) {
    // The location in owner.X keeps its case.
    const size_t dot = std::min(key.text().find('.'), key.size());
    runtime::Setting setting{lower_case(key.text().substr(0, dot)) + key.text().substr(dot),
                             lower_case(text)};
    if (setting.value == "true") setting.value = "yes";
    if (setting.value == "false") setting.value = "no";
    runtime::Knobs::validate(setting);
    return setting;
  });
}

// Relative to the config, where there is such a file.
Strings read_paths(const Yaml& node, const Path& folder) {
  Strings paths = node.texts();
  for (std::string& path : paths) {
    const Path beside = (folder / path).lexically_normal();
    std::error_code ignored;
    if (exists(beside, ignored)) path = beside;
  }
  return paths;
}

// Of models or mappings: shipped ones, or files beside the config.
Strings read_names(const Yaml& node, const Path& folder) {
  Strings names = node.texts();
  for (std::string& name : names) {
    if (Path(name).has_extension()) name = folder / name;
  }
  return names;
}

std::vector<int> read_thread_counts(const Yaml& node) {
  std::vector<int> counts;
  for (const Yaml& item : node.items()) {
    for (const int count : item.as(parse_thread_counts)) counts.push_back(count);
  }
  return counts;
}

BenchPlan read_bench(const Yaml& node, const Path& folder) {
  node.allow_keys({"files", "filter", "iterations", "repetitions", "time", "nodes"});
  BenchPlan plan{read_paths(node["files"], folder), {}};
  if (const Yaml* filter = node.find("filter")) plan.filter = filter->text();
  if (const Yaml* count = node.find("iterations")) plan.iterations = count->as(parse_count);
  if (const Yaml* count = node.find("repetitions")) plan.repetitions = count->as(parse_count);
  if (const Yaml* time = node.find("time")) plan.seconds = time->as(parse_seconds);
  plan.nodes = join(node["nodes"].texts(), ",");
  return plan;
}

Recipe read_recipe(const Yaml& node, const Path& folder) {
  node.allow_keys({"threads", "edges", "allowed_by", "forbidden_by", "all"});
  Recipe recipe{.edges = node["edges"].texts(),
                .allowed_by = read_names(node["allowed_by"], folder),
                .forbidden_by = read_names(node["forbidden_by"], folder)};
  for (const Yaml& item : node["edges"].items())
    item.as([](const std::string& name) { validate_edges({name}); });
  if (const Yaml* threads = node.find("threads")) recipe.threads = read_thread_counts(*threads);
  if (const Yaml* all = node.find("all")) recipe.keeps_all = all->boolean();
  return recipe;
}

Campaign campaign_from(const Yaml& root, const Path& folder) {
  const Yaml& threads = root["threads"];
  const auto is_code = [](const Yaml& item) {
    return !item.is_scalar() || !is_digit(item.text()[0]);
  };
  if (threads.is_map() || std::ranges::any_of(threads.list, is_code))
    throw Error(
        threads.where,
        "these threads are code, so this is a test, not a campaign; give it without --config");
  root.allow_keys({"doc",        "tests",    "time",     "iterations", "seed",  "cpus",
                   "placements", "settings", "arch",     "features",   "bench", "total",
                   "jobs",       "mappings", "suites",   "tags",       "names", "threads",
                   "until",      "generate", "compiler", "stress"});
  Campaign campaign;
  campaign.paths = read_paths(root["tests"], folder);
  if (const Yaml* node = root.find("bench")) campaign.bench = read_bench(*node, folder);
  if (const Yaml* node = root.find("time")) campaign.seconds = node->as(parse_seconds);
  if (const Yaml* node = root.find("iterations")) campaign.iterations = node->as(parse_count);
  if (const Yaml* node = root.find("total")) {
    if (campaign.seconds > 0 || campaign.iterations > 0)
      throw Error(node->where, "a total budget and one for each test; keep one");
    campaign.total_seconds = node->as(parse_seconds);
  }
  if (const Yaml* node = root.find("until")) campaign.until = node->as(runtime::parse_until);
  if (const Yaml* node = root.find("jobs")) campaign.jobs = node->as(parse_count);
  for (const Yaml& item : root["stress"].items()) {
    if (!campaign.stress) campaign.stress.emplace();
    campaign.stress->merge(
        item.as([](const std::string& text) { return runtime::parse_stress(split(text, ',')); }));
  }
  campaign.mappings = read_names(root["mappings"], folder);
  campaign.filters = {root["suites"].texts(), root["tags"].texts(), root["names"].texts(),
                      read_thread_counts(threads)};
  if (const Yaml* node = root.find("generate")) campaign.recipe = read_recipe(*node, folder);
  if (const Yaml* node = root.find("seed")) campaign.seed = node->as(parse_seed);
  if (const Yaml* node = root.find("arch")) campaign.arch = node->as(arch_named);
  if (const Yaml* node = root.find("compiler")) campaign.compiler = node->text();
  if (const Yaml* node = root.find("features")) campaign.features = node->texts();
  for (const Yaml& item : root["cpus"].items()) {
    for (const int cpu : item.as(parse_cpu_list)) campaign.cpus.push_back(cpu);
  }
  for (const Yaml& item : root["placements"].items()) {
    campaign.placements.push_back(item.as(placement_named));
  }
  for (const auto& [key, value] : root["settings"].entries()) {
    campaign.settings.push_back(read_setting(key, value));
  }
  return campaign;
}

}  // namespace

Campaign read_campaign(const Path& file) {
  try {
    return campaign_from(read_yaml(file), file.parent_path());
  } catch (const Error& error) {
    throw Error(error.in(file));
  }
}

std::vector<int> parse_thread_counts(const std::string& text) {
  try {
    return parse_cpu_list(text);
  } catch (const Error&) {
    throw Error("'" + text + "' is not a number of threads; write 2 or 3-4");
  }
}

runtime::Request request_of(const Campaign& campaign) {
  const bool has_budget = campaign.seconds > 0 || campaign.iterations > 0;
  return {.seconds = has_budget ? campaign.seconds : 1,
          .iterations = campaign.iterations,
          .seed = campaign.seed.value_or(0),
          .placements = campaign.placements,
          .fixed = campaign.settings,
          .until = campaign.until,
          .stress = campaign.stress.value_or(std::set<runtime::Stress>{}),
          .total_seconds = campaign.total_seconds,
          .jobs = campaign.jobs};
}

}  // namespace fenceline
