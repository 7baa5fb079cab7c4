#include "results/advice.h"

#include <nlohmann/json.hpp>

#include "record/folder.h"

namespace fenceline {

std::string advice_json(const std::vector<Advice>& all) {
  using Tree = nlohmann::ordered_json;
  Tree tests = Tree::array();
  for (const Advice& advice : all) {
    Tree fixes = Tree::array();
    for (const Advice::Fix& fix : advice.fixes) {
      Tree changes = Tree::array();
      for (const Advice::Change& change : fix.changes) {
        changes.push_back({{"thread", change.thread},
                           {"line", change.line},
                           {"change", change.what},
                           {"without", change.without}});
      }
      fixes.push_back({{"changes", changes}, {"cost", fix.cost}, {"text", fix.text}});
    }
    Tree test = {{"name", advice.name},
                 {"file", advice.file},
                 {"status", name_of(advice.status)},
                 {"message", advice.message},
                 {"warnings", advice.warnings},
                 {"model", advice.model},
                 {"arch", advice.arch},
                 {"flaw", advice.flaw},
                 {"cost", advice.cost},
                 {"pricing", advice.pricing},
                 {"proved", advice.is_proved},
                 {"bounded", advice.gap.has_value()},
                 {"complete", advice.status == Status::kOk && !advice.gap},
                 {"reason", advice.reason},
                 {"explanation", advice.explanation},
                 {"written", advice.is_written},
                 {"fixes", fixes}};
    for (const auto& [key, run] : {std::pair{"before", advice.before}, {"after", advice.after}}) {
      if (run) test[key] = {{"iterations", run->iterations}, {"seen", run->seen}};
    }
    tests.push_back(std::move(test));
  }
  return Tree{{"schema", runtime::kSchema}, {"tests", tests}}.dump(1, ' ', false,
                                                                   Tree::error_handler_t::replace) +
         "\n";
}

}  // namespace fenceline
