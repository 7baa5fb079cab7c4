// The source checker's search, run on random C11 tests by a small interpreter. The .cat model is
// the oracle for its vector clocks.
#include <fmt/format.h>

#include <random>

#include "checker/judging.h"
#include "checker/trust/search.h"

namespace fenceline {
namespace {

using trust::Action;

struct C11Step {
  std::optional<trust::Access> access{};  // a fence has none
  Order fence = Order::kSeqCst;
  int location = 0;
  int needs = -1;  // it is skipped unless the thread's last result is this

  [[nodiscard]] bool has_result() const { return access && access->action != Action::kStore; }
};

using C11Program = std::vector<std::vector<C11Step>>;
constexpr int kC11Locations = 3;

C11Program random_c11_program(uint64_t seed) {
  std::mt19937_64 dice(seed);
  const auto below = [&](size_t count) { return static_cast<int>(dice() % count); };
  const int seq_cst_share = below(4);  // in quarters
  const auto order = [&](std::vector<Order> weaker) {
    return below(4) < seq_cst_share ? Order::kSeqCst : weaker[below(weaker.size())];
  };
  const int locations = 1 + std::max(below(kC11Locations), below(2));
  C11Program program(2 + below(3));
  trust::Word value = 0;
  for (std::vector<C11Step>& thread : program) {
    for (int count = 1 + below(9 / program.size()) + below(2); count > 0; --count) {
      C11Step& step = thread.emplace_back(
          C11Step{.location = below(locations), .needs = below(8) == 0 ? below(2) : -1});
      using enum Order;
      const int kind = below(12);
      trust::Access access{
          .operand = ++value, .expected = trust::Word(below(2) * below(4)), .bytes = 8};
      if (kind < 4) {
        access.order = order({kRaw, kAcquire});
      } else if (kind < 8) {
        access.action = Action::kStore;
        access.order = order({kRaw, kRelease});
      } else if (kind < 10) {
        access.action =
            std::array{Action::kExchange, Action::kAdd, Action::kCompareExchange}.at(below(3));
        access.order = order({kRaw, kAcquire, kRelease, kAcqRel});
        access.failure = access.order == kSeqCst || access.order == kAcquire ? access.order : kRaw;
      } else {
        step.fence = order({kAcquire, kRelease, kAcqRel, kSeqCst});
        continue;
      }
      step.access = access;
    }
  }
  return program;
}

std::string yaml_of(const C11Program& program) {
  std::string text = "init: {x0: 0, x1: 0, x2: 0}\nobserve: [x0, x1, x2";
  std::string threads;
  for (size_t t = 0; t < program.size(); ++t) {
    threads += "- |\n  r0 = 0\n";
    int results = 0;
    for (const C11Step& step : program[t]) {
      threads += step.needs < 0 ? "  " : fmt::format("  if (r{} == {}) ", results, step.needs);
      if (!step.access) {
        threads += fmt::format("fence({})\n", name_of(step.fence));
        continue;
      }
      const trust::Access& access = *step.access;
      const std::map<Action, std::string> forms = {
          {Action::kLoad, "load(x{0}, {3})"},
          {Action::kStore, "store(x{0}, {1}, {3})"},
          {Action::kExchange, "exchange(x{0}, {1}, {3})"},
          {Action::kAdd, "fetch_add(x{0}, {1}, {3})"},
          {Action::kCompareExchange, "cas(x{0}, {2}, {1}, {3}, {4})"}};
      if (step.has_result()) {
        threads += fmt::format("r{} = ", ++results);
        text += fmt::format(", \"{}:r{}\"", t, results);
      }
      threads += fmt::format(fmt::runtime(forms.at(access.action) + "\n"), step.location,
                             int(access.operand), int(access.expected), name_of(access.order),
                             name_of(access.failure));
    }
  }
  return text + "]\nthreads:\n" + threads;
}

// Runs a program under the search, with the threads taking turns at random.
class C11Interpreter {
 public:
  C11Interpreter(const C11Program& program, const Question& question, uint64_t seed)
      : program_(program), question_(question), dice_(seed) {}

  std::set<State> states;
  std::multiset<std::string> executions;

  void explore(trust::Search& search) {
    search.start(trust::Search::Mode::kExhaustive, 0);
    do run(search);
    while (search.next());
  }

 private:
  struct Progress {
    size_t step = 0;
    int event = 0;
    std::vector<int64_t> results{0};
  };

  // Performs the thread's next step. With `adds`, that may be a new event.
  bool advance(trust::Search& search, int thread, bool adds) {
    Progress& me = progress_[thread];
    if (me.step == program_[thread].size()) return false;
    const C11Step& step = program_[thread][me.step];
    trust::Graph& graph = search.graph();
    int64_t result = 0;
    if (step.needs < 0 || me.results.back() == step.needs) {
      if (me.event == graph.size(thread) && !adds) return false;
      if (me.event == graph.size(thread)) add(search, thread, step);
      const trust::Event& event = graph.at(thread, me.event++);
      result = static_cast<int64_t>(event.value);
      if (step.access) locations_[step.location] = event.location;
      if (event.writes) ++me.event;
    }
    if (step.has_result()) me.results.push_back(result);
    ++me.step;
    return true;
  }

  void add(trust::Search& search, int thread, const C11Step& step) {
    if (!step.access) return (void)search.graph().add_fence(thread, step.fence);
    trust::Location*& location = locations_[step.location];
    if (location == nullptr) location = &search.graph().new_location(step.location, 8, 0);
    step.has_result() ? search.add_read(thread, *location, *step.access, 1)
                      : search.add_write(thread, *location, *step.access);
  }

  void run(trust::Search& search) {
    const int threads = static_cast<int>(program_.size());
    progress_.assign(threads, {});
    locations_ = {};
    for (int t = 0; t < threads; ++t) {
      while (advance(search, t, false)) continue;
    }
    std::vector<int> turns;
    for (int t = 0; t < threads; ++t) turns.insert(turns.end(), program_[t].size(), t);
    std::ranges::shuffle(turns, dice_);
    for (const int t : turns) advance(search, t, true);

    std::string execution;
    for (int t = 0; t < threads; ++t) {
      for (const trust::Event& event : search.graph().events_of(t))
        execution += std::to_string(event.location == nullptr
                                        ? 0
                                        : (event.is_read() ? *event.source : event).position) +
                     " ";
      execution += "| ";
    }
    executions.insert(execution);
    State state;
    for (const Observable& each : question_.observed) {
      const int number = std::stoi(each.name.substr(1));
      const trust::Location* location = each.is_register() ? nullptr : locations_[number];
      state.push_back(
          {each.is_register()
               ? progress_[each.thread].results[number]
               : static_cast<int64_t>(location == nullptr ? 0 : location->writes.back()->value)});
    }
    states.insert(state);
  }

  const C11Program& program_;
  const Question& question_;
  std::minstd_rand dice_;
  std::vector<Progress> progress_;
  std::array<trust::Location*, kC11Locations> locations_{};
};

}  // namespace

TEST(Trust, VisitsEachExecutionOfTheCatModelOnce) {
  trust::Search search;
  size_t executions = 0;
  int need_weak_states = 0;
  for (uint64_t seed = 0; seed < 5000; ++seed) {
    const C11Program program = random_c11_program(seed);
    const std::string yaml = yaml_of(program);
    const LitmusTest test = parse_one(yaml);
    const model::Judgement oracle = of_source(test, "rc20");
    ASSERT_NE(oracle.all_states(), nullptr) << yaml;
    C11Interpreter interpreter(program, test.question, seed);
    interpreter.explore(search);
    ASSERT_EQ(interpreter.states.size(), oracle.all_states()->size()) << yaml;
    ASSERT_TRUE(interpreter.states == *oracle.all_states()) << yaml;
    const std::multiset<std::string>& all = interpreter.executions;
    ASSERT_EQ(std::ranges::adjacent_find(all), all.end()) << yaml;
    executions += all.size();
    if (seed % 10 == 0)
      need_weak_states += of_source(test, "sc").found_states() != interpreter.states ? 1 : 0;
  }
  // Otherwise the tests would be too tame to tell.
  EXPECT_GT(executions, 100'000U);
  EXPECT_GT(need_weak_states, 10);
  RecordProperty("executions", std::to_string(executions));
}

}  // namespace fenceline
