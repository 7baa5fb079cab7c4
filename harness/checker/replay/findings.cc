#include "checker/replay/findings.h"

#include <unistd.h>

#include "checker/replay/board.h"
#include "checker/replay/tracing.h"

namespace fenceline::replay {
namespace {

// Says whether the key is news, and with `claims` makes it known.
bool is_news(uint64_t key, std::span<uint64_t> keys, std::atomic<size_t>& count, bool claims) {
  const auto is_absent = [&] {
    return count < keys.size() && std::ranges::count(keys.first(count), key) == 0;
  };
  if (!is_absent()) return false;
  if (!claims) return true;
  const BoardLock lock;
  if (!is_absent()) return false;
  keys[count] = key;
  ++count;
  return true;
}

// Starts a run with tracing, if the finding is new and this is none.
bool must_send(uint64_t key) {
  const bool can_send = is_tracing || is_solo;
  if (!is_news(key, board->findings, board->finding_count, can_send)) return false;
  if (!can_send) end_run(Ending::kRetrace);
  return true;
}

// The same for each order of the parties, and for each thread that runs their code.
uint64_t key_of(Finding::Cause cause, std::span<const Party> parties) {
  uint64_t key = static_cast<uint64_t>(cause);
  for (const Party& party : parties) key += trust::hashed(0, party.code);
  return key;
}

void send_finding(Finding::Cause cause, std::span<const Party> parties, const std::string& object) {
  ExplorationNews news{.findings = {traced(cause, parties)}};
  news.findings[0].object = object;
  send(news);
  board->has_finding = true;
}

}  // namespace

void report(Finding::Cause cause, std::initializer_list<Party> parties, const std::string& object) {
  if (must_send(key_of(cause, parties))) send_finding(cause, parties, object);
}

void suspect(const Party& read_of_unwritten) {
  // Few are worth keeping, and they must leave room for findings.
  constexpr size_t kMostSuspicions = 8;
  if (board->finding_count < kMostSuspicions && must_send(trust::hashed(1, read_of_unwritten.code)))
    send({.suspicions = {traced(Finding::Cause::kUnwritten, {&read_of_unwritten, 1})}});
}

void note_gap(Unknown::Reason reason, const std::string& object, double number) {
  if (!is_news(static_cast<uint64_t>(reason), board->gaps, board->gap_count, true)) return;
  send({.gaps = {{reason, running == nullptr ? -1 : shown_number(running->id),
                  stack_numbered(capture_stack()), object, number, thread_count > 1}}});
}

void fail(Finding::Cause cause, const std::string& object, std::optional<Party> party) {
  if (!party) party = {.thread = running->id, .done = running->done, .code = program_counter()};
  report(cause, {*party}, object);
  is_stack_broken = false;
  stop_thread(Thread::State::kHalted);
}

void give_up(Unknown::Reason reason, const std::string& object, double number) {
  note_gap(reason, object, number);
  stop_thread(Thread::State::kHalted);
}

void check_pointer(uintptr_t address, uintptr_t code) {
  const Party party{
      TracedEvent::Kind::kRead, running->id, running->done, kStackHere, address, 1, nullptr, code};
  if (address < 16 * kPageBytes) fail(Finding::Cause::kNullPointer, "", party);
  if (address >> 32U == kUnwritten >> 32U) fail(Finding::Cause::kUnwritten, "", party);
  (void)*static_cast<volatile char*>(pointer_to(address));
}

void diverge() {
  note_gap(Unknown::Reason::kNondeterminism);
  _exit(0);
}

bool report_hang() {
  std::vector<Party> parties;
  bool has_loop = false;
  for (const Thread& thread : std::span(threads.data(), thread_count)) {
    if (thread.state != Thread::State::kWaiting) continue;
    parties.push_back(waiting_party(thread));
    has_loop |= thread.loop != nullptr;
  }
  for (const Thread& thread : std::span(threads.data(), thread_count)) {
    if (thread.state == Thread::State::kReady && thread.joins >= 0)
      parties.push_back(waiting_party(thread));
  }
  const Finding::Cause cause = has_loop ? Finding::Cause::kEndlessLoop : Finding::Cause::kDeadlock;
  const bool can_send = is_tracing || is_solo;
  if (!is_news(key_of(cause, {}), board->findings, board->finding_count, can_send)) return true;
  if (can_send) send_finding(cause, parties, "");
  return can_send;
}

}  // namespace fenceline::replay
