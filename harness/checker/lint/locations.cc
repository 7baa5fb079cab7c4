// Locations that are misspelt, or that nothing uses.
#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <set>

#include "checker/lint/rules.h"

namespace fenceline::lint {
namespace {

class LocationRules {
 public:
  LocationRules(const Evidence& evidence, std::vector<Warning>& warnings)
      : evidence_(evidence), test_(evidence.test), warnings_(warnings) {
    for (const Observable& item : test_.question.observed) {
      if (!item.is_register()) observed_.insert(item.name);
    }
    find_named();
  }

  void run() {
    for (size_t index = 0; index < test_.locations.size(); ++index) {
      if (!named_.contains(name(index))) {
        unused(index);
      } else if (evidence_.flow && !use(index).is_written && use(index).is_read) {
        never_written(index);
      }
    }
    for (size_t index = 0; evidence_.flow && index < test_.locations.size(); ++index) {
      if (!blamed_.contains(index)) kept_to_one_thread(index);
    }
    for (const Thread& thread : test_.threads) unlocks_without_lock(thread);
  }

 private:
  [[nodiscard]] const std::string& name(size_t index) const { return test_.locations[index].name; }
  [[nodiscard]] const Use& use(size_t index) const { return evidence_.flow->uses[index]; }
  // With no question, everything is observed, which says nothing of what was meant.
  [[nodiscard]] bool is_asked_about(size_t index) const {
    const Question& question = test_.question;
    return observed_.contains(name(index)) && question.quantifier != Quantifier::kNone &&
           !question.is_of_assertions;
  }
  [[nodiscard]] bool is_never_read(size_t index) const {
    return use(index).is_written && !use(index).is_read && !is_asked_about(index);
  }

  // The locations whose addresses some thread has.
  void find_named() {
    for (const Thread& thread : test_.threads) {
      for (const auto& [reg, declaration] : thread.registers)
        named_.insert(declaration.initial.location);
      walk(thread.body, [&](const Expr& expr) {
        if (expr.is<expr::Address>()) named_.insert(expr.name());
      });
    }
    for (size_t i = 0; evidence_.lowered && i < test_.threads.size(); ++i) {
      for (const RegisterUse& each : evidence_.lowered->threads[i].registers)
        named_.insert(each.initial.location);
    }
    const std::set<std::string> named_by_threads = named_;
    for (const Location& location : test_.locations) {
      for (const Value& value : location.initial) {
        named_.insert(value.location);
        if (!named_by_threads.contains(value.location)) dummies_.insert(value.location);
      }
    }
  }

  template <typename Fits>
  [[nodiscard]] std::optional<size_t> find(const Fits& fits) const {
    for (size_t other = 0; other < test_.locations.size(); ++other) {
      if (fits(other)) return other;
    }
    return std::nullopt;
  }

  [[nodiscard]] std::optional<size_t> near(size_t index) const {
    return find([&](size_t other) {
      return named_.contains(name(other)) && are_near(name(index), name(other));
    });
  }

  void warn(size_t index, const std::string& problem, std::optional<size_t> meant) {
    blamed_.insert({index, meant.value_or(index)});
    warnings_.push_back({test_.locations[index].where,
                         problem + (meant ? "; did you mean " + name(*meant) + "?" : "")});
  }

  void unused(size_t index) {
    const Location& location = test_.locations[index];
    const std::optional<size_t> meant = near(index);
    const bool is_zero =
        std::ranges::all_of(location.initial, [](const Value& value) { return value == Value{}; });
    // Padding has its use, and .litmus files are often written from a template.
    if (!meant && !is_asked_about(index) &&
        (test_.is_grouped(location.name) || (test_.is_from_herd && is_zero)))
      return;
    warn(index,
         "no thread uses " + location.name + (meant ? "" : "; remove it, or correct its name"),
         meant);
  }

  void never_written(size_t index) {
    if (test_.locations[index].is_initialised || blamed_.contains(index)) return;
    std::optional<size_t> meant = near(index);
    if (dummies_.contains(name(index)) && (!meant || name(index).size() < 3)) return;
    if (!meant)
      meant = find([&](size_t other) {
        return is_never_read(other) && (use(other).threads & ~use(index).threads) != 0;
      });
    const std::string problem = "nothing writes " + name(index);
    if (meant) {
      warn(index, problem + (is_never_read(*meant) ? ", and nothing reads " + name(*meant) : ""),
           meant);
      return;
    }
    if (const std::string reg = near_register(index); !reg.empty()) {
      warn(index, problem + "; did you mean the register " + reg + "?", std::nullopt);
      return;
    }
    // A location that stays 0 has its uses. But a branch on it, or a condition that wants it to
    // differ, makes a "never" hollow.
    const Flow& flow = *evidence_.flow;
    const auto is_written = [&](size_t other) { return use(other).is_written; };
    const bool stands_out = has_sibling(index) || !find(is_written) ||
                            is_negated(index, test_.question.condition, false);
    if (test_.threads.size() > 1 &&
        (flow.branched_on[index] || ((is_observed(index) || !test_.is_from_herd) && stands_out)))
      warn(index, problem + ", so it is always 0; if that is meant, give it its first value",
           std::nullopt);
  }

  [[nodiscard]] bool has_sibling(size_t index) const {
    return find([&](size_t other) {
             return use(other).threads != 0 && are_siblings(name(index), name(other));
           })
        .has_value();
  }

  [[nodiscard]] bool is_negated(size_t index, const Formula& formula, bool is_within_not) const {
    if (formula.is_comparison())
      return is_within_not && evidence_.flow->finals[formula.observable].sources[index];
    return std::ranges::any_of(formula.operands, [&](const Formula& part) {
      return is_negated(index, part, is_within_not != (formula.kind == Formula::Kind::kNot));
    });
  }

  // In r[1], a slip of a pointer's name makes an array.
  [[nodiscard]] std::string near_register(size_t index) const {
    std::string found;
    for (size_t i = 0; test_.locations[index].is_array && i < test_.threads.size(); ++i) {
      walk(test_.threads[i].body, [&](const Expr& expr) {
        if (sets_register(expr) &&
            (are_near(name(index), expr.name()) || are_siblings(name(index), expr.name())))
          found = expr.name();
      });
    }
    return found;
  }

  // Whether what is read there ends up in the final state.
  [[nodiscard]] bool is_observed(size_t index) const {
    const std::vector<Values>& finals = evidence_.flow->finals;
    return std::ranges::any_of(finals, [&](const Values& each) { return each.sources[index]; });
  }

  // It is written in vain, an atomic update of it decides something, or another thread is just as
  // alone with a name of the same series.
  [[nodiscard]] bool has_lost_its_partner(size_t index) const {
    if (!use(index).is_written || contains(test_.escaping_locations(), name(index))) return false;
    const bool decides = is_observed(index) || evidence_.flow->branched_on[index];
    if (!use(index).is_read || (use(index).is_updated && decides)) return has_sibling(index);
    return find([&](size_t other) {
             return std::has_single_bit(use(other).threads) &&
                    use(other).threads != use(index).threads &&
                    are_siblings(name(index), name(other));
           })
        .has_value();
  }

  void kept_to_one_thread(size_t index) {
    if (std::popcount(use(index).threads) > 1 || !named_.contains(name(index)) ||
        test_.locations[index].is_initialised || is_asked_about(index) ||
        (dummies_.contains(name(index)) && name(index).size() < 3))
      return;
    const std::string problem =
        (use(index).is_read ? "only one thread uses " : "nothing reads ") + name(index);
    if (const std::optional<size_t> meant = near(index)) {
      warn(index, problem, meant);
    } else if (const std::string reg = near_register(index); !reg.empty()) {
      warn(index, problem + "; did you mean the register " + reg + "?", std::nullopt);
    } else if (!test_.is_from_herd && !observed_.contains(name(index)) &&
               has_lost_its_partner(index)) {
      warn(index, problem + "; if that is meant, give it its first value", std::nullopt);
    }
  }

  void unlocks_without_lock(const Thread& thread) {
    std::set<std::string> taken;
    walk(thread.body, [&](const Expr& expr) {
      if (expr.access() && expr.access()->operation >= Operation::kLock &&
          !expr.is(Operation::kUnlock))
        taken.insert(named_location(expr.operands[0]));
    });
    walk(thread.body, [&](const Expr& expr) {
      if (!expr.is(Operation::kUnlock) || taken.contains("")) return;
      const Location* lock = test_.find_location(named_location(expr.operands[0]));
      if (lock != nullptr && lock->initial[0] == Value{} && taken.insert(lock->name).second)
        warnings_.push_back(
            {expr.where, fmt::format("this thread unlocks {}, but never locks it", lock->name)});
    });
  }

  const Evidence& evidence_;
  const Test& test_;
  std::vector<Warning>& warnings_;
  std::set<std::string> observed_, named_;
  std::set<std::string> dummies_;  // only pointed to by the initial state
  std::set<size_t> blamed_;
};

}  // namespace

void lint_locations(const Evidence& evidence, std::vector<Warning>& warnings) {
  LocationRules(evidence, warnings).run();
}

}  // namespace fenceline::lint
