// The commands. Each returns the exit status, or throws what stops it altogether.
#pragma once

#include <functional>

#include "commands/campaign/campaign.h"
#include "commands/cli/options.h"
#include "ir/test.h"
#include "reporting/formats/glossary.h"
#include "reporting/results/result.h"

namespace fenceline {

// Where a structure's failure is saved.
inline constexpr const char* kUsualFailures = "results/failures";

int run_command(const Options& options);
int profile_command(const Options& options);
int check_command(const Options& options);
int advise_command(const Options& options);
int init_command(const Options& options);
int show_command(const Options& options);
int convert_command(const Options& options);
int generate_command(const Options& options);
int export_command(const Options& options);
int bench_command(const Options& options);
int list_command(const Options& options);
int merge_command(const Options& options);
int compare_command(const Options& options);
int triage_command(const Options& options);
int report_command(const Options& options);
int plot_command(const Options& options);
int machine_command(const Options& options);

// The part of `bench` that a campaign with benchmarks shares. Sets the costs of `results`.
int benchmark_and_store(const Campaign& campaign, const Strings& flags, bool prints_text,
                        Results& results);

// The config that --config names, if any, with the other options on top.
Campaign campaign_of(const Options& options);

// Says so if a model left cycles unjudged.
Generated generate_for(const Recipe& recipe, const Campaign& campaign, bool as_assembly);

// Reports the tests that cannot be read, or for which `use` throws, and goes on. Returns the exit
// status.
int for_each_test(const Campaign& campaign, const std::function<void(const Test&)>& use);

// Results go to standard output, and everything else to standard error.
void print(const std::string& text);
// Text for people: fitted to the screen, and followed by the meaning of any new term in it.
void show(const std::string& text, const Jargon& jargon = {});
// A remark on standard error, fitted to the screen.
void remark(const std::string& text);
// A message that starts with a place in a file is followed by that line.
void complain(const Diagnostic& diagnostic);
inline void complain(const std::string& message) { complain(Diagnostic{message}); }
// Each is said once, though every test of a family may have it.
void warn(const std::vector<Diagnostic>& warnings);

}  // namespace fenceline
