#include "commands/cli/commands.h"

#include <unistd.h>

#include <set>

#include "base/installation.h"
#include "base/quantity.h"
#include "codegen/compile/user_compiler.h"
#include "commands/cli/excerpt.h"
#include "commands/selection.h"
#include "frontend/text/encoding.h"
#include "ir/arch.h"
#include "reporting/formats/glossary.h"
#include "reporting/formats/text_table.h"

namespace fenceline {
namespace {

template <typename Parse>
auto parse_option(const char* flag, const std::string& text, const Parse& parse) {
  try {
    return parse(text);
  } catch (const Error& error) {
    throw Error(std::string(flag) + ": " + error.what());
  }
}

void add_generated(Campaign& campaign) {
  // Counts that the filter would drop need not be generated.
  const std::vector<int>& wanted = campaign.filters.threads;
  std::erase_if(campaign.recipe->threads, [&](int count) {
    return !wanted.empty() && std::count(wanted.begin(), wanted.end(), count) == 0;
  });
  campaign.generated = generate_for(*campaign.recipe, campaign, false).tests;
  if (!campaign.names_tests()) throw Error("no cycle fits the campaign's `generate` and filters");
}

}  // namespace

Generated generate_for(const Recipe& recipe, const Campaign& campaign, bool as_assembly) {
  Generated generated = generate_tests(recipe, campaign, as_assembly);
  if (generated.unjudged > 0) {
    complain("A model had no verdict on " + group_digits(generated.unjudged) +
             " cycles, so tests may be missing.");
  }
  return generated;
}

Campaign campaign_of(const Options& options) {
  Campaign campaign =
      options.config.empty()
          ? Campaign{}
          : read_campaign(file_or_shipped(options.config, "configs", ".yaml", "config"));
  if (!options.paths.empty()) {
    campaign.paths = options.paths;
    campaign.recipe.reset();
  }

  // A budget on the command line replaces the config's, of whichever kind that is.
  if (!options.time.empty() || !options.iterations.empty() || !options.total.empty()) {
    campaign.seconds =
        options.time.empty() ? 0 : parse_option("--time", options.time, parse_seconds);
    campaign.iterations =
        options.iterations.empty() ? 0 : parse_option("-n", options.iterations, parse_count);
    campaign.total_seconds =
        options.total.empty() ? 0 : parse_option("--total", options.total, parse_seconds);
  }
  if (!options.time_limit.empty())
    campaign.time_limit = parse_option("--time-limit", options.time_limit, parse_seconds);
  if (!options.unroll.empty())
    campaign.unroll = parse_option("--unroll", options.unroll, parse_rounds);
  Filters& filters = campaign.filters;
  if (!options.suites.empty()) filters.suites = options.suites;
  if (!options.tags.empty()) filters.tags = options.tags;
  if (!options.names.empty()) filters.names = options.names;
  if (!options.threads.empty())
    filters.threads = parse_option("--threads", options.threads, parse_thread_counts);
  if (!options.mappings.empty()) campaign.mappings = options.mappings;
  if (!options.shard.empty())
    campaign.shard = parse_option("--shard", options.shard, runtime::parse_shard);
  if (!options.jobs.empty()) campaign.jobs = parse_option("--jobs", options.jobs, parse_count);
  if (!options.until.empty())
    campaign.until = parse_option("--until", options.until, runtime::parse_until);
  if (!options.stress.empty()) {
    campaign.stress = parse_option(
        "--stress", join(options.stress, ","),
        [](const std::string& text) { return runtime::parse_stress(split(text, ',')); });
  }
  campaign.resume = options.resume;
  if (!options.cpus.empty()) campaign.cpus = parse_option("--cpus", options.cpus, parse_cpu_list);
  if (!options.seed.empty()) campaign.seed = parse_option("--seed", options.seed, parse_seed);
  if (lower_case(options.arch) == "all" || options.arch.find(',') != std::string::npos)
    throw Error("--arch: only check takes several; name one of " +
                join(names_of(architectures()), ", "));
  if (!options.arch.empty()) campaign.arch = parse_option("--arch", options.arch, arch_named);
  if (!options.features.empty()) campaign.features = split(options.features, ',');
  if (!options.compilers.empty()) campaign.compiler = options.compilers[0];
  if (!campaign.compiler.empty()) {
    const Arch arch = arch_of_compiler(campaign.compiler);
    if (!campaign.arch && arch != host_arch()) campaign.arch = arch;
  }
  campaign.out = options.out;
  campaign.compiler_flags = options.compiler_flags;
  campaign.build = options.build;
  Strings words = options.words;
  if (!words.empty()) words[0] = "fenceline";
  campaign.command = shell_command(words);
  if (campaign.recipe) add_generated(campaign);
  return campaign;
}

int for_each_test(const Campaign& campaign, const std::function<void(const Test&)>& use) {
  int status = 0;
  for (const Selected& selected : select_tests(campaign)) {
    Diagnostic error = selected.error;
    try {
      if (selected.test) use(*selected.test);
    } catch (const Error& problem) {
      error = problem.in(selected.file);
    }
    if (error.empty()) continue;
    complain(error);
    status = 2;
  }
  return status;
}

void print(const std::string& text) {
  if (!write_all(STDOUT_FILENO, valid_utf8(text))) {
    throw Error("cannot write to standard output: " + last_system_error());
  }
}

void show(const std::string& text, const Jargon& jargon) {
  static Glossary glossary;
  const Style style = Style::of(STDOUT_FILENO);
  const std::string notes = glossary.explain(jargon, style);
  const bool has_gap = text.ends_with("\n\n");
  print(fitted(notes.empty() ? text : text + (has_gap ? notes + "\n" : "\n" + notes), style.width));
}

void remark(const std::string& text) {
  write_all(STDERR_FILENO, fitted(valid_utf8(text), Style::of(STDERR_FILENO).width) + "\n");
}

// An editor or a script reads a message as one line, so only a terminal gets it wrapped.
void complain(const Diagnostic& diagnostic) {
  const size_t width =
      isatty(STDERR_FILENO) != 0 ? Style::of(STDERR_FILENO).width : Style::kEndless;
  write_all(STDERR_FILENO,
            fitted(valid_utf8(diagnostic.text()), width) + "\n" + excerpt_for(diagnostic));
}

void warn(const std::vector<Diagnostic>& warnings) {
  static std::set<std::string> said;
  for (const Diagnostic& warning : warnings) {
    if (said.insert(warning.text()).second) complain(warning);
  }
}

}  // namespace fenceline
