// Visits each consistent execution graph once, in memory that does not grow with their number.
//
// This is TruSt: Kokologiannakis, Marmanis, Gladstein and Vafeiadis, "Truly stateless, optimal
// dynamic partial order reduction", POPL 2022. The caller runs the program. It performs the steps()
// of the graph and then adds what its threads do next, in any order. Each new event takes its
// maximal option: it reads the last write, or becomes it. The other options are kept on a stack,
// and next() turns the graph into the one on top. Among a write's options are backward revisits,
// in which an earlier read is made to read it.
#pragma once

#include <random>

#include "checker/trust/graph.h"
#include "checker/trust/idle_rounds.h"
#include "checker/trust/seq_cst.h"

namespace fenceline::trust {

class Search {
 public:
  enum class Mode {
    kExhaustive,
    kProbing,  // takes one random branch at each fork, to estimate how many executions there are
    kHunting,  // each event takes a random option at once, and there are no revisits
  };

  [[nodiscard]] Graph& graph() { return graph_; }
  void start(Mode mode, uint64_t seed);

  // An update's write is added with it.
  Event& add_read(int thread, Location& location, const Access& access, uint64_t history);
  Event& add_write(int thread, Location& location, const Access& access);
  Event& add_choice(int thread, int variants, uint64_t history);
  // Whether a probe has taken another branch than the one being run, which is then to be left.
  [[nodiscard]] bool has_strayed() const { return has_strayed_; }

  // False when there is no other graph to run. Probing and hunting then start from nothing.
  bool next();
  // How many executions the present probe stands for.
  [[nodiscard]] double weight() const { return weight_; }

  // A futile read or choice ends a round of a loop that has changed nothing, so its thread waits
  // for ever. Graphs in which it also can never be revisited lead nowhere, and are left out. This
  // says whether the present one is such.
  bool declare_futile(Event& event);
  // The same for a whole round that has changed nothing, and made no access that could race.
  bool is_idle_round(std::span<const Event> round) {
    return mode_ == Mode::kExhaustive && idle_rounds_.leads_nowhere(graph_, round);
  }
  [[nodiscard]] bool is_futile(const Access& access, uint64_t history, Word value,
                               int variant) const;

  // To share the work, each of two copies of a search keeps one half.
  [[nodiscard]] bool can_split() const;
  void keep_half(bool is_first);

 private:
  struct Option {
    enum class Kind : uint8_t { kReadFrom, kPlace, kChoose, kRevisit, kUndoRevisit };

    Kind kind;
    uint8_t variant;
    Event* event;
    Event* target;  // the write to read, or to come after
    Event* read;    // to revisit
  };

  Event& add_update(Event& read);
  void add_revisits(Event& write, int first);
  void add_revisits_of(Event& read, Event& write, int first);
  [[nodiscard]] bool is_maximal(const Event& event, const Event& write) const;
  [[nodiscard]] bool outdates_a_futile_read(const View& prefix, const View& more,
                                            const Event* revisited = nullptr,
                                            const Event* unplaced = nullptr) const;
  bool apply(const Option& option);
  void branch_at_random(bool can_stay);
  void take_random_option(Event& event);

  Graph graph_;
  SeqCstAxiom seq_cst_;
  IdleRounds idle_rounds_;
  std::vector<Option> options_;
  std::array<std::array<uint64_t, 4>, 1U << 12U> futile_{};  // a cache of histories
  // Of the revisit in the making: how many of each thread's events were added before the one at
  // hand.
  View added_before_;
  Mode mode_ = Mode::kExhaustive;
  std::minstd_rand random_;
  double weight_ = 1;
  bool has_strayed_ = false;
};

}  // namespace fenceline::trust
