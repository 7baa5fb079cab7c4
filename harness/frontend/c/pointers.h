// Which locations each pointer in a portable test may point to.
#pragma once

#include <map>
#include <set>
#include <string>

#include "ir/test.h"

namespace fenceline {

// It follows assignments, loads and stores in any order, and so may say too much but never too
// little.
class Pointers {
 public:
  using Targets = std::set<std::string>;

  explicit Pointers(const Test& test);

  [[nodiscard]] Targets of(int thread, const Expr& expr) const;
  [[nodiscard]] bool is_in_register(int thread, const std::string& name) const;
  [[nodiscard]] bool is_in_location(const std::string& name) const;

 private:
  using Holder = std::pair<int, std::string>;  // a thread's register, or a location

  [[nodiscard]] Targets held_by(const Holder& holder) const;
  [[nodiscard]] Targets read_by(int thread, const Expr& access) const;
  void follow(int thread, const Expr& expr);
  void add(const Holder& holder, const Targets& targets);

  std::map<Holder, Targets> held_;
  bool has_grown_ = true;
};

}  // namespace fenceline
