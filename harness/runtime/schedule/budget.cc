#include "runtime/schedule/budget.h"

#include <algorithm>

namespace fenceline::runtime {

bool take_off(Request& request, const Tally& done) {
  constexpr double kLeastSeconds = 1e-3;
  if (done.iterations == 0) return true;
  if (request.iterations > 0) {
    if (done.iterations >= request.iterations) return false;
    request.iterations -= done.iterations;
  }
  if (request.seconds == 0) return true;
  request.seconds -= done.seconds;
  return request.seconds >= kLeastSeconds;
}

bool may_have_states_unseen(const Plan& plan, const Tally& done) {
  std::set<std::string_view> seen;
  for (const StateCount& row : done.states) seen.insert(row.state);
  return !plan.allows_no_others || std::ranges::any_of(plan.allowed, [&](const Allowed& each) {
    return !seen.contains(plan.question.spell(each.state));
  });
}

bool has_reached(Until goal, const Plan& plan, const Tally& done) {
  if (goal == Until::kComplete) return !plan.allowed.empty() && !may_have_states_unseen(plan, done);
  const Quantifier quantifier = plan.question.quantifier;
  const auto is_sought = [&](const StateCount& row) {
    return row.positive != (quantifier == Quantifier::kForall);
  };
  return goal == Until::kSeen && quantifier != Quantifier::kNone &&
         std::ranges::any_of(done.states, is_sought);
}

Pass next_pass(std::vector<Claim> claims, double seconds_left) {
  // A shorter run would be mostly tuning.
  constexpr double kWorthwhileSeconds = 0.5;
  constexpr double kLeastSeconds = 0.02;
  if (std::ranges::any_of(claims, &Claim::may_have_states_unseen))
    std::erase_if(claims, [](const Claim& each) { return !each.may_have_states_unseen; });
  if (claims.empty() || seconds_left < kLeastSeconds) return {};
  // Those that have had least go first, so that a campaign that is cut short stays fair.
  std::ranges::stable_sort(claims, {}, &Claim::seconds);
  claims.resize(std::min(claims.size(), static_cast<size_t>(seconds_left / kLeastSeconds)));
  Pass pass{{}, seconds_left / static_cast<double>(claims.size())};
  for (const Claim& each : claims) pass.tests.push_back(each.test);
  if (pass.seconds > 2 * kWorthwhileSeconds) pass.seconds /= 2;
  return pass;
}

}  // namespace fenceline::runtime
