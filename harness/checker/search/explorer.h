// Enumerates the candidate executions of a test, depth first: picks the thread that goes next, and
// lets its access fork the search. docs/architecture.md follows an example through it.
#pragma once

#include <deque>

#include "checker/search/accesses.h"
#include "checker/search/guesser.h"
#include "checker/search/pruner.h"
#include "checker/search/work_share.h"

namespace fenceline::model {

// An execution in which no thread can go further.
struct Candidate {
  const Execution& execution;
  const std::vector<ThreadRunner>& runners;
  const AddressSpace& space;
  const Layout& layout;
  bool has_strayed;  // as in the Surroundings

  [[nodiscard]] bool has_ended() const;
  // Some thread would have gone on, but the checker does not follow it.
  [[nodiscard]] bool is_cut_short() const;
  // Some thread waits for ever, and all the others do too or have ended.
  [[nodiscard]] bool hangs() const;
  [[nodiscard]] Script script() const;
};

class Explorer final : private Search {
 public:
  // Which executions to visit in which a thread has gone round a loop to no purpose.
  enum class Spinners { kNone, kStuck, kAll };

  struct Options {
    bool prunes = true;  // gives up on parts that the model already rejects
    Spinners spinners = Spinners::kNone;
    // If given, executions whose registers are sure to fail it may be left out.
    const Formula* wanted = nullptr;
    // So may those that go on from a part for which this is true.
    std::function<bool(const std::vector<ThreadRunner>&)> is_exhausted{};
    // By thread, the first with the same code. Of executions that differ only by exchanging such
    // threads, some are left out.
    std::vector<int> twins{};
    long most_steps = 0;             // before it throws Outgrown, unless 0
    const Script* script = nullptr;  // only the executions that follow it
  };
  struct Outgrown {};
  using Visit = std::function<void(const Candidate&)>;

  Explorer(const Subject& subject, Evaluator& evaluator, const Effort& effort, Options options);

  // Throws Unknown when a limit is reached. May visit an execution more than once.
  void run(const Visit& visit) { run_together({{this, visit}}); }
  // Shares one search among explorers that are alike, each on a thread of its own.
  static void run_together(const std::vector<std::pair<Explorer*, Visit>>& team);

 private:
  void pass(const Discoveries& known, bool is_first, WorkShare::Tickets* tickets,
            const Visit& visit);
  void prepare();
  void explore() override;
  void proceed(int thread, const Word& result, ThreadRunner::Effect effect) override;
  bool is_hopeless(int choices) override;
  void note_write(int event) override;

  void advance();
  [[nodiscard]] int next_thread() const;
  [[nodiscard]] bool is_spinning_in_vain();
  void note_contests();
  // These two say whether they have dealt with this branch.
  bool answer_a_question();
  bool settle_a_guess();
  void break_deadlock();
  void guess(int thread, bool must_fail);

  Evaluator& evaluator_;
  Options options_;
  Traits traits_{evaluator_};
  Pruner pruner_{evaluator_};
  SearchState state_;
  // Made anew whenever the search starts again.
  std::optional<AccessBuilder> accesses_;
  std::optional<Guesser> guesser_;
  WorkShare share_;
  const Visit* visit_ = nullptr;
  bool is_first_pass_ = true;  // later ones are only for executions with guesses

  std::deque<ThreadRunner> saved_;  // by depth, kept so that their memory is used again
  size_t depth_ = 0;
  long steps_ = 0;
};

}  // namespace fenceline::model
