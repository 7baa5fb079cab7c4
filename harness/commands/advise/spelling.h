// How to change an order or a fence in the style of the text around it. Each function gives ways to
// try, best first: only parsing the result tells whether one works there.
#pragma once

#include "commands/advise/edits.h"
#include "ir/test.h"

namespace fenceline {

class Spelling {
 public:
  explicit Spelling(const Test& test);

  // `failure` is for a cas. A raw fence is removed.
  [[nodiscard]] std::vector<Edits> reorder(const Expr& access, Order order, Order failure) const;
  [[nodiscard]] bool names_failure_order(const Expr& access) const;
  // Its name says what is meant, as rcu_dereference and clear_bit_unlock do, so it is never
  // weakened.
  [[nodiscard]] bool is_idiom(const Expr& access) const;
  [[nodiscard]] std::vector<Edits> fence_before(Position statement, Order order) const;
  // Makes the address of an access depend on a register.
  [[nodiscard]] std::vector<Edits> depend(const Expr& access, const std::string& reg) const;

 private:
  struct Span {
    size_t begin = 0;
    size_t end = 0;
  };
  struct Call {
    size_t begin = 0;
    std::string name;
    std::vector<Span> arguments{};
    size_t end = 0;     // after its bracket; 0 if there is no call here
    size_t orders = 0;  // how many of its last arguments are
  };

  [[nodiscard]] Call call_at(Position where) const;
  [[nodiscard]] std::string text_of(Span span) const;
  [[nodiscard]] Edit last_arguments(const Call& call, const std::string& orders) const;
  [[nodiscard]] std::vector<Edits> refence(const Call& call, Order order) const;
  [[nodiscard]] std::vector<Edits> reorder_kernels(const Call& call, Operation operation,
                                                   Order order) const;
  [[nodiscard]] std::string fence(Order order) const;
  [[nodiscard]] std::string c11_name(Order order) const;

  const Test& test_;
  const std::string& text_;
};

}  // namespace fenceline
