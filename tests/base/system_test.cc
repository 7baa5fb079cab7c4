#include <csignal>

#include "base/files.h"
#include "base/parallel.h"
#include "base/process.h"
#include "support/checks.h"

namespace fenceline {

TEST(Files, AFailedWriteLeavesNothingBehind) {
  const TemporaryFolder folder;
  make_folders(folder / "taken/inner");
  EXPECT_THAT(error_of([&] { write_file(folder / "taken", "text"); }), HasSubstr("cannot write"));
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path()), {}), 1);
}

TEST(Files, NamesCannotLeaveTheirFolderOrHide) {
  EXPECT_EQ(safe_file_name("../a b/$x"), "_._a_b__x");
  EXPECT_EQ(safe_file_name("2+2W.a-b"), "2+2W.a-b");
}

TEST(Process, CarriesMoreThanAPipeHolds) {
  const std::string text(3'000'000, 'x');
  EXPECT_TRUE(run_process({"cat"}, text).output == text);
}

TEST(Process, ArgumentsAreNotInterpreted) {
  EXPECT_EQ(run_process({"printf", "%s", "$HOME; `a` *"}).output, "$HOME; `a` *");
}

TEST(Process, ReportsHowItEnded) {
  EXPECT_EQ(run_process({"false"}, std::string(1'000'000, 'x')).exit.code, 1);
  EXPECT_EQ(run_process({"sh", "-c", "kill -TERM $$"}).exit.signal, SIGTERM);
  EXPECT_THAT(error_of([] { run_process({"no-such-program"}); }), HasSubstr("cannot find"));
}

TEST(Parallel, VisitsEachOnceAndPassesOnErrors) {
  std::vector<int> visits(100);
  parallel_for(visits.size(), 4, [&](size_t i) { ++visits[i]; });
  EXPECT_THAT(visits, testing::Each(1));
  const auto fail_one = [](size_t i) {
    if (i == 7) throw Error("seven");
  };
  EXPECT_EQ(error_of([&] { parallel_for(100, 4, fail_one); }), "t: seven");
}

}  // namespace fenceline
