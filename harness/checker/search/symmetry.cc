#include "checker/search/symmetry.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "base/limits.h"

namespace fenceline::model {
namespace {

bool have_same_code(const SubjectThread& a, const SubjectThread& b) {
  const auto key = [](const Step& step) { return std::tie(step.kind, step.result, step.in); };
  return a.initial == b.initial && a.results.size() == b.results.size() &&
         std::equal(a.routine.steps.begin(), a.routine.steps.end(), b.routine.steps.begin(),
                    b.routine.steps.end(),
                    [&](const Step& x, const Step& y) { return key(x) == key(y); });
}

}  // namespace

// Twins must also be observed alike, which a filter or an assert would spoil.
Symmetry::Symmetry(const Subject& subject) {
  const Question& question = subject.test->question;
  if (question.filter.kind != Formula::Kind::kTrue || !question.assertions.empty()) return;
  const std::vector<SubjectThread>& threads = subject.threads;
  for (int thread = 0; thread < std::ssize(threads); ++thread) {
    twins_.push_back(thread);
    for (int elder = 0; elder < thread && twins_[thread] == thread; ++elder) {
      if (twins_[elder] != elder || !have_same_code(threads[elder], threads[thread])) continue;
      Exchange exchange;
      for (const auto& [own, reg] : threads[thread].results) {
        for (const auto& [other, other_reg] : threads[elder].results) {
          if (reg == other_reg && question.observed[own].type == question.observed[other].type)
            exchange.emplace_back(own, other);
        }
      }
      if (exchange.size() != threads[thread].results.size()) continue;
      twins_[thread] = elder;
      exchanges_.push_back(std::move(exchange));
    }
  }
  if (exchanges_.empty()) twins_.clear();
}

std::set<State> Symmetry::images_of(const State& state) const {
  std::set<State> images = {state};
  for (std::vector<State> open = {state}; !open.empty() && images.size() <= limits::kStates;) {
    const State from = std::move(open.back());
    open.pop_back();
    for (const Exchange& exchange : exchanges_) {
      State image = from;
      for (const auto& [a, b] : exchange) std::swap(image[a], image[b]);
      if (images.insert(image).second) open.push_back(std::move(image));
    }
  }
  return images;
}

Places places_among_twins(const std::vector<int>& twins, const Execution& execution,
                          const Event& write, const Places& free) {
  std::array<bool, limits::kThreads> has_written{};
  const std::vector<int>& order = execution.cells[write.cell].order;
  Places places = free;
  for (int index = 0; index < execution.size(); ++index) {
    const Event& other = execution.events[index];
    if (!other.is(tag::kWrite) || other.is(tag::kInitial)) continue;
    if (other.thread == write.thread) return free;
    if (std::exchange(has_written.at(other.thread), true) || other.cell != write.cell ||
        twins[other.thread] != twins[write.thread])
      continue;
    const auto place = static_cast<int>(std::ranges::find(order, index) - order.begin());
    if (other.thread < write.thread) places.first = std::max(places.first, place + 1);
    if (other.thread > write.thread) places.last = std::min(places.last, place);
  }
  return places;
}

}  // namespace fenceline::model
