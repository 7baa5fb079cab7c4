// C's statements and integer expressions. The portable language and herd's C dialect share them,
// and differ in what names and calls mean.
#pragma once

#include "frontend/c/c_types.h"
#include "frontend/common/values.h"
#include "frontend/text/tokens.h"
#include "ir/test.h"

namespace fenceline {

class Grammar {
 public:
  Grammar(Tokens& tokens, Test& test, Thread& thread, Syntax syntax)
      : tokens_(tokens), test_(test), thread_(thread), syntax_(syntax) {}
  Grammar(const Grammar&) = delete;
  Grammar& operator=(const Grammar&) = delete;
  virtual ~Grammar() = default;

  // Up to a closing brace or the end.
  Block statements();
  Declarations& declarations() { return declarations_; }

 protected:
  // An operand that starts with a name, & or *.
  virtual Expr operand() = 0;
  // What may follow an operand in brackets.
  virtual Expr postfix(Expr value) { return value; }
  // `target` = `value`
  virtual Expr assign(Expr target, Expr value) = 0;
  // Called for each variable that a declaration names.
  virtual void declare(const Token& /*name*/) {}

  Expr expression();
  // An expression without a comma at its top.
  Expr argument();
  Expr unary();
  // Takes "[e]" after an address, if it is there.
  Expr subscript(Expr address);
  // true, nullptr, INT_MAX and the like.
  static std::optional<Expr> named_constant(const Token& name);
  // A register that is free until the statement ends.
  Expr temporary(Position where);

  Tokens& tokens() { return tokens_; }
  Test& test() { return test_; }
  Thread& thread() { return thread_; }

 private:
  void statement(Block& block);
  void any_statement(Block& block);
  bool jump(Block& block);
  bool declaration(Block& block);
  void declare_register(const Token& name, const CType& type);
  void end_statement();
  Block body();
  Block loop_body();
  Expr condition();
  void if_statement(Block& block);
  void for_statement(Block& block);
  Statement for_effect(Expr expr);

  [[nodiscard]] bool at_type(size_t ahead) const;
  Expr choice();
  Expr binary(int lowest);
  Expr number(bool negated);
  Expr step(const Expr& target, const Token& op, bool gives_old_value);

  Tokens& tokens_;
  Test& test_;
  Thread& thread_;
  Syntax syntax_;
  Declarations declarations_;
  std::vector<Strings> scopes_;  // the variables of each block that is open
  int loops_ = 0;
  int temporaries_ = 0;
};

}  // namespace fenceline
