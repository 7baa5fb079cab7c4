// Turns a thread's next access into events, and forks the search for each way that it can go: a
// read for each write that it can take, and a write for each place in coherence order.
#pragma once

#include <functional>

#include "checker/search/search_state.h"

namespace fenceline::model {

// The search that goes on from each of those ways.
class Search {
 public:
  virtual ~Search() = default;

  // Goes on from the state as it is now.
  virtual void explore() = 0;
  // The same, once the thread has finished its access with that result.
  virtual void proceed(int thread, const Word& result, ThreadRunner::Effect effect) = 0;
  // Is told of each fork, and says whether it is worth making.
  virtual bool is_hopeless(int choices) = 0;
  // Is told of each write, once that has a place.
  virtual void note_write(int event) = 0;
};

class AccessBuilder {
 public:
  struct Options {
    Tags fences_with_cells = 0;  // of those that are about a location
    bool finds_repeats = true;   // see Discoveries::repeated
    std::vector<int> twins{};
    const Script* script = nullptr;
  };

  // The state's programs must be ready.
  AccessBuilder(SearchState& state, Search& search, Options options);

  void perform(int thread);
  // The thread's read takes that value from that write, or with Event::kNone as its newest guess.
  void read_value(int thread, int cell, int write, const Datum& value);
  // What the script has for the thread's next read.
  [[nodiscard]] std::optional<Datum> scripted(int thread) const;

 private:
  // The pieces of an access that have been read so far.
  struct Gathered {
    int bytes = 0;
    Datum value{};
    Origin origin = 0;
  };

  void fence(int thread, int cell);
  void read(int thread, int cell);
  void add_read(int thread, int cell, int write, const Datum& value, ThreadRunner::Effect failure,
                bool fails);
  // Why a cas cannot tell whether it has found what it expects, with the value that is at fault.
  std::pair<std::optional<Halt>, Word> check_cas(int thread, const Word& found);
  void update(int thread, int read, const Word& old);
  void store(int thread);
  // From the piece at `offset` on.
  void write(int thread, const Event& whole, const Word& result, int offset = 0,
             bool has_changed = false);
  void place(int thread, const Event& event, const std::function<void()>& go_on);
  void halt(int thread, const Halt& why, const Word& operand = {});

  // Of a write that is in its place: whether it does just what its thread's last write there did.
  [[nodiscard]] bool is_repeat(int thread, int cell) const;
  // Whether the store-conditional is to the bytes that were reserved, whose `last` piece is given.
  [[nodiscard]] bool is_reserved(const ThreadRunner& runner, int last) const;
  [[nodiscard]] Event event_of(int thread, int cell, Tags tags) const;
  void set_value(Event& event, const Datum& value) const;
  // The cell of the piece that starts there, in the thread's access of that many bytes.
  int cell_at(int thread, int offset, int bytes);
  int cell_for(int64_t address, int bytes);

  SearchState& state_;
  ExecutionGraph& execution_ = state_.execution;
  std::vector<ThreadRunner>& runners_ = state_.runners;
  Search& search_;
  Options options_;
  Splitter splitter_{state_.subject, state_.known.cuts, state_.found.cuts};
  std::vector<Gathered> gathered_;       // by thread
  std::vector<LocationBits> contended_;  // by thread: what the others may write
};

}  // namespace fenceline::model
