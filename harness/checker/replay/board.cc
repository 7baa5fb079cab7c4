#include "checker/replay/board.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <ctime>

#include "base/files.h"
#include "fibres.h"
#include "runtime/wire.h"

namespace fenceline::replay {
namespace {

int channel = STDOUT_FILENO;

}  // namespace

BoardLock::BoardLock() {
  while (board->is_locked.exchange(true)) cpu::system_call(SYS_sched_yield, 0, 0);
}

BoardLock::~BoardLock() { board->is_locked = false; }

void open_board() {
  void* memory =
      mmap(nullptr, sizeof(Board), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) throw Error("no memory for the search: " + last_system_error());
  board = static_cast<Board*>(memory);
  channel = dup(STDOUT_FILENO);
  const Descriptor nowhere(open("/dev/null", O_RDWR));
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) dup2(nowhere.get(), stream);
}

void clear_board() {
  using enum Lesson::Kind;
  std::vector<size_t> kept;  // their old indices
  for (size_t i = 0; i < board->lesson_count; ++i) {
    Lesson lesson = board->lessons[i];
    const auto refuted = std::ranges::find(kept, lesson.address);
    if (lesson.kind == kLive) lesson.address = refuted - kept.begin();
    if (lesson.kind != kDeadLocal && (lesson.kind != kLive || refuted == kept.end())) continue;
    board->lessons[kept.size()] = lesson;
    kept.push_back(i);
  }
  board->lesson_count = kept.size();
  board->finding_count = board->gap_count = board->child_count = board->hunted = 0;
  board->has_finding = board->has_mixed_sizes = board->reads_clock = board->always_notifies = false;
  board->estimate = 0;
}

void send(const ExplorationNews& news) {
  const std::string line = runtime::encode(news) + "\n";
  const BoardLock lock;
  if (!write_all(channel, line)) _exit(1);
}

bool has_learnt(const Lesson& lesson) { return std::ranges::count(lessons, lesson) > 0; }

bool learn(const Lesson& lesson) {
  const BoardLock lock;
  const size_t count = board->lesson_count;
  if (std::ranges::count(std::span(board->lessons.data(), count), lesson) > 0) return true;
  // A lesson that takes back another must always fit.
  const bool is_correction =
      lesson.kind >= Lesson::Kind::kLive && lesson.kind <= Lesson::Kind::kAsymmetric;
  if (count >= Board::kMostLessons / (is_correction ? 1 : 3)) return false;
  board->lessons[count] = lesson;
  ++board->lesson_count;
  return true;
}

void restart() {
  board->must_restart = true;
  _exit(0);
}

int child_number(int parent, int birth) {
  const auto find = [&] {
    for (size_t i = 0; i < board->child_count; ++i) {
      const Board::Child& child = board->children[i];
      if (child.parent == parent && child.birth == birth) return static_cast<int>(i) + 1;
    }
    return 0;
  };
  if (parent == 0 && birth < std::ssize(board->children) &&
      static_cast<size_t>(birth) < board->child_count && board->children[birth].parent == 0 &&
      board->children[birth].birth == birth)
    return birth + 1;  // as it is unless other threads have children
  if (const int known = find()) return known;
  const BoardLock lock;
  if (find() == 0 && board->child_count < board->children.size()) {
    board->children[board->child_count] = {parent, birth};
    ++board->child_count;
  }
  return find();
}

double seconds_now() {
  timespec now{};
  cpu::system_call(SYS_clock_gettime, CLOCK_MONOTONIC, reinterpret_cast<long>(&now));
  return static_cast<double>(now.tv_sec) + static_cast<double>(now.tv_nsec) / 1e9;
}

}  // namespace fenceline::replay
