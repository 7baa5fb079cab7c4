#include "runtime/schedule/worker.h"

#include <cstring>

#include "base/interrupt.h"
#include "runtime/engine/clock.h"
#include "runtime/wire.h"

namespace fenceline::runtime {
namespace {

// A worker notices a stuck test itself. This is for one that is stuck as a whole.
constexpr double kMostSilentSeconds = 120;
constexpr size_t kMostErrorBytes = 500;

}  // namespace

Worker::Worker(const Launch& launch, const Plan& plan, const Request& request)
    : process_(launch()), heard_(now_seconds()) {
  process_->send(encode(plan) + "\n" + encode(request) + "\n");
}

void Worker::take_line(std::string_view line, News& news) {
  heard_ = now_seconds();
  const std::string_view word = line.substr(0, line.find(' '));
  const std::string_view value = line.substr(word.size());
  if (word == "progress") progress_ = decode<Tally>(value);
  if (word == "turn") news.turn_ended = decode<TurnReport>(value);
  if (word == "checkpoint" || word == "final") report_ = decode<Report>(value);
  is_waiting_ = word == "turn";
  news.has_checkpoint = news.has_checkpoint || word == "checkpoint";
  news.has_ended = word == "final";
}

Worker::News Worker::listen() {
  News news;
  const bool is_alive = process_->pump(0);
  std::string& output = process_->output();
  for (size_t end = 0; (end = output.find('\n')) != std::string::npos; output.erase(0, end + 1))
    take_line(std::string_view(output).substr(0, end), news);
  std::string& errors = process_->errors();  // a test may print without end
  errors.erase(0, errors.size() - std::min(errors.size(), kMostErrorBytes));
  if (news.has_ended) return news;
  if (!is_alive) {
    note_death();
  } else if (!is_waiting_ && now_seconds() - heard_ > kMostSilentSeconds) {
    report_.failure = "the worker stopped answering, and was killed";
  } else {
    return news;
  }
  return {.turn_ended = std::nullopt, .has_ended = true};
}

void Worker::note_death() {
  const Exit exit = process_->wait();
  // A signal to the whole group may reach a worker that is still starting.
  report_.interrupted = is_interrupt(exit.signal) && interrupted() != 0;
  if (report_.interrupted) return;
  report_.failure = exit.signal != 0
                        ? "the worker was killed by signal " + std::to_string(exit.signal) + " (" +
                              strsignal(exit.signal) + ")"
                        : "the worker exited with status " + std::to_string(exit.code);
  if (const std::string errors = trim(process_->errors()); !errors.empty())
    report_.failure += ": " + errors;
}

void Worker::give(const Turn& turn) {
  process_->send(encode(turn) + "\n");
  process_->pump(0);
  heard_ = now_seconds();
  is_waiting_ = false;
}

void Worker::stop() {
  process_->finish_input();
  process_->pump(0);
}

}  // namespace fenceline::runtime
