#include "commands/triage/isolation.h"

#include "commands/convert/convert.h"
#include "commands/triage/cuts.h"

namespace fenceline {

Isolation::Isolation(Symptom symptom, const Target& target, const Experiments& experiments,
                     double seconds)
    : symptom_(std::move(symptom)),
      target_(target),
      experiments_(experiments),
      last_(experiments.seek(symptom_.test, seconds)) {
  constexpr double kLeastSeconds = 1;
  constexpr double kTimesTheWait = 10;
  constexpr uint64_t kOften = 20;
  patience_ = std::min(std::max(kLeastSeconds, kTimesTheWait * last_.seconds), seconds);
  // One wait says little: the host may have had a CPU away.
  if (has_failed() && patience_ > kLeastSeconds &&
      experiments.count(symptom_.test, kLeastSeconds).seen >= kOften)
    patience_ = kLeastSeconds;
}

bool Isolation::is_cured_by_fencing(const Suspect& suspect) const {
  const std::vector<Ordering>& orderings = symptom_.suspects.at(suspect);
  if (orderings.empty()) return false;
  const Experiment fenced =
      experiments_.seek(with_fences(symptom_.test, orderings, target_), patience());
  return fenced.iterations > 0 && fenced.seen == 0;
}

bool Isolation::cut_once(const Suspect& suspect, std::set<std::string>& tried) {
  for (const Test& cut : cuts_of(symptom_.test, *target_.table)) {
    std::optional<Symptom> smaller;
    try {
      if (tried.insert(to_yaml(cut)).second) smaller = diagnose(cut, target_);
    } catch (const Error&) {
      continue;  // such as a branch that has lost its label
    }
    if (!smaller || !smaller->suspects.contains(suspect)) continue;
    if (Experiment trial = experiments_.seek(smaller->test, patience()); trial.seen > 0) {
      symptom_ = std::move(*smaller);
      last_ = std::move(trial);
      return true;
    }
  }
  return false;
}

void Isolation::shrink(const Suspect& suspect) {
  std::set<std::string> tried = {to_yaml(symptom_.test)};
  while (cut_once(suspect, tried)) continue;
}

}  // namespace fenceline
