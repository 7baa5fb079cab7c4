#include "runtime/schedule/itinerary.h"

#include <numeric>

namespace fenceline::runtime {

std::vector<Turn> deal_round(Machine& machine, const std::vector<Itinerary*>& tests,
                             std::vector<int> pool) {
  machine.random.shuffle(pool);
  std::vector<size_t> order(tests.size());
  std::iota(order.begin(), order.end(), 0);
  machine.random.shuffle(order);
  std::stable_partition(order.begin(), order.end(),
                        [&](size_t i) { return tests[i]->is_choosy(); });
  // All end together, so that the next round has the whole machine to deal again.
  double seconds = kLongestTurnSeconds;
  for (const Itinerary* test : tests)
    seconds = std::min(seconds, test->turn_seconds(pool.size() / tests.size()));
  std::vector<Turn> turns(tests.size());
  for (size_t dealt = 0; dealt < order.size(); ++dealt) {
    Turn& turn = turns[order[dealt]];
    turn = tests[order[dealt]]->next_turn(pool, pool.size() / (order.size() - dealt), seconds);
    if (machine.capacity > 0)
      turn.capacity = std::max(2, machine.capacity / static_cast<int>(tests.size()));
  }
  for (size_t i = 0; i < pool.size(); ++i) turns[order[i % order.size()]].spare.push_back(pool[i]);
  return turns;
}

}  // namespace fenceline::runtime
