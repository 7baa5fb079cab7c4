// C's statements and integer expressions. The portable language and herd's C dialect share them,
// and differ in what names and calls mean.
#pragma once

#include "parse/tokens.h"
#include "test/program.h"

namespace fenceline {

class Grammar {
 public:
  explicit Grammar(Tokens& tokens) : tokens_(tokens) {}
  Grammar(const Grammar&) = delete;
  Grammar& operator=(const Grammar&) = delete;
  virtual ~Grammar() = default;

  // Up to a closing brace or the end.
  Block statements();

 protected:
  // An operand that starts with a name, & or *.
  virtual Expr operand() = 0;
  // `target` = `value`
  virtual Expr assign(Expr target, Expr value);
  // Parses a declaration, if one comes next.
  virtual bool declaration(Block& /*block*/) { return false; }
  // Skips a cast, if one comes next.
  virtual bool cast() { return false; }

  Expr expression();
  // An expression without a comma at its top.
  Expr argument();
  Expr unary();
  // Takes "[e]" after an address, if it is there.
  Expr subscript(Expr address);
  void end_statement();
  Tokens& tokens() { return tokens_; }

 private:
  void statement(Block& block);
  Block body();
  Expr condition();
  void if_statement(Block& block);
  void for_statement(Block& block);
  Expr choice();
  Expr binary(int lowest);
  Expr number(bool negated);
  Expr step(Expr target, const Token& op, bool gives_old_value);

  Tokens& tokens_;
};

}  // namespace fenceline
