// Whether a model allows a graph in which one event has just been given its source or its place.
//
// A machine's model forbids cycles, each of which runs along program order, reads-from, coherence
// order and from-reads. So an event that is on no cycle of those is fine, as it would be under
// sequential consistency. Otherwise the model is shown only the events that are on such cycles with
// it.
#pragma once

#include <unordered_map>

#include "checker/cat/evaluator.h"
#include "checker/hardware/translation.h"

namespace fenceline::hardware {

class Consistency {
 public:
  // With no evaluator, all is allowed.
  Consistency(const emulate::Process& process, model::Evaluator* evaluator)
      : process_(process), evaluator_(evaluator) {}

  bool allows(const Graph& graph, int event);
  // The events that are on a cycle with it; nothing if there is none.
  std::optional<Window> cycles_through(const Graph& graph, int event);

 private:
  [[nodiscard]] uint64_t hash_of(const Graph& graph, const Window& window) const;
  // Widens the window to all that the event leads to, or that leads to it. Says whether that has
  // the event.
  bool close(const Graph& graph, int event, bool is_forward, Window& window);

  const emulate::Process& process_;
  model::Evaluator* evaluator_;
  std::unordered_map<uint64_t, bool> answers_;
  std::vector<int> open_;
  std::vector<std::pair<uint64_t, int>>
      bounds_;  // by cell: a closure's number, and the rank that it has spread from
  uint64_t closures_ = 0;
};

}  // namespace fenceline::hardware
