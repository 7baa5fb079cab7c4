// Portable threads in herd's C, which has only if, while, assignment and a few binary operators.
#include <fmt/format.h>

#include <set>

#include "convert/c_calls.h"
#include "convert/convert.h"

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
      if (expr.kind == Expr::Kind::kRegister || expr.kind == Expr::Kind::kAssign)
        variables_[expr.name];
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

  void block(const Block& statements) {
    for (const Statement& each : statements) statement(each);
  }

  void statement(const Statement& statement) {
    if (statement.kind == Statement::Kind::kExpression) {
      value(statement.expr);
    } else if (statement.kind == Statement::Kind::kIf) {
      braced("if (" + value(statement.expr) + ")", [&] { block(statement.body); });
      if (!statement.otherwise.empty()) braced("else", [&] { block(statement.otherwise); });
    } else {
      const std::string again = temporary();
      const bool tests_first = statement.kind == Statement::Kind::kWhile;
      set(again, tests_first ? value(statement.expr) : "1");
      braced("while (" + again + ")", [&] {
        block(statement.body);
        set(again, value(statement.expr));
      });
    }
  }

  std::string temporary() {
    std::string name;
    do {
      name = fmt::format("t{}", temporaries_++);
    } while (variables_.contains(name) || test_.find_location(name) != nullptr);
    variables_[name];
    return name;
  }

  std::string set(const std::string& variable, const std::string& text) {
    line(variable + " = " + text + ";");
    return variable;
  }

  // Writes the statements that have effects, and returns an expression that has none.
  std::string value(const Expr& expr) {
    if (const auto number = constant_value(expr)) return std::to_string(*number);
    switch (expr.kind) {
      case Expr::Kind::kRegister:
        return expr.name;
      case Expr::Kind::kAddress:
        parameters_.insert(expr.name);
        return expr.name;
      case Expr::Kind::kElement:
        return element(expr);
      case Expr::Kind::kUnary:
        return fmt::format(fmt::runtime(expr.name == "!"   ? "({} == 0)"
                                        : expr.name == "-" ? "(0 - {})"
                                                           : "({} ^ -1)"),
                           integer(expr.operands[0]));
      case Expr::Kind::kBinary:
        return binary(expr);
      case Expr::Kind::kChoice: {
        std::string result = temporary();
        braced("if (" + value(expr.operands[0]) + ")",
               [&] { set(result, value(expr.operands[1])); });
        braced("else", [&] { set(result, value(expr.operands[2])); });
        return result;
      }
      case Expr::Kind::kAssign:
        if (expr.operands[0].kind == Expr::Kind::kAccess)
          return access(expr.operands[0], expr.name);
        return set(expr.name, value(expr.operands[0]));
      default:
        return access(expr, "");
    }
  }

  // Arithmetic on an address counts in bytes, so it goes through an integer variable.
  std::string integer(const Expr& expr) {
    const bool is_pointer = expr.kind == Expr::Kind::kAddress || expr.kind == Expr::Kind::kElement;
    const std::string text = value(expr);
    return is_pointer ? set(temporary(), text) : text;
  }

  std::string element(const Expr& expr) {
    const std::string base = value(expr.operands[0]);
    const std::string index = value(expr.operands[1]);
    if (expr.operands[0].kind == Expr::Kind::kAddress) return fmt::format("({} + {})", base, index);
    return fmt::format("({} + ({} * {}))", base, index, expr.type.bytes);
  }

  std::string binary(const Expr& expr) {
    const std::string& op = expr.name;
    const std::string left = integer(expr.operands[0]);
    if (op == ",") return value(expr.operands[1]);
    if ((op == "&&" || op == "||") && has_effects(expr.operands[1])) {
      std::string result = set(temporary(), "(" + left + " != 0)");
      braced(fmt::format("if ({} {} 0)", result, op == "&&" ? "!=" : "=="),
             [&] { set(result, "(" + value(expr.operands[1]) + " != 0)"); });
      return result;
    }
    const std::string right = integer(expr.operands[1]);
    if (op == "&&" || op == "||")
      return fmt::format("(({} != 0) {} ({} != 0))", left, op[0], right);
    if (op == "%") return fmt::format("({0} - (({0} / {1}) * {1}))", left, right);
    if (op != "<<" && op != ">>") return fmt::format("({} {} {})", left, op, right);
    const int64_t count = constant_value(expr.operands[1]).value_or(-1);
    if (count < 0 || count > 62) {
      throw Error(expr.where, "herd's C can shift only by a constant below 63; give --arch");
    }
    const int64_t power = int64_t{1} << count;
    if (op == "<<") return fmt::format("({} * {})", left, power);
    return fmt::format("(({} & {}) / {})", left, -power, power);
  }

  std::string access(const Expr& expr, std::string result) {
    Strings arguments;
    for (const Expr& operand : expr.operands) arguments.push_back(value(operand));
    if (result.empty() && gives_value(expr.operation)) result = temporary();
    if (expr.order == Order::kPlain) {
      if (result.empty()) set("*" + arguments[0], arguments[1]);
      return result.empty() ? "0" : set(result, "*" + arguments[0]);
    }
    if (test_.linux_kernel) return call(result, linux_call_text(expr, arguments));
    if (expr.operation >= Operation::kLock) return lock(expr, arguments[0], result);
    const bool is_fenced = expr.order == Order::kOrdered && expr.operation != Operation::kFence;
    if (is_fenced) line("atomic_thread_fence(memory_order_seq_cst);");
    if (expr.operation == Operation::kCas) {
      set(result, compare_exchange(expr, arguments));
    } else {
      result = call(result, c11_call_text(expr, arguments, warnings_));
    }
    if (is_fenced) line("atomic_thread_fence(memory_order_seq_cst);");
    return result;
  }

  std::string call(const std::string& result, const std::string& text) {
    if (!result.empty()) return set(result, text);
    line(text + ";");
    return "0";
  }

  // herd wants the expected value in memory, so each thread gets a location of its own for it.
  std::string compare_exchange(const Expr& expr, Strings arguments) {
    const std::string cell = fmt::format("expected{}_{}", index_, expr.type.name());
    test_.declare(cell, expr.where).type = expr.type;
    parameters_.insert(cell);
    set("*" + cell, std::exchange(arguments[1], cell));
    set(temporary(), c11_call_text(expr, arguments, warnings_));
    return "*" + cell;
  }

  // herd's C11 models know nothing of locks, so these are written as they are built.
  std::string lock(Expr expr, const std::string& address, const std::string& result) {
    const Operation operation = expr.operation;
    if (operation == Operation::kUnlock) {
      return call("", fmt::format("atomic_store_explicit({}, 0, memory_order_release)", address));
    }
    expr.operation = Operation::kCas;
    expr.order = Order::kAcquire;
    const std::string held = temporary();
    const auto attempt = [&] { set(held, compare_exchange(expr, {address, "0", "1"})); };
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
