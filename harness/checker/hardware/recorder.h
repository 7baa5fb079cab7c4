// Makes a judgement of what an exploration visits.
#pragma once

#include "checker/hardware/exploration.h"
#include "checker/search/judgement.h"

namespace fenceline::hardware {

class Recorder {
 public:
  // Hangs are recorded only along with flags.
  Recorder(Exploration& exploration, const model::Model& model, bool wants_flags,
           const std::vector<int>& twins);

  model::Judgement run();

 private:
  void visit(const Graph& graph, const Ending& ending);
  [[nodiscard]] bool is_news(const model::Judgement& own, const Ending& ending) const;
  [[nodiscard]] bool is_wanted(const Finding& finding) const {
    return wants_flags_ || finding.cause != Finding::Cause::kEndlessLoop;
  }
  // With those that exchanging like threads gives.
  void add_states(model::Judgement& own, const State& whole);
  void raise_flags(const Graph& graph);
  void note_waiting(const Graph& graph, const Ending& ending);
  void finish();

  Exploration& exploration_;
  const emulate::Process& process_ = exploration_.process();
  const Question& question_ = process_.test.question;
  model::Evaluator evaluator_;
  bool wants_flags_;
  const std::vector<int>& twins_;
  model::Judgement real_;
  // What other layouts give, and what rests on accesses of mixed sizes where no model covers those.
  model::Judgement elsewhere_, doubtful_;
  Unknown doubt_;
  std::set<State> whole_states_;
  std::vector<const model::Axiom*> unraised_;
  std::chrono::duration<double> time_on_flags_{};
  std::optional<std::pair<size_t, int>> best_wait_;
  std::vector<Culprit> waiting_;
};

}  // namespace fenceline::hardware
