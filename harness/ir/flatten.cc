// From a thread's syntax tree to steps.
#include <bit>

#include "ir/steps.h"

namespace fenceline {
namespace {

Operand literal(int64_t number) { return {.constant = {number}}; }

class Flattener {
 public:
  Routine run(const Thread& thread) {
    for (const auto& [name, declaration] : thread.registers) routine_.register_named(name);
    ends_at_failed_assert_ = thread.ends_at_failed_assert;
    block(thread.body);
    place_if_used(end_);
    return std::move(routine_);
  }

 private:
  static constexpr int kAnywhere = -1;

  // A label is made only when something jumps to it.
  using LazyLabel = std::optional<int>;
  struct Loop {
    LazyLabel end, next;
  };

  void block(const Block& statements) {
    for (const Statement& each : statements) {
      temporaries_in_use_ = 0;
      where_ = each.expr.where;
      statement(each);
    }
  }

  void statement(const Statement& statement) {
    switch (statement.kind) {
      case Statement::Kind::kExpression:
        evaluate(statement.expr);
        return;
      case Statement::Kind::kIf:
        return if_statement(statement);
      case Statement::Kind::kAssert:
        return assertion(statement.expr);
      case Statement::Kind::kBreak:
        return jump(use(loops_.back().end));
      case Statement::Kind::kContinue:
        return jump(use(loops_.back().next));
      case Statement::Kind::kReturn:
        return jump(use(end_));
      default:
        return loop(statement);
    }
  }

  void if_statement(const Statement& statement) {
    const int otherwise = new_label();
    branch(statement.expr, false, otherwise);
    block(statement.body);
    const int end = statement.otherwise.empty() ? otherwise : new_label();
    if (end != otherwise) {
      jump(end);
      place(otherwise);
      block(statement.otherwise);
    }
    place(end);
  }

  void loop(const Statement& statement) {
    const int start = new_label();
    place(start);
    loops_.emplace_back();
    const bool tests_last = statement.kind == Statement::Kind::kDoWhile || statement.body.empty();
    if (!tests_last) branch(statement.expr, false, use(loops_.back().end));
    block(statement.body);
    place_if_used(loops_.back().next);
    block(statement.otherwise);
    if (tests_last) {
      where_ = statement.expr.where;
      branch(statement.expr, true, start);
    } else {
      jump(start);
    }
    place_if_used(loops_.back().end);
    loops_.pop_back();
  }

  // Records the line of the first one that fails.
  void assertion(const Expr& condition) {
    const Operand failed{routine_.register_named(kAssertRegister)};
    const int after = new_label();
    branch(condition, true, after);
    if (!ends_at_failed_assert_) branch_on(failed, true, after);
    copy(literal(condition.where.line), failed.reg);
    if (ends_at_failed_assert_) jump(use(end_));
    place(after);
  }

  void branch(const Expr& condition, bool when, int label) {
    if (condition.is(expr::Unary::kNot)) {
      branch(condition.operands[0], !when, label);
    } else if (const Op* op = condition.as<Op>(); op != nullptr && is_comparison(*op)) {
      add({step::Branch{when ? *op : opposite_of(*op), label}, operands_of(condition)});
    } else {
      branch_on(evaluate(condition), when, label);
    }
  }

  void branch_on(const Operand& value, bool when, int label) {
    add({step::Branch{when ? Op::kNe : Op::kEq, label}, {value}});
  }

  std::array<Operand, 3> operands_of(const Expr& expr) {
    std::array<Operand, 3> values;
    for (size_t i = 0; i < expr.operands.size(); ++i) values.at(i) = evaluate(expr.operands[i]);
    return values;
  }

  // Leaves the value in register `into`, if there is one. Only the last step writes it.
  Operand evaluate(const Expr& expr, int into = kAnywhere) {
    if (const auto number = constant_value(expr)) return copy(literal(*number), into);
    if (expr.is<expr::Register>()) return copy({routine_.register_named(expr.name())}, into);
    if (expr.is<expr::Address>()) return copy({.constant = {0, expr.name()}}, into);
    if (expr.is<expr::Element>()) return element(expr, into);
    if (expr.is<Op>()) return binary(expr, into);
    if (expr.is<expr::Choice>()) return copy(choice(expr), into);
    if (expr.access()) return access(expr, *expr.access(), into);
    const Expr& first = expr.operands[0];
    if (expr.is(expr::Unary::kNegate)) return compute(Op::kSub, literal(0), evaluate(first), into);
    if (expr.is(expr::Unary::kComplement))
      return compute(Op::kXor, evaluate(first), literal(-1), into);
    if (expr.is<expr::Unary>()) return compute(Op::kEq, evaluate(first), literal(0), into);
    if (const auto* to = expr.as<expr::Narrow>()) return narrow(evaluate(first), to->type, into);
    if (expr.is<expr::Assign>())
      return copy(evaluate(first, routine_.register_named(expr.name())), into);
    const int again = new_label();  // it spins
    place(again);
    branch(first, true, again);
    return copy(literal(0), into);
  }

  Operand element(const Expr& expr, int into) {
    const auto [base, index, unused] = operands_of(expr);
    if (index == literal(0)) return copy(base, into);
    const int shift = std::countr_zero(static_cast<unsigned>(expr.get<expr::Element>().type.bytes));
    if (index.is_number())
      return compute(Op::kAdd, base, literal(index.constant.number << shift), into);
    return compute(Op::kAdd, shift == 0 ? index : compute(Op::kShl, index, literal(shift)), base,
                   into);
  }

  Operand binary(const Expr& expr, int into) {
    const Op op = expr.get<Op>();
    if (op == Op::kComma) {
      evaluate(expr.operands[0]);
      return evaluate(expr.operands[1], into);
    }
    if (is_logical(op)) return logical(expr, into);
    const auto [left, right, unused] = operands_of(expr);
    if (op == Op::kGt) return compute(Op::kLt, right, left, into);
    if (op == Op::kNe) return compute(Op::kXor, compute(Op::kEq, left, right), literal(1), into);
    if (op == Op::kGe) return compute(Op::kXor, compute(Op::kLt, left, right), literal(1), into);
    if (op == Op::kLe) return compute(Op::kXor, compute(Op::kLt, right, left), literal(1), into);
    return compute(op, left, right, into);
  }

  Operand truth(const Expr& expr) {
    Operand value = evaluate(expr);
    if (expr.is_truth_value() || expr.is_weak_cas()) return value;
    return compute(Op::kXor, compute(Op::kEq, value, literal(0)), literal(1));
  }

  // Without a branch where that is safe: a branch would weaken a data dependency to a control one.
  Operand logical(const Expr& expr, int into) {
    const bool is_or = expr.is(Op::kLogicalOr);
    const Operand left = truth(expr.operands[0]);
    if (!has_effects(expr.operands[1])) {
      return compute(is_or ? Op::kOr : Op::kAnd, left, truth(expr.operands[1]), into);
    }
    const Operand result = copy(left, temporary());
    const int end = new_label();
    branch_on(result, is_or, end);
    copy(truth(expr.operands[1]), result.reg);
    place(end);
    return copy(result, into);
  }

  Operand choice(const Expr& expr) {
    const int result = temporary();
    const int second = new_label();
    const int end = new_label();
    branch(expr.operands[0], false, second);
    evaluate(expr.operands[1], result);
    jump(end);
    place(second);
    evaluate(expr.operands[2], result);
    place(end);
    return {result};
  }

  Operand access(const Expr& expr, const expr::Access& source, int into) {
    Step step{step::Access{source.operation, source.order, source.failure_order, source.type},
              operands_of(expr)};
    auto& access = step.get<step::Access>();
    where_ = expr.where;
    if (source.operation >= Operation::kLock) return lock(std::move(step), into);
    access.is_of_bit = source.is_of_bit && source.type.bytes >= 4 && step.in[1].is_number() &&
                       std::has_single_bit(changed_bits(access, step.in[1].constant.number));
    if (source.operation > Operation::kFence) {
      access.freezes = source.operation == Operation::kFreeze;
      access.order =
          access.freezes ? Order::kStoreStore : order_named(name_of(source.operation)).value();
      access.operation = Operation::kFence;
    }
    if (source.operation == Operation::kCas && source.type.bytes < 8) {
      // Load-reserve instructions zero-extend, so what they are compared with must be too.
      const int64_t mask = Type{source.type.bytes, false}.wrap(-1);
      step.in[1] = step.in[1].is_number() ? literal(step.in[1].constant.number & mask)
                                          : compute(Op::kAnd, step.in[1], literal(mask));
    }
    if (source.operation == Operation::kFetchMin || source.operation == Operation::kFetchMax)
      step.in[1] = narrow(step.in[1], source.type, kAnywhere);
    if (source.is_weak) {
      const Operand wrote{access.wrote = temporary()};
      produce(std::move(step),
              source.found.empty() ? kAnywhere : routine_.register_named(source.found));
      return copy(wrote, into);
    }
    if (gives_value(source.operation)) return produce(std::move(step), into);
    add(std::move(step));
    return copy(literal(0), into);
  }

  // A lock is 0 when free and 1 when held. A mapping may have strengthened its order.
  Operand lock(Step step, int into) {
    auto& access = step.get<step::Access>();
    const Operation operation = access.operation;
    access.is_on_lock = true;
    if (operation == Operation::kIsLocked) {
      access.operation = Operation::kLoad;
      return produce(std::move(step), into);
    }
    if (operation == Operation::kUnlock) {
      access.operation = Operation::kStore;
      access.order = std::max(access.order, Order::kRelease);
      add(std::move(step));
      return copy(literal(0), into);
    }
    access.operation = Operation::kCas;
    access.order = strongest(access.order, Order::kAcquire);
    step.in[2] = literal(1);
    if (operation == Operation::kTryLock) {
      access.is_try_lock = true;
      return compute(Op::kEq, produce(std::move(step), kAnywhere), literal(0), into);
    }
    const int again = new_label();
    place(again);
    branch_on(produce(std::move(step), kAnywhere), true, again);
    return copy(literal(0), into);
  }

  Operand compute(Op op, const Operand& left, const Operand& right, int into = kAnywhere) {
    for (const Operand* operand : {&right, &left, &right}) release(*operand);
    return produce({op, {left, right}}, into);
  }

  Operand narrow(const Operand& value, Type type, int into) {
    if (value.is_number()) return copy(literal(type.wrap(value.constant.number)), into);
    if (type.bytes == 8) return copy(value, into);
    release(value);
    return produce({step::Narrow{type}, {value}}, into);
  }

  // Temporaries are a stack, and each is read once.
  void release(const Operand& operand) {
    if (temporaries_in_use_ > 0 && operand.reg == temporaries_[temporaries_in_use_ - 1]) {
      --temporaries_in_use_;
    }
  }

  Operand copy(const Operand& value, int into) {
    if (into == kAnywhere || value.reg == into) return value;
    return produce({step::Move{}, {value}}, into);
  }

  Operand produce(Step step, int into) {
    step.result = into == kAnywhere ? temporary() : into;
    add(std::move(step));
    return {routine_.steps.back().result};
  }

  int temporary() {
    if (temporaries_in_use_ == temporaries_.size()) {
      temporaries_.push_back(static_cast<int>(routine_.registers.size()));
      routine_.registers.emplace_back();
    }
    return temporaries_[temporaries_in_use_++];
  }

  int new_label() { return routine_.labels++; }
  void place(int label) { add({step::Label{label}}); }
  int use(LazyLabel& label) { return label ? *label : label.emplace(new_label()); }
  void place_if_used(const LazyLabel& label) {
    if (label) place(*label);
  }
  void jump(int label) { add({step::Jump{label}}); }

  void add(Step step) {
    step.where = where_;
    routine_.steps.push_back(std::move(step));
  }

  Routine routine_;
  std::vector<int> temporaries_;
  size_t temporaries_in_use_ = 0;
  Position where_;
  std::vector<Loop> loops_;
  LazyLabel end_;
  bool ends_at_failed_assert_ = false;
};

}  // namespace

uint64_t changed_bits(const step::Access& update, int64_t operand) {
  return Type{update.type.bytes, false}.wrap(update.operation == Operation::kFetchAnd ? ~operand
                                                                                      : operand);
}

Routine flatten(const Thread& thread) { return Flattener().run(thread); }

}  // namespace fenceline
