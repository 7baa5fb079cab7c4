// The statements of grammar.h.
#include <fmt/format.h>

#include <algorithm>

#include "base/limits.h"
#include "frontend/c/grammar.h"

namespace fenceline {

Block Grammar::statements() {
  std::vector<Labelled> parts(1);
  scopes_.emplace_back();
  while (!tokens_.at_end() && !tokens_.at("}")) {
    if (syntax_ != Syntax::kHerd || !tokens_.peek().is_name() || !tokens_.at(":", 1)) {
      statement(parts.back().block);
      continue;
    }
    const Token& label = tokens_.next();
    if (std::ranges::count(parts, label.text, &Labelled::label) > 0)
      throw Error(label.where, "there are two labels named " + label.text);
    if (std::ssize(parts) > limits::kNesting) throw Error(label.where, "there are too many labels");
    parts.push_back({label.text});
    tokens_.next();
  }
  scopes_.pop_back();
  Block block = replace_gotos(parts, new_flag());
  if (scopes_.empty() || scopes_.back().is_function) refuse_gotos(block);
  return block;
}

void Grammar::statement(Block& block, Expr* value) {
  const size_t before = block.size();
  const size_t in_use = hidden_in_use_.size();
  const size_t inlined_before = inlined_.size();
  const Token& first = tokens_.peek();
  const Tokens::Nested nested(tokens_);
  temporaries_ = kept_temporaries_;
  if (!declaration(block)) {
    any_statement(block, value);
    if (value == nullptr) hidden_in_use_.resize(in_use);
  }
  if (block.size() == before || first.text == "{" || first.is_inner) return;
  block[before].start = first.where;
  block[before].opens_call = inlined_.size() > inlined_before || first.is_macro;
}

void Grammar::any_statement(Block& block, Expr* value) {
  const Token& first = tokens_.peek();
  if (tokens_.accept(";") || tokens_.accept("\n") || jump(block)) return;
  if (tokens_.accept("{")) {
    for (Statement& inner : statements()) block.push_back(std::move(inner));
    tokens_.expect("}");
  } else if (tokens_.accept("if")) {
    if_statement(block);
  } else if (tokens_.accept("for")) {
    for_statement(block);
  } else if (tokens_.accept("while")) {
    Expr test = condition();
    if (tokens_.at("\n") && !tokens_.at("{", 1))
      tokens_.fail("the loop's body; {} is an empty one");
    add({Statement::Kind::kWhile, std::move(test), loop_body()}, block);
  } else if (tokens_.accept("do")) {
    do_statement(block);
  } else if (tokens_.accept("assert")) {
    add({Statement::Kind::kAssert, condition()}, block);
    block.back().expr.where = first.where;
    thread_.warns = thread_.warns || (is_in_function() && calls_.back().function->is_primitive);
    end_statement();
  } else if (tokens_.at("else")) {
    throw Error(first.where, "this else follows no if; put the if's statements in braces");
  } else if (contains({"switch", "goto", "case"}, first.text) && !tokens_.at("=", 1)) {
    throw Error(first.where, "there is no " + first.text + " here; use if, else and loops");
  } else {
    Expr expr = expression();
    if (value != nullptr && tokens_.at(";") && tokens_.at("}", 1)) {
      *value = std::move(expr);
    } else {
      add(for_effect(std::move(expr)), block);
    }
    end_statement();
  }
}

void Grammar::do_statement(Block& block) {
  Block inner = loop_body();
  tokens_.skip_newlines();
  tokens_.expect("while");
  Expr test = condition();
  end_statement();
  // A macro's do { } while (0) is only a pair of braces.
  if (syntax_ == Syntax::kHerd && constant_value(test) == 0 &&
      !has_jump(inner, Statement::Kind::kBreak) && !has_jump(inner, Statement::Kind::kContinue)) {
    block.insert(block.end(), inner.begin(), inner.end());
  } else {
    add({Statement::Kind::kDoWhile, std::move(test), std::move(inner)}, block);
  }
}

bool Grammar::jump(Block& block) {
  using enum Statement::Kind;
  const Token& word = tokens_.peek();
  if (syntax_ == Syntax::kHerd && tokens_.peek(1).is_name() && tokens_.accept("goto")) {
    block.push_back(make_goto(tokens_.next().text, word.where));
    end_statement();
    return true;
  }
  if (!tokens_.at("break") && !tokens_.at("continue") && !tokens_.at("return")) return false;
  const Statement::Kind kind =
      tokens_.at("return") ? kReturn : (tokens_.at("break") ? kBreak : kContinue);
  if (kind != kReturn && loops_ == 0) {
    throw Error(word.where, word.text + " is outside any loop; return ends the thread");
  }
  tokens_.next();
  if (kind == kReturn && is_in_function()) return_value(block);
  if (kind == kReturn && !tokens_.peek().follows_fold &&
      (tokens_.peek().is_name() || tokens_.peek().is_number()) && !tokens_.accept("0") &&
      !tokens_.accept("null") && !tokens_.at("else")) {
    throw Error(tokens_.peek().where,
                "a thread returns no value; put it in a register, then return");
  }
  block.push_back({kind, make_number(0, word.where)});
  end_statement();
  return true;
}

bool Grammar::declaration(Block& block) {
  if (!at_type(0)) return false;
  if (tokens_.at("<", 1)) {
    throw Error(tokens_.peek().where,
                "a location needs no declaration; just use it, and give any first value in init");
  }
  if (!tokens_.peek(1).is_name() && !tokens_.at("*", 1) && !tokens_.at("_atomic") &&
      !tokens_.at("typeof"))
    return false;
  std::optional<CType> type = this->type();
  if (!type) tokens_.fail("a type, such as int or auto");
  do {
    while (tokens_.accept("*")) ++type->stars;
    const Token& name = tokens_.expect_name("a variable's name");
    if (tokens_.at("["))
      throw Error(name.where, "a thread has no arrays of its own; use a location");
    if (type->is_struct())
      throw Error(name.where, "a thread has no structs of its own; declare it outside the threads");
    Expr reg = declare_register(name, *type);
    if (tokens_.accept("="))
      add({Statement::Kind::kExpression, assign(std::move(reg), argument())}, block);
    type->stars = 0;
  } while (tokens_.accept(","));
  end_statement();
  return true;
}

// A thread has one register of each name, as in herd, so that a condition can name any of them.
Expr Grammar::declare_register(const Token& name, const CType& type) {
  if (hides_names_ || name.is_inner)
    return scopes_.back().locals[name.text] = hidden_register(type, name.where);
  declare(name);
  const auto [known, is_new] = declarations_.registers.insert({name.text, type});
  if (!is_new &&
      (known->second.stored() != type.stored() || known->second.structure != type.structure ||
       known->second.is_bool != type.is_bool)) {
    throw Error(name.where, name.text + " is declared again with another type; rename one");
  }
  const auto has_it = [&](const Scope& scope) { return contains(scope.names, name.text); };
  if (std::any_of(scopes_.begin(), scopes_.end() - 1, has_it)) {
    test_.warn(name.where, fmt::format("in C this {0} would hide the outer {0}, but here they are "
                                       "one register; rename one",
                                       name.text));
  }
  scopes_.back().names.push_back(name.text);
  RegisterDeclaration& reg = thread_.registers[name.text];
  if (!reg.is_initialised) reg.where = name.where;
  if (!type.is_unknown || type.stars > 0) reg.type = type.stored();
  return make_register(name.text, name.where);
}

void Grammar::end_statement() {
  if (tokens_.accept(";") || tokens_.accept("\n") || tokens_.at("}") || tokens_.peek().follows_fold)
    return;
  tokens_.expect_end("; or the end of the statement");
}

Block Grammar::body() {
  tokens_.skip_newlines();
  Block block;
  statement(block);
  return block;
}

Block Grammar::loop_body() {
  ++loops_;
  Block block = body();
  --loops_;
  return block;
}

Expr Grammar::condition() {
  tokens_.expect("(");
  Expr test = expression();
  if (test.is<expr::Assign>() && constant_value(test.operands[0])) {
    throw Error(test.where, "this condition assigns; compare with ==");
  }
  tokens_.expect(")");
  return test;
}

void Grammar::if_statement(Block& block) {
  Statement branch{Statement::Kind::kIf, condition()};
  const Token& next = tokens_.peek();
  branch.body = body();
  tokens_.skip_newlines();
  if (tokens_.accept("else")) {
    branch.otherwise = body();
  } else if (next.text == ";" && tokens_.at("{")) {
    test_.warn(next.where, "this ; ends the if, so the block after it always runs; remove it");
  }
  add(std::move(branch), block);
}

void Grammar::for_statement(Block& block) {
  tokens_.expect("(");
  scopes_.emplace_back();
  statement(block);
  Statement loop{Statement::Kind::kWhile,
                 tokens_.at(";") ? make_number(1, tokens_.peek().where) : expression()};
  tokens_.expect(";");
  Block last;
  if (!tokens_.at(")")) add(for_effect(expression()), last);
  tokens_.expect(")");
  loop.body = loop_body();
  Block& end = has_jump(loop.body, Statement::Kind::kContinue) ? loop.otherwise : loop.body;
  if (&end == &loop.otherwise && last.size() > 1)
    throw Error(loop.expr.where, "with continue, a for loop's step cannot call a function here");
  end.insert(end.end(), last.begin(), last.end());
  add(std::move(loop), block);
  scopes_.pop_back();
}

Statement Grammar::for_effect(Expr expr) {
  // As a statement, r++ need not keep the old value.
  if (expr.is(Op::kComma) && expr.operands[0].is(Op::kComma)) {
    std::vector<Expr>& steps = expr.operands[0].operands;
    const bool keeps_old =
        steps[0].is<expr::Assign>() && steps[0].name() == expr.operands[1].name() &&
        steps[1].is<expr::Assign>() && !mentions(steps[1], steps[0].name()) &&
        steps[0].operands[0].is<expr::Register>() && thread_.registers.contains(steps[0].name()) &&
        thread_.registers[steps[0].name()].is_temporary;
    if (keeps_old) return {Statement::Kind::kExpression, std::move(steps[1])};
  }
  if (!has_effects(expr) && !expr.is<expr::Cast>()) {
    test_.warn(expr.where, expr.is(Op::kEq)
                               ? "this comparison does nothing; assign with =, or use assert"
                               : "this statement does nothing");
  }
  return {Statement::Kind::kExpression, std::move(expr)};
}

}  // namespace fenceline
