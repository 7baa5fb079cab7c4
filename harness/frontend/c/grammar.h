// C's statements and integer expressions. The portable language and herd's C dialect share them,
// and differ in what names and calls mean.
#pragma once

#include "frontend/c/c_types.h"
#include "frontend/c/jumps.h"
#include "frontend/common/values.h"
#include "frontend/text/tokens.h"
#include "ir/test.h"

namespace fenceline {

// One that a test defines, or a primitive that is written in C. It is parsed again at each call.
struct Function {
  std::string name;
  CType result;
  std::vector<std::pair<std::string, CType>> parameters{};
  std::vector<Token> body{};  // with its braces
  bool is_primitive = false;

  [[nodiscard]] bool gives_value() const { return result.stars > 0 || !result.is_unknown; }
};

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
  [[nodiscard]] virtual bool starts_type(const Token& token) const { return starts_c_type(token); }
  virtual std::optional<CType> type() { return parse_c_type(tokens_); }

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

  // A call, whose statements go before the one that is being parsed. With `keeps_names`, the
  // function's variables are the thread's own.
  Expr inlined(const Function& function, const std::vector<Expr>& arguments, Position where,
               bool keeps_names = false);
  // What a variable of the function at hand stands for; nothing for any other name.
  [[nodiscard]] const Expr* local(const std::string& name) const;
  [[nodiscard]] bool is_in_function() const { return !calls_.empty(); }
  [[nodiscard]] bool hides_names() const { return hides_names_; }
  // Adds the statement, after those of the functions that it calls.
  void add(Statement statement, Block& block);
  // The same code, with no `return`.
  Block without_returns(Block block);

  Tokens& tokens() { return tokens_; }
  Test& test() { return test_; }
  Thread& thread() { return thread_; }

 private:
  struct Scope {
    Strings names{};
    std::map<std::string, Expr> locals{};  // of a function or a statement expression
    bool is_function = false;              // so it hides those around it
  };
  struct OpenCall {
    const Function* function = nullptr;
    std::optional<Expr> result{};
  };

  // What to go back to after a function or a statement expression.
  struct Outer {
    bool hides_names = false;
    int kept_temporaries = 0;
    int most_temporaries = 0;
    size_t hidden_uses = 0;
  };

  // With `value`, an expression that ends a statement expression goes there.
  void statement(Block& block, Expr* value = nullptr);
  void any_statement(Block& block, Expr* value);
  bool jump(Block& block);
  NewFlag new_flag();
  bool declaration(Block& block);
  Expr declare_register(const Token& name, const CType& type);
  void return_value(Block& block);
  void do_statement(Block& block);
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

  Outer enter(bool hides_names);
  void leave(const Outer& outer);
  Expr statement_expression();
  Expr keep_inlined(Block statements, Expr value, Position where);
  // A register that is free again after the statement at hand.
  Expr hidden_register(const CType& type, Position where);
  Expr bind(const Function& function, size_t index, const std::vector<Expr>& arguments,
            Block& block);
  Expr hoisted(Expr expr, Block& block);
  Expr hoisted_branches(Expr expr, Block& block);

  Tokens& tokens_;
  Test& test_;
  Thread& thread_;
  Syntax syntax_;
  Declarations declarations_;
  std::vector<Scope> scopes_;  // of each block that is open
  int loops_ = 0;
  int temporaries_ = 0;
  int kept_temporaries_ = 0;  // by the statement whose call is being parsed
  int most_temporaries_ = 0;  // within that call
  bool hides_names_ = false;
  std::vector<OpenCall> calls_;
  std::vector<Block> inlined_;  // by expr::Inlined's index
  size_t inlined_tokens_ = 0;
  Strings hidden_, hidden_in_use_;
  Strings hidden_ever_used_;  // with a name for each time that one was given out
};

}  // namespace fenceline
