#include "frontend/c/pointers.h"

#include <utility>

namespace fenceline {

namespace {

bool is_narrow_member(const Expr& address) {
  if (address.is<expr::Cast>()) return is_narrow_member(address.operands[0]);
  return address.is<expr::Element>() && address.get<expr::Element>().is_narrow_member;
}

}  // namespace

Pointers::Pointers(const Test& test) {
  const int threads = static_cast<int>(test.threads.size());
  for (const Location& location : test.locations) {
    for (const Value& value : location.initial) {
      if (value.is_address()) add({Observable::kMemory, location.name}, {value.location});
    }
  }
  for (int thread = 0; thread < threads; ++thread) {
    for (const auto& [name, reg] : test.threads[thread].registers) {
      if (reg.initial.is_address()) add({thread, name}, {reg.initial.location});
    }
  }
  while (std::exchange(has_grown_, false)) {
    for (int thread = 0; thread < threads; ++thread)
      walk(test.threads[thread].body, [&](const Expr& expr) { follow(thread, expr); });
  }
}

Pointers::Targets Pointers::of(int thread, const Expr& expr) const {
  if (expr.is<expr::Address>()) return {expr.name()};
  if (expr.is<expr::Register>()) return held_by({thread, expr.name()});
  if (expr.is<expr::Element>()) return of(thread, expr.operands[0]);
  if (const expr::Access* access = expr.access())
    return access->is_weak || !gives_value(access->operation) ? Targets{} : read_by(thread, expr);
  if (expr.is_truth_value()) return {};
  Targets targets;
  const bool skips_first = expr.is<expr::Choice>() || expr.is(Op::kComma);
  for (size_t i = skips_first ? 1 : 0; i < expr.operands.size(); ++i)
    targets.merge(of(thread, expr.operands[i]));
  return targets;
}

bool Pointers::is_in_register(int thread, const std::string& name) const {
  return held_.contains({thread, name});
}

bool Pointers::is_in_location(const std::string& name) const {
  return held_.contains({Observable::kMemory, name});
}

Pointers::Targets Pointers::held_by(const Holder& holder) const {
  const auto found = held_.find(holder);
  return found == held_.end() ? Targets{} : found->second;
}

Pointers::Targets Pointers::read_by(int thread, const Expr& access) const {
  Targets targets;
  if (is_narrow_member(access.operands[0])) return targets;
  for (const std::string& name : of(thread, access.operands[0]))
    targets.merge(held_by({Observable::kMemory, name}));
  return targets;
}

void Pointers::follow(int thread, const Expr& expr) {
  if (sets_register(expr))
    add({thread, expr.name()},
        expr.is_weak_cas() ? read_by(thread, expr) : of(thread, expr.operands[0]));
  if (!expr.is<expr::Access>() || expr.operands.size() < 2) return;
  const Targets written = of(thread, expr.operands.back());
  for (const std::string& name : of(thread, expr.operands[0]))
    add({Observable::kMemory, name}, written);
}

void Pointers::add(const Holder& holder, const Targets& targets) {
  for (const std::string& name : targets) has_grown_ |= held_[holder].insert(name).second;
}

}  // namespace fenceline
