// Portable threads in herd's C, which has only if, while, assignment and a few binary operators.
#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <span>
#include <utility>

#include "commands/convert/c_calls.h"
#include "commands/convert/convert.h"

namespace fenceline {
namespace {

class CWriter {
 public:
  CWriter(Test& test, size_t index, Strings& warnings)
      : test_(test),
        index_(index),
        warnings_(warnings),
        variables_(test.threads[index].registers) {}

  std::string function() {
    for (const auto& [name, reg] : variables_) {
      if (reg.initial.is_address()) parameters_.insert(reg.initial.location);
    }
    walk(test_.threads[index_].body, [&](const Expr& expr) {
      if (expr.is<expr::Register>() || sets_register(expr)) variables_[expr.name()];
    });
    block(test_.threads[index_].body);
    Strings parameters;
    for (const std::string& name : parameters_) {
      parameters.push_back(c_type(test_.find_location(name)->type, test_) + " *" + name);
    }
    std::string text = fmt::format("P{}({}) {{\n", index_, join(parameters, ", "));
    for (const auto& [name, reg] : variables_) {
      text += fmt::format("  {} {} = {};\n", c_type(reg.type.value_or(Type{}), test_), name,
                          spell(reg.initial));
    }
    return text + body_ + "}\n";
  }

 private:
  void line(const std::string& text) { body_ += std::string(2 * depth_, ' ') + text + "\n"; }

  // herd takes no empty braces.
  template <typename Write>
  void braced(const std::string& head, const Write& write) {
    line(head + " {");
    ++depth_;
    const size_t before = body_.size();
    write();
    if (body_.size() == before) line(temporary() + " = 0;");
    --depth_;
    line("}");
  }

  // herd has no jumps. A variable says which is under way, and what follows one is skipped.
  static bool jumps(const Statement& statement) {
    using enum Statement::Kind;
    const Block alone = {statement};
    return has_jump(alone, kBreak) || has_jump(alone, kContinue) || has_jump(alone, kReturn);
  }
  std::string jump_is(Statement::Kind kind) {
    if (jump_.empty()) jump_ = temporary();
    return fmt::format("if ({} == {})", jump_, static_cast<int>(kind));
  }
  std::string no_jump() { return jump_is(Statement::Kind::kExpression); }

  void block(std::span<const Statement> statements) {
    for (size_t i = 0; i < statements.size(); ++i) {
      statement(statements[i]);
      if (i + 1 == statements.size() || !jumps(statements[i])) continue;
      braced(no_jump(), [&] { block(statements.subspan(i + 1)); });
      return;
    }
  }

  void statement(const Statement& statement) {
    if (statement.kind == Statement::Kind::kExpression) {
      value(statement.expr);
    } else if (statement.kind == Statement::Kind::kIf) {
      braced("if (" + value(statement.expr) + ")", [&] { block(statement.body); });
      if (!statement.otherwise.empty()) braced("else", [&] { block(statement.otherwise); });
    } else if (statement.kind == Statement::Kind::kAssert) {
      line("assert(" + value(statement.expr) + ");");
    } else if (statement.is_loop()) {
      loop(statement);
    } else {
      no_jump();
      set(jump_, std::to_string(static_cast<int>(statement.kind)));
    }
  }

  void loop(const Statement& statement) {
    const Block& body = statement.body;
    const std::string again = temporary();
    const auto end_jump = [&](Statement::Kind kind) {
      if (has_jump(body, kind)) braced(jump_is(kind), [&] { set(jump_, "0"); });
    };
    const auto go_round = [&] {
      block(statement.otherwise);
      set(again, value(statement.expr));
    };
    set(again, statement.kind == Statement::Kind::kWhile ? value(statement.expr) : "1");
    braced("while (" + again + ")", [&] {
      block(body);
      if (std::ranges::none_of(body, jumps)) return go_round();
      end_jump(Statement::Kind::kContinue);
      set(again, "0");
      braced(no_jump(), go_round);
    });
    end_jump(Statement::Kind::kBreak);
  }

  std::string temporary(Type type = {}) {
    std::string name;
    do {
      name = fmt::format("t{}", temporaries_++);
    } while (variables_.contains(name) || test_.find_location(name) != nullptr);
    variables_[name].type = type;
    return name;
  }

  std::string set(const std::string& variable, const std::string& text) {
    line(variable + " = " + text + ";");
    return variable;
  }

  // Writes the statements that have effects, and returns an expression that has none.
  std::string value(const Expr& expr) {
    if (const auto number = constant_value(expr)) return std::to_string(*number);
    if (expr.is<expr::Address>()) parameters_.insert(expr.name());
    if (expr.is<expr::Address>() || expr.is<expr::Register>()) return expr.name();
    if (expr.is<expr::Element>()) return element(expr);
    if (expr.is<Op>()) return binary(expr);
    if (expr.is<expr::Narrow>()) return narrow(expr);
    if (expr.access()) return access(expr, "");
    const Expr& first = expr.operands[0];
    if (expr.is(expr::Unary::kNot)) return "(" + integer(first) + " == 0)";
    if (expr.is(expr::Unary::kNegate)) return "(0 - " + integer(first) + ")";
    if (expr.is<expr::Unary>()) return "(" + integer(first) + " ^ -1)";
    if (expr.is<expr::Assign>())
      return first.access() && !first.is_weak_cas() ? access(first, expr.name())
                                                    : set(expr.name(), value(first));
    if (expr.is<expr::Spin>()) {
      loop({Statement::Kind::kWhile, first});
      return "0";
    }
    std::string result = temporary();
    braced("if (" + value(first) + ")", [&] { set(result, value(expr.operands[1])); });
    braced("else", [&] { set(result, value(expr.operands[2])); });
    return result;
  }

  // C's arithmetic is on 64 bits only for a long. An address, a truth value and a narrower or
  // unsigned variable go through one.
  std::string integer(const Expr& expr) {
    const bool is_pointer = expr.is<expr::Address>() || expr.is<expr::Element>();
    const bool is_truth = (expr.is_truth_value() || expr.is(Op::kComma)) && !constant_value(expr);
    const std::string text = value(expr);
    const bool is_other_type =
        variables_.contains(text) && variables_[text].type.value_or(Type{}) != Type{};
    return is_pointer || is_truth || is_other_type ? set(temporary(), text) : text;
  }

  std::string narrow(const Expr& expr) {
    const std::string whole = integer(expr.operands[0]);
    const std::string narrow = set(temporary(expr.get<expr::Narrow>().type), whole);
    return set(temporary(), narrow);
  }

  std::string element(const Expr& expr) {
    // C scales the index of a location's name. Any other base is a long, and counts in bytes.
    const bool is_named = expr.operands[0].is<expr::Address>();
    const std::string base = is_named ? value(expr.operands[0]) : integer(expr.operands[0]);
    const std::string index = integer(expr.operands[1]);
    if (is_named) return fmt::format("({} + {})", base, index);
    return fmt::format("({} + ({} * {}))", base, index, expr.get<expr::Element>().type.bytes);
  }

  std::string binary(const Expr& expr) {
    const Op op = expr.get<Op>();
    if (op == Op::kComma) {
      value(expr.operands[0]);
      return value(expr.operands[1]);
    }
    const std::string left = integer(expr.operands[0]);
    if ((is_logical(op)) && has_effects(expr.operands[1])) {
      std::string result = set(temporary(), "(" + left + " != 0)");
      braced(fmt::format("if ({} {} 0)", result, op == Op::kLogicalAnd ? "!=" : "=="),
             [&] { set(result, "(" + value(expr.operands[1]) + " != 0)"); });
      return result;
    }
    const std::string right = integer(expr.operands[1]);
    if (is_logical(op)) return fmt::format("(({} != 0) {} ({} != 0))", left, name_of(op)[0], right);
    if (op == Op::kRem) return fmt::format("({0} - (({0} / {1}) * {1}))", left, right);
    if (op != Op::kShl && op != Op::kSar)
      return fmt::format("({} {} {})", left, name_of(op), right);
    const int64_t count = constant_value(expr.operands[1]).value_or(-1);
    if (count < 0 || count > 62) {
      throw Error(expr.where, "herd's C can shift only by a constant below 63; give --arch");
    }
    const int64_t power = int64_t{1} << count;
    if (op == Op::kShl) return fmt::format("({} * {})", left, power);
    return fmt::format("(({} & {}) / {})", left, -power, power);
  }

  std::string access(const Expr& expr, std::string result) {
    const auto& access = expr.get<expr::Access>();
    Strings arguments;
    for (const Expr& operand : expr.operands) arguments.push_back(value(operand));
    if (result.empty() && gives_value(access.operation) && access.order != Order::kNoReturn)
      result = temporary();
    if (access.order == Order::kPlain) {
      if (result.empty()) set("*" + arguments[0], arguments[1]);
      return result.empty() ? "0" : set(result, "*" + arguments[0]);
    }
    // The kernel's atomic_add_unless has this inside, and no name for it.
    if (test_.linux_kernel && access.order != Order::kBeforeUnless)
      return call(result, linux_call_text(expr, arguments));
    if (is_only_the_kernels(access.operation, access.order))
      throw Error(expr.where, "C11 has nothing like this; add linux: true");
    if (access.operation >= Operation::kLock) return lock(expr, arguments[0], result);
    const bool is_fenced = access.order == Order::kOrdered && access.operation != Operation::kFence;
    if (is_fenced) line("atomic_thread_fence(memory_order_seq_cst);");
    if (access.operation == Operation::kCas) {
      const std::string found =
          compare_exchange(expr, arguments, expr.is_weak_cas() ? result : temporary());
      if (!expr.is_weak_cas() || sets_register(expr))
        set(expr.is_weak_cas() ? expr.name() : result, found);
    } else {
      result = call(result, c11_call_text(expr, arguments, warnings_));
    }
    if (is_fenced || access.order == Order::kThenFence)
      line("atomic_thread_fence(memory_order_seq_cst);");
    return result;
  }

  std::string call(const std::string& result, const std::string& text) {
    if (!result.empty()) return set(result, text);
    line(text + ";");
    return "0";
  }

  // herd wants the expected value in memory, so each thread gets a location of its own for it.
  std::string compare_exchange(const Expr& expr, Strings arguments, const std::string& wrote) {
    const Type type = expr.access()->type;
    const std::string cell = fmt::format("expected{}_{}", index_, type.name());
    test_.declare(cell, expr.where).type = type;
    parameters_.insert(cell);
    set("*" + cell, std::exchange(arguments[1], cell));
    set(wrote, c11_call_text(expr, arguments, warnings_));
    return "*" + cell;
  }

  // herd's C11 models know nothing of locks, so these are written as they are built.
  std::string lock(Expr expr, const std::string& address, const std::string& result) {
    auto& access = expr.get<expr::Access>();
    const Operation operation = access.operation;
    if (operation == Operation::kUnlock) {
      return call("", fmt::format("atomic_store_explicit({}, 0, memory_order_release)", address));
    }
    access.operation = Operation::kCas;
    access.order = Order::kAcquire;
    const std::string held = temporary();
    const auto attempt = [&] {
      set(held, compare_exchange(expr, {address, "0", "1"}, temporary()));
    };
    attempt();
    if (operation == Operation::kTryLock) return set(result, "(" + held + " == 0)");
    braced("while (" + held + ")", attempt);
    return "0";
  }

  Test& test_;
  size_t index_;
  Strings& warnings_;
  std::map<std::string, RegisterDeclaration> variables_;
  std::set<std::string> parameters_;
  std::string body_;
  std::string jump_;  // the variable, once it is needed
  size_t depth_ = 1;
  int temporaries_ = 0;
};

}  // namespace

std::string c_functions(Test& test, Strings& warnings) {
  std::string text;
  for (size_t index = 0; index < test.threads.size(); ++index) {
    text += "\n" + CWriter(test, index, warnings).function();
  }
  return text + "\n";
}

}  // namespace fenceline
