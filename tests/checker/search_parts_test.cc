// The parts of the search, each on its own.
#include <algorithm>
#include <functional>

#include "checker/search/execution_graph.h"
#include "checker/search/pieces.h"
#include "checker/search/work_share.h"
#include "codegen/lower/lowered.h"
#include "frontend/common/table_reader.h"
#include "support/parsing.h"

namespace fenceline {

TEST(WorkShare, EachLeafIsReachedOnce) {
  constexpr int kDepth = 14;
  model::WorkShare::Tickets tickets;
  std::vector<model::WorkShare> shares = {model::WorkShare(&tickets), model::WorkShare(&tickets)};
  std::vector<int> visits(1 << kDepth);
  for (model::WorkShare& share : shares) {
    int reached = 0;
    const std::function<void(int, int)> walk = [&](int depth, int path) {
      if (depth == kDepth) return void((++visits[path], ++reached));
      share.note_fork(2);
      for (const int bit : {0, 1}) share.descend([&] { walk(depth + 1, 2 * path + bit); });
    };
    walk(0, 0);
    EXPECT_GT(reached, 0);
  }
  EXPECT_THAT(visits, testing::Each(1));
}

TEST(Splitter, ASmallerAccessCutsALargerOne) {
  const LitmusTest test = parse_one("threads: ['store(x, 1)']");
  const Lowered code = lower(test, table_for(Arch::kArm));
  const model::Decoded decoded = model::decode(test, &code);
  const int64_t x = model::kLocations.start(0);
  model::Execution execution;
  execution.cells.push_back({.address = x, .bytes = 8});
  const model::Cuts none;
  model::Cuts found;
  model::Splitter splitter(*decoded.subject, none, found);
  EXPECT_EQ(splitter.find_cell(execution, x, 8), 0);
  EXPECT_THROW(splitter.find_cell(execution, x + 4, 4), model::Restart);
  EXPECT_THAT(found.addresses, ElementsAre(x, x + 4, x + 8));
}

TEST(ExecutionGraph, AThreadCannotGoBackInCoherenceOrder) {
  model::ExecutionGraph graph({.is_coherent = true});
  const int cell = graph.add_cell({.bytes = 8}, {});
  model::Event write;
  write.thread = 0;
  write.cell = cell;
  write.tags = model::tag::kWrite;
  graph.cells[cell].order.push_back(graph.add(write));
  EXPECT_EQ(graph.newest_seen(0, cell), 1);
  EXPECT_EQ(graph.places_for(write).first, 2);
  write.thread = 1;
  EXPECT_EQ(graph.places_for(write).first, 1);
  EXPECT_EQ(graph.places_for(write).last, 2);
}

}  // namespace fenceline
