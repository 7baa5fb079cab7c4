#include "search/symmetry.h"

#include <algorithm>
#include <tuple>

#include "base/limits.h"

namespace fenceline::model {
namespace {

bool have_same_code(const SubjectThread& a, const SubjectThread& b) {
  const auto key = [](const Step& s) {
    return std::tie(s.kind, s.result, s.in, s.op, s.label, s.operation, s.type, s.bond,
                    s.is_on_lock, s.is_try_lock, s.wrote, s.tags, s.halt);
  };
  return a.initial == b.initial && a.results.size() == b.results.size() &&
         std::equal(a.routine.steps.begin(), a.routine.steps.end(), b.routine.steps.begin(),
                    b.routine.steps.end(),
                    [&](const Step& x, const Step& y) { return key(x) == key(y); });
}

}  // namespace

// Twins must also be observed alike, which a filter or an assert would spoil.
Symmetry::Symmetry(const Subject& subject) {
  const Question& question = subject.test->question;
  if (question.filter.kind != Formula::Kind::kTrue || !question.assertions.empty() ||
      subject.library)
    return;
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

}  // namespace fenceline::model
