#include "checker/hardware/recorder.h"

#include "checker/search/viewing.h"

namespace fenceline::hardware {
namespace {

// A model's relations grow with the square of this.
constexpr int kMostEventsJudgedWhole = 400;

bool adds_to(const model::Judgement& known, const model::Judgement& other) {
  return !std::ranges::includes(known.found_states(), other.found_states()) ||
         !std::ranges::all_of(
             other.findings, [&](const model::Witnessed& each) { return known.has(each.finding); });
}

// A free is an event only where other threads use the block. Those that end a thread are shown
// anyway.
ExecutionView view_of(const Graph& graph, const emulate::Process& process) {
  ExecutionView view =
      view_of(execution_of(graph, Window::whole(graph), process, true), process.map);
  for (int thread = 0; thread < graph.threads(); ++thread) {
    if (graph.next_of(thread) == nullptr) continue;
    for (const emulate::HeapNote& note : graph.next_of(thread)->notes) {
      if (note.kind == emulate::HeapNote::Kind::kFree)
        view.events.push_back(
            {EventView::Kind::kFree, thread, note.culprit.where, process.map.name_of(note.block)});
    }
  }
  return view;
}

}  // namespace

Recorder::Recorder(Exploration& exploration, const model::Model& model, bool wants_flags,
                   const std::vector<int>& twins)
    : exploration_(exploration), evaluator_(model), wants_flags_(wants_flags), twins_(twins) {
  for (const model::Axiom& flag : model.flags) {
    if (wants_flags && process_.test.structure() == nullptr) unraised_.push_back(&flag);
  }
}

model::Judgement Recorder::run() {
  try {
    exploration_.run(twins_,
                     [&](const Graph& graph, const Ending& ending) { visit(graph, ending); });
    if (exploration_.cut_loop()) real_.add(*exploration_.cut_loop());
  } catch (const Unknown& unknown) {
    real_.add(unknown);
  }
  finish();
  return std::move(real_);
}

bool Recorder::is_news(const model::Judgement& own, const Ending& ending) const {
  return (ending.unknown && real_.is_new_gap(*ending.unknown)) ||
         (ending.state && !own.found_states().contains(*ending.state)) ||
         (ending.whole_state && !twins_.empty() && &own == &real_ &&
          !whole_states_.contains(*ending.whole_state)) ||
         std::ranges::any_of(ending.findings, [&](const Finding& each) {
           return is_wanted(each) && !own.has(each);
         });
}

void Recorder::visit(const Graph& graph, const Ending& ending) {
  if (real_.found_states().empty()) note_waiting(graph, ending);
  if (!unraised_.empty() && ending.is_real) raise_flags(graph);
  model::Judgement* own = ending.is_real ? &real_ : &elsewhere_;
  if (!is_news(*own, ending)) return;
  if (int64_t address = 0;
      !process_.tearing && ending.is_real && exploration_.has_mixed_cycle(graph, address)) {
    doubt_ = {Unknown::Reason::kMixedSizes, {}, process_.map.name_of(address)};
    if (!is_news(*(own = &doubtful_), ending)) return;
  }
  // A model of the user's may forbid more than cycles.
  if (graph.size() <= kMostEventsJudgedWhole) {
    const model::Execution execution = execution_of(graph, Window::whole(graph), process_);
    evaluator_.start(execution);
    if (evaluator_.broken_axiom(ending.whole_state.has_value()) != nullptr) return;
  }
  const auto view = [&] { return view_of(graph, process_); };
  for (const Finding& finding : ending.findings) {
    if (is_wanted(finding) && !own->has(finding))
      own->add({.finding = finding,
                .view = graph.threads() == 0 ? std::nullopt : std::optional(view())});
  }
  if (ending.unknown) real_.add(*ending.unknown);
  if (ending.whole_state) add_states(*own, *ending.whole_state);
  if (ending.state && question_.is_sought(*ending.state) && !own->sought_exhibit)
    own->sought_exhibit = {Exhibit::Allowed{question_.spell(*ending.state)}, view()};
}

void Recorder::add_states(model::Judgement& own, const State& whole) {
  std::set<State> images = {whole};
  for (std::vector<State> open = {whole}; !open.empty();) {
    const State state = std::move(open.back());
    open.pop_back();
    if (const std::optional<State> shown = question_.project(state)) own.add(*shown);
    if (std::max(own.found_states().size(), images.size()) > limits::kStates)
      throw Unknown{Unknown::Reason::kStates};
    for (int thread = 0; exploration_.has_used_symmetry() && thread < std::ssize(twins_);
         ++thread) {
      if (twins_[thread] < 0) continue;
      State image = state;
      const std::vector<int> ours = question_.observed_in(thread);
      const std::vector<int> theirs = question_.observed_in(twins_[thread]);
      for (size_t i = 0; i < ours.size(); ++i) std::swap(image[ours[i]], image[theirs[i]]);
      if (images.insert(image).second) open.push_back(std::move(image));
    }
  }
  if (!twins_.empty() && &own == &real_) whole_states_.merge(images);
}

// A flag of a machine's model is only a remark, unless the test expects something of it.
void Recorder::raise_flags(const Graph& graph) {
  constexpr double kShareOfTime = 0.01;
  const auto is_of_races = [](const Expectation& each) {
    return each.of == Expectation::Of::kRaces;
  };
  if ((graph.size() > kMostEventsJudgedWhole ||
       time_on_flags_.count() > kShareOfTime * process_.effort.seconds) &&
      std::ranges::none_of(process_.test.expectations, is_of_races))
    return;
  const auto start = model::Effort::Clock::now();
  const model::Execution execution = execution_of(graph, Window::whole(graph), process_, true);
  evaluator_.start(execution);
  std::erase_if(unraised_, [&](const model::Axiom* flag) {
    if (execution.events.empty() || !evaluator_.holds(*flag)) return false;
    real_.flags.push_back(raised_flag(*flag, evaluator_, process_.map));
    return true;
  });
  time_on_flags_ += model::Effort::Clock::now() - start;
}

// Any spin loop may read a stale value for a while, so the execution to name is the one in which
// the fewest threads are left waiting, and those have got furthest.
void Recorder::note_waiting(const Graph& graph, const Ending& ending) {
  const std::pair rank(ending.waiting.size(), -graph.size());
  if (best_wait_ && *best_wait_ <= rank) return;
  best_wait_ = rank;
  waiting_ = ending.waiting;
}

void Recorder::finish() {
  using enum Unknown::Reason;
  if (adds_to(real_, doubtful_)) real_.add(doubt_);
  if (adds_to(real_, elsewhere_)) real_.add(Unknown{kAddressBits});
  real_.executions = exploration_.executions();
  real_.changes_globals = process_.changes_globals;
  real_.rounds = process_.rounds;
  const bool fails = std::ranges::any_of(real_.findings, [](const model::Witnessed& each) {
    return each.finding.kind() != Finding::Kind::kHang;
  });
  if (real_.is_complete() && real_.found_states().empty())
    real_.why_no_state = Unknown{.reason = fails              ? kAllFail
                                           : !best_wait_      ? kNoExecution
                                           : waiting_.empty() ? kAllFiltered
                                                              : kAllWait,
                                 .waiting = waiting_};
}

}  // namespace fenceline::hardware
