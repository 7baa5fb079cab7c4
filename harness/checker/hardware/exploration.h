// All the passes of the search on one build of a test, for one model.
//
// A pass rests on hopeful assumptions: that memory is private, that loops only spin, that nothing
// is buffered past a load. Each that fails is learnt, and another pass follows. The last has relied
// on nothing false, and so has seen every execution.
#pragma once

#include "checker/hardware/ending.h"
#include "checker/hardware/search.h"

namespace fenceline::hardware {

class Exploration {
 public:
  // Is given each graph that is a real execution, or part of one; some of them more than once. The
  // graph is empty if the state's constructor fails. May throw to end the exploration.
  using Visit = std::function<void(const Graph&, const Ending&)>;

  // With no model, all that is coherent is allowed, but for load buffering.
  Exploration(model::LinkedCode& code, const Test& test, const emulate::StateType& state,
              const model::Model* model, const model::Effort& effort);

  // Of executions that differ only by exchanging `twins`, some are left out: see
  // Search::Options::elders. Throws Unknown at a limit.
  void run(const std::vector<int>& twins, const Visit& visit);

  void use_other_numbers() { process_.has_other_numbers = true; }

  [[nodiscard]] const emulate::Process& process() const { return process_; }
  // Whether some access that is on a cycle has several parts.
  bool has_mixed_cycle(const Graph& graph, int64_t& address);
  // That have ended, in the last pass of each layout.
  [[nodiscard]] uint64_t executions() const { return executions_; }
  // Why the last pass has left something out, if the bound on loops is why.
  [[nodiscard]] const std::optional<Unknown>& cut_loop() const { return cut_loop_; }
  [[nodiscard]] bool has_used_symmetry() const { return has_used_symmetry_; }

 private:
  struct StartAgain {};

  void run_layout(const std::vector<int>& twins, const Visit& visit);
  // Gives the end of what runs first; or null if that has made the pass unsound.
  const Node* run_first(HeapHistory& history);
  void run_pass(const Node& first, const HeapHistory& history, const std::vector<int>& twins,
                const Visit& visit);

  std::optional<model::Evaluator> evaluator_;
  std::optional<model::Traits> traits_;
  emulate::Process process_;
  Consistency consistency_;
  LoadBuffering load_buffering_{process_, consistency_};
  uint64_t executions_ = 0;
  std::optional<Unknown> cut_loop_;
  bool has_used_symmetry_ = false;
};

}  // namespace fenceline::hardware
