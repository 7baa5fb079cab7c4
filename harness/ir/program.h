// The syntax tree of a portable thread.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/error.h"
#include "base/one_of.h"
#include "ir/op.h"
#include "ir/operation.h"
#include "ir/state.h"

namespace fenceline {

// The kinds of expression. Each has its operands in the Expr.
namespace expr {

struct Number {
  int64_t value = 0;
  Type type{};  // of the literal
};
struct Register {
  std::string name;
};
struct Address {
  std::string location;
};
// The address of element operands[1] of the array at operands[0].
struct Element {
  Type type{};
  bool is_narrow_member = false;  // of a struct, and so it holds no address
};
// kAddressOf is only for the register that a compare-exchange writes back to.
enum class Unary { kNegate, kNot, kComplement, kAddressOf };
// operands[0] ? operands[1] : operands[2]
struct Choice {};
// Of operands[0].
struct Assign {
  std::string reg;
};
// The operands are the address, unless it is a fence, and then the values.
struct Access {
  Operation operation = Operation::kLoad;
  Order order = Order::kRaw;
  Order failure_order = Order::kRaw;  // of a cas
  Type type{};                        // of the memory
  // A weak cas may fail for no reason. Its value is 1 if it wrote and else 0, and what it found
  // goes to the register `found`, if there is one.
  bool is_weak = false;
  std::string found{};
  bool is_meant_plain = false;  // so it gets no warning, even if it is to an atomic
  bool is_of_bit = false;       // an update of one bit, of whose value only that bit is used
};
// operands[0], as a location of that type would hold it.
struct Narrow {
  Type type{};
};
// Evaluates operands[0] until it is 0.
struct Spin {};
// Only while parsing; see typing.h. With neither field, it is of an access to its location's type.
struct Cast {
  std::optional<size_t> declared{};  // the index of its type among the thread's casts
  std::string like{};                // the register whose type it takes
};
// Only while parsing: statements that run first, such as a function's. The value is operands[0].
struct Inlined {
  size_t index = 0;
};

}  // namespace expr

// A binary operator is just its Op.
struct Expr : OneOf<expr::Number, expr::Register, expr::Address, expr::Element, expr::Unary, Op,
                    expr::Choice, expr::Assign, expr::Access, expr::Narrow, expr::Spin, expr::Cast,
                    expr::Inlined> {
  Position where{};
  std::vector<Expr> operands{};

  using OneOf::is;
  [[nodiscard]] bool is(Op op) const { return is_any_of({op}); }
  [[nodiscard]] bool is_any_of(std::initializer_list<Op> ops) const;
  [[nodiscard]] bool is(expr::Unary op) const {
    return is<expr::Unary>() && get<expr::Unary>() == op;
  }
  [[nodiscard]] bool is(Operation operation) const {
    return access() && access()->operation == operation;
  }
  [[nodiscard]] bool is(Order order) const { return access() && access()->order == order; }
  [[nodiscard]] bool is_weak_cas() const { return access() && access()->is_weak; }
  // A comparison, or one of ! && ||.
  [[nodiscard]] bool is_truth_value() const;
  [[nodiscard]] const expr::Access* access() const { return as<expr::Access>(); }
  // The register that it reads or sets, or the location whose address it is; else "".
  [[nodiscard]] const std::string& name() const;
};

struct Statement {
  enum class Kind { kExpression, kIf, kWhile, kDoWhile, kAssert, kBreak, kContinue, kReturn };

  Kind kind = Kind::kExpression;
  Expr expr;  // or the condition; of a jump, just its place
  std::vector<Statement> body{};
  std::vector<Statement> otherwise{};  // after `else`; or a for loop's step, if `continue` needs it
  Position start{};                    // of its text; none if that began with the statement before
  bool opens_call = false;             // that text calls a function, whose statements follow

  [[nodiscard]] bool is_loop() const { return kind == Kind::kWhile || kind == Kind::kDoWhile; }
};

using Block = std::vector<Statement>;

Expr make_number(int64_t number, Position where = {}, Type type = {});
Expr make_register(std::string name, Position where);
Expr make_address(std::string name, Position where);
Expr make_unary(expr::Unary op, Expr operand, Position where);
Expr make_binary(Op op, Expr left, Expr right);
Expr make_assign(std::string name, Expr value, Position where);
Expr make_choice(Expr condition, Expr yes, Expr no);
Expr make_element(Expr base, Expr index, Type type = {});
Expr make_narrow(Expr value, Type type);
Expr make_spin(Expr again);
Expr make_access(Operation operation, Order order, std::vector<Expr> operands, Position where);

// Calls `visit` on every expression, parents first and in the order written.
template <typename E, typename Visit>
requires std::same_as<std::remove_const_t<E>, Expr>
void walk(E& expr, const Visit& visit) {
  visit(expr);
  for (E& operand : expr.operands) walk(operand, visit);
}

template <typename B, typename Visit>
requires std::same_as<std::remove_const_t<B>, Block>
void walk(B& block, const Visit& visit) {
  for (auto& statement : block) {
    walk(statement.expr, visit);
    walk(statement.body, visit);
    walk(statement.otherwise, visit);
  }
}

// Calls `visit` on every statement, in the order written.
template <typename Visit>
void for_each_statement(const Block& block, const Visit& visit) {
  for (const Statement& statement : block) {
    visit(statement);
    for_each_statement(statement.body, visit);
    for_each_statement(statement.otherwise, visit);
  }
}

// r0, r1, ...
bool is_portable_register(std::string_view name);

// Whether the block has a `break` or `continue` for the loop around it, or a `return`.
bool has_jump(const Block& block, Statement::Kind kind);

// Whether `expr` itself, rather than an operand, sets the register `expr.name()`.
bool sets_register(const Expr& expr);

// Whether `expr` reads or sets the register.
bool mentions(const Expr& expr, const std::string& name);

// Whether evaluating `expr` can do more than give a value: access, assign or divide by zero.
bool has_effects(const Expr& expr);

// The location that an address expression names outright, as x and x[e] do; else "".
std::string named_location(const Expr& address);

// The value of an expression made of numbers alone.
std::optional<int64_t> constant_value(const Expr& expr);

}  // namespace fenceline
