// What a graph in which no thread can go on comes to.
#pragma once

#include "checker/emulate/cpu.h"
#include "checker/hardware/heap_history.h"
#include "checker/search/outcome.h"

namespace fenceline::hardware {

struct Ending : model::Outcome {
  std::optional<State> whole_state{};  // with what only the filter sees
  std::vector<Culprit> waiting{};
};

// For one pass of the search.
class EndingReader {
 public:
  // `first` is the thread that has made the state.
  EndingReader(emulate::Process& process, const emulate::Cpu& first,
               const HeapHistory& first_history, int roots)
      : process_(process), first_(first), first_history_(first_history), roots_(roots) {}

  Ending ending_of(const Graph& graph);

 private:
  // Says whether the threads have all ended, or as good as.
  bool note_stops(const Graph& graph, Ending& ending) const;
  const Node& run_last(const Graph& graph, HeapHistory& history);
  [[nodiscard]] Datum final_value(const Graph& graph, int64_t address, int bytes) const;

  emulate::Process& process_;
  const emulate::Cpu& first_;
  const HeapHistory& first_history_;
  int roots_;                                               // the threads that no other starts
  std::map<std::vector<emulate::Handler>, Branch*> lasts_;  // by what is to be called at the exit
};

}  // namespace fenceline::hardware
