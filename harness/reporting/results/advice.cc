#include "reporting/results/advice.h"

#include <nlohmann/json.hpp>

#include "frontend/text/encoding.h"
#include "reporting/results/excerpts.h"
#include "reporting/results/explanation_text.h"
#include "reporting/results/finding_text.h"
#include "runtime/stored_form.h"

namespace fenceline {

std::string describe(const Advice::Flaw& flaw, const Strings& names) {
  if (const auto* buffering = std::get_if<Advice::LoadBuffering>(&flaw))
    return "load buffering: " +
           (buffering->read.line == 0 ? "a read" : "the read at " + buffering->read.spell()) +
           " might take a write that follows from it";
  const auto* finding = std::get_if<Finding>(&flaw);
  if (finding == nullptr) return with_thread_names(std::get<std::string>(flaw), names);
  switch (finding->kind()) {
    case Finding::Kind::kAssert:
      return "a failure of the assert at " + finding->culprit.where.spell();
    case Finding::Kind::kRace:
      return "a race of " + join(describe(finding->events, names), " with ");
    case Finding::Kind::kHang:
      return "a hang of " + join(describe(finding->events, names), " and ");
    case Finding::Kind::kHistory:
      return "results that no sequential order gives";
    case Finding::Kind::kFreed:
    case Finding::Kind::kUninitialised:
      return "a misuse of memory, in which " + describe(*finding);
    default:
      return "a crash, in which " + describe(*finding);
  }
}

std::string reason_of(const Advice& advice, const Strings& names) {
  if (!advice.incurable) return advice.reason;
  const auto* finding = std::get_if<Finding>(&*advice.incurable);
  const bool is_race = finding != nullptr && finding->kind() == Finding::Kind::kRace;
  return "no order or fence cures " + describe(*advice.incurable, names) +
         (is_race ? "; make those accesses atomic, or keep them apart" : "");
}

namespace {

using Tree = nlohmann::ordered_json;

Tree changes_json(const std::vector<Advice::Change>& all) {
  Tree changes = Tree::array();
  for (const Advice::Change& change : all) {
    changes.push_back({{"thread", change.thread},
                       {"line", change.line},
                       {"change", change.what},
                       {"without", change.without ? describe(*change.without) : ""}});
    if (!change.file.empty())
      changes.back().update({{"file", change.file}, {"scenario", change.scenario}});
  }
  return changes;
}

// Of the text as it was, which --write may have changed since.
void add_excerpts(const Advice& advice, Tree& changes) {
  for (size_t i = 0; i < changes.size(); ++i) {
    const Advice::Change& change = advice.fixes[0].changes[i];
    const auto original = advice.originals.find(change.file);
    if (advice.is_of_code && original == advice.originals.end()) continue;
    changes[i]["excerpts"] = Tree::parse(valid_utf8(excerpts_json(
        advice.is_of_code
            ? excerpts_in(original->second, change.file, {change.line})
            : excerpts_in(advice.text, advice.file, {change.line}, advice.first_line))));
  }
}

void add_code_members(const Advice& advice, Tree& test) {
  const auto estimate = [](const std::optional<Estimate>& each) {
    return each ? Tree{{"ns", each->value}, {"low", each->low}, {"high", each->high}} : Tree();
  };
  test["covered"] = advice.covered;
  test["timings"] = Tree::array();
  for (const Advice::Timing& each : advice.timings)
    test["timings"].push_back({{"contended", each.is_contended},
                               {"before", estimate(each.before)},
                               {"after", estimate(each.after)}});
  if (advice.fixes.empty()) return;
  test["fixes"][0].update({{"files", advice.fixes[0].files},
                           {"diff", advice.patch},
                           {"orders", changes_json(advice.fixes[0].orders)}});
}

}  // namespace

std::string advice_json(const std::vector<Advice>& all) {
  Tree tests = Tree::array();
  for (const Advice& advice : all) {
    Tree fixes = Tree::array();
    for (const Advice::Fix& fix : advice.fixes)
      fixes.push_back(
          {{"changes", changes_json(fix.changes)}, {"cost", fix.cost}, {"text", fix.text}});
    if (!fixes.empty()) add_excerpts(advice, fixes[0]["changes"]);
    if (!advice.diff.empty()) fixes[0]["diff"] = join(advice.diff, "\n") + "\n";
    Tree test = {
        {"name", advice.name},
        {"file", advice.file},
        {"status", name_of(advice.status)},
        {"message", advice.message.text()},
        {"warnings", texts_of(advice.warnings)},
        {"model", advice.model},
        {"arch", name_of(advice.arch)},
        {"flaw", advice.flaw ? describe(*advice.flaw) : ""},
        {"cost", advice.cost},
        {"pricing", advice.pricing ? std::array{"measured", "stored", "stated"}.at(
                                         static_cast<size_t>(*advice.pricing))
                                   : ""},
        {"proved", advice.is_proved},
        {"bounded", advice.gap.has_value()},
        {"complete", advice.status == Status::kOk && !advice.gap},
        {"reason", reason_of(advice)},
        {"explanation", advice.interleaving ? interleaving_text(*advice.interleaving) : ""},
        {"written", advice.is_written},
        {"fixes", fixes}};
    for (const auto& [key, run] : {std::pair{"before", advice.before}, {"after", advice.after}}) {
      if (run) test[key] = {{"iterations", run->iterations}, {"seen", run->seen}};
    }
    if (advice.is_of_code) add_code_members(advice, test);
    tests.push_back(std::move(test));
  }
  return Tree{{"schema", runtime::kSchema}, {"tests", tests}}.dump(1, ' ', false,
                                                                   Tree::error_handler_t::replace) +
         "\n";
}

}  // namespace fenceline
