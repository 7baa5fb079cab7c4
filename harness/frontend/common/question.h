// Conditions, filters and lists of what to observe.
#pragma once

#include "frontend/common/values.h"
#include "frontend/text/tokens.h"
#include "ir/test.h"

namespace fenceline {

// Builds the question of a test whose threads and locations are complete.
class QuestionParser {
 public:
  // `register_type` is the type of a register that declares none.
  QuestionParser(Test& test, Syntax syntax, Type register_type = {})
      : test_(test), syntax_(syntax), register_type_(register_type) {}

  // Goes on from the test's question, so that what it observes and filters stays.
  void resume();
  void condition(Tokens& tokens, Quantifier quantifier);
  void filter(Tokens& tokens);
  // One register or location; a whole array stands for its elements.
  void observe(Tokens& tokens);
  // Every register that a portable thread sets.
  void observe_registers();
  // Those, and every location.
  void observe_everything();
  // Stores the question in the test. Without a condition, its asserts make one.
  void finish();

 private:
  Formula implication(Tokens& tokens);
  Formula chain(Tokens& tokens, Formula::Kind kind);
  Formula negation(Tokens& tokens);
  Formula comparison(Tokens& tokens);
  Formula array_comparison(Tokens& tokens, Observable array);
  Formula bound(Tokens& tokens, const Observable& item);
  Formula equals(Tokens& tokens, const Observable& item);
  void check_register(Observable& item);
  void check_location(Observable& item);
  // Of an array or a vector register; else 0.
  [[nodiscard]] int length_of(const Observable& item) const;
  void add_assertions();
  void record_elements(Observable item);
  int record(Observable item);

  Test& test_;
  Syntax syntax_;
  Type register_type_;
  Question question_;
  std::vector<bool> shown_;
  bool in_filter_ = false;
};

// Makes the test ask whether that outcome exists. It is a condition, or a state as that is printed.
void ask_for_outcome(const std::string& outcome, Test& test);

}  // namespace fenceline
