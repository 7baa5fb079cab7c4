#include "checker/hardware/exploration.h"

#include "checker/emulate/lives.h"
#include "checker/hardware/waiting.h"

namespace fenceline::hardware {
namespace {

std::optional<model::Evaluator> evaluator_for(const model::Model* model) {
  return model == nullptr ? std::nullopt : std::optional<model::Evaluator>(std::in_place, *model);
}

// The search relies on what every machine promises.
std::optional<model::Traits> traits_of(std::optional<model::Evaluator>& evaluator) {
  using enum model::Traits::Link::Kind;
  if (!evaluator) return std::nullopt;
  model::Traits traits(*evaluator);
  const auto is_loose = [&](auto kind) {
    return traits.allows_ring({{.kind = kind}, {.kind = kData}});
  };
  if (!traits.is_atomic || is_loose(kData) || is_loose(kControl) || is_loose(kAddress))
    throw Unknown{Unknown::Reason::kFaultyModel,
                  {},
                  "is weaker than any machine, and so cannot judge a C or C++ test"};
  return traits;
}

}  // namespace

Exploration::Exploration(model::LinkedCode& code, const Test& test, const emulate::StateType& state,
                         const model::Model* model, const model::Effort& effort)
    : evaluator_(evaluator_for(model)),
      traits_(traits_of(evaluator_)),
      process_(code, test, state, traits_ ? &*traits_ : nullptr, effort),
      consistency_(process_, evaluator_ ? &*evaluator_ : nullptr) {
  constexpr long kFirstPatience = 1 << 17;
  process_.rounds = effort.rounds;
  process_.patience = kFirstPatience;
}

bool Exploration::has_mixed_cycle(const Graph& graph, int64_t& address) {
  for (int event = 0; event < graph.size(); ++event) {
    address = graph[event].node->address;
    if (graph[event].node->cells.size() > 1 && consistency_.cycles_through(graph, event))
      return true;
  }
  return false;
}

void Exploration::run(const std::vector<int>& twins, const Visit& visit) {
  constexpr size_t kMostLayouts = 1024;
  std::deque<model::Layout> layouts(1);
  for (size_t tried = 0; !layouts.empty(); ++tried) {
    if (tried + layouts.size() > kMostLayouts) throw Unknown{Unknown::Reason::kAddressBits};
    process_.layout = layouts.front();
    layouts.pop_front();
    try {
      run_layout(twins, visit);
    } catch (const emulate::LayoutQuestion& question) {
      // The real layout goes first.
      auto place = layouts.begin();
      for_each_answer(question.datum, [&](uint64_t flips) {
        place = layouts.insert(place, process_.layout);
        place++->decide(question.datum, flips);
      });
    }
  }
}

const Node* Exploration::run_first(HeapHistory& history) {
  const bool is_program = process_.test.is_program();
  process_.map.set_initial({});
  const Node* end = process_.behaviours
                        .start({process_, emulate::Cpu::Phase::kFirst,
                                is_program ? 0 : model::kBeforeThreads, emulate::live_first})
                        .next;
  history.add(*end, -1);
  if (end->cpu) process_.map.set_initial(end->cpu->memory());
  return process_.is_sound() ? end : nullptr;
}

void Exploration::run_layout(const std::vector<int>& twins, const Visit& visit) {
  // What runs first does the same in each pass, once it is known whether anything is freed.
  std::optional<Node> first;
  std::optional<HeapHistory> history;
  const std::optional<Unknown> cut_before = cut_loop_;
  for (const uint64_t executions_before = executions_;;) {
    load_buffering_.start_pass(!process_.sharing.has_news());
    process_.start_pass();
    if (!first) {
      const Node* end = run_first(history.emplace(process_));
      if (end == nullptr) continue;
      first = *end;
    }
    executions_ = executions_before;
    const std::optional<Unknown> last_cut = std::exchange(cut_loop_, std::nullopt);
    try {
      run_pass(*first, *history, twins, visit);
    } catch (const StartAgain&) {
      if (!cut_loop_) cut_loop_ = last_cut;
      continue;
    } catch (const Unknown& limit) {
      const std::optional<Unknown>& cut = last_cut ? last_cut : cut_loop_;
      if (!process_.is_sound() && limit.reason != Unknown::Reason::kTime) continue;
      if (!cut || !limit.is_limit()) throw;
      throw Unknown{limit.reason == Unknown::Reason::kTime ? Unknown::Reason::kLoopAndTime
                                                           : Unknown::Reason::kLoopAndEvents,
                    cut->culprit,
                    {},
                    cut->number};
    }
    if (!process_.is_sound() || load_buffering_.has_news()) continue;
    if (process_.has_lost_patience) {
      process_.patience *= 8;
    } else if (cut_loop_ && !process_.effort.unroll) {
      process_.rounds *= 2;
    } else {
      if (!cut_loop_) cut_loop_ = cut_before;
      return;
    }
  }
}

void Exploration::run_pass(const Node& first, const HeapHistory& history,
                           const std::vector<int>& twins, const Visit& visit) {
  const Test& test = process_.test;
  const bool has_threads =
      first.kind == Node::Kind::kEnd && (!test.is_program() || first.started != 0);
  if (const std::optional<Unknown> reuse = history.find_reuse({}); reuse || !has_threads) {
    Ending ending;
    ending.is_real = process_.layout.is_real();
    ending.unknown = reuse;
    if (first.kind == Node::Kind::kEnd && !reuse) ending.state = ending.whole_state = State{};
    if (first.kind != Node::Kind::kEnd)
      model::add_failure(
          first.failure ? *first.failure : Finding{Finding::Cause::kEndlessLoop, first.culprit},
          ending);
    executions_ += ending.state ? 1 : 0;
    return visit({}, ending);
  }
  std::vector<Branch*> roots;
  if (test.is_program()) {
    emulate::Cpu main = *first.cpu;
    main.join_the_race();
    roots.push_back(&process_.behaviours.start(std::move(main)));
  }
  for (int thread = 0; !test.is_program() && thread < test.racing_threads(); ++thread)
    roots.push_back(&process_.start_of(thread, emulate::live_in_test, {}));

  // A pass that has gone wrong still learns, so it goes on for as long again.
  constexpr uint64_t kLeastTicks = 32;
  uint64_t ticks = 0;
  uint64_t last_tick = 0;
  EndingReader reader(process_, *first.cpu, history, static_cast<int>(roots.size()));
  Search::Options options;
  options.is_monotonic = !evaluator_ || evaluator_->model().name == process_.code.table().model ||
                         evaluator_->model().name == kSequentialModel;
  // The order of allocations is read from the prefixes, which symmetry adds to.
  if (!process_.lessons.has_frees()) options.elders = twins;
  has_used_symmetry_ = !options.elders.empty();
  options.tick = [&] {
    process_.effort.require_time();
    const bool is_outdated = !process_.is_sound() || load_buffering_.has_news();
    if (++ticks == last_tick) throw StartAgain{};
    if (is_outdated && last_tick == 0) last_tick = 2 * ticks + kLeastTicks;
  };
  options.visit = [&](const Graph& graph) {
    check_watches(graph, process_);
    if (!process_.is_sound()) return;
    Ending ending = reader.ending_of(graph);
    if (ending.unknown && ending.unknown->reason == Unknown::Reason::kLoopBound)
      cut_loop_ = std::exchange(ending.unknown, std::nullopt);
    if (ending.unknown && ending.unknown->reason == Unknown::Reason::kCodeSize &&
        process_.has_lost_patience)
      ending.unknown.reset();
    if (!process_.is_sound()) return;
    executions_ += ending.whole_state ? 1 : 0;
    visit(graph, ending);
  };
  Search(process_, consistency_, load_buffering_, std::move(options)).run(roots);
}

}  // namespace fenceline::hardware
