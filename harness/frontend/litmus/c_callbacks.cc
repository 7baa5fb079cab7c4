// The RCU callbacks of c_grammar.h. A release and an acquire link each call_rcu to its callback's
// thread, as the kernel's tools/memory-model/Documentation/litmus-tests.txt suggests.
#include <fmt/format.h>

#include "frontend/c/typing.h"
#include "frontend/litmus/c_grammar.h"

namespace fenceline {
namespace {

enum Progress { kUndecided, kNotQueued, kQueued, kDone };

std::string progress_name(size_t index) { return fmt::format("call_rcu{}", index); }
std::string head_name(size_t index) { return fmt::format("call_rcu{}_head", index); }
std::string queued_flag(size_t index) { return fmt::format("_queued{}", index); }

Expr own_location(Test& test, const std::string& name, Position where) {
  test.declare(name, where).is_initialised = true;
  return make_address(name, where);
}

Expr marked_load(Expr address, Order order) {
  const Position where = address.where;
  return make_access(Operation::kLoad, order, {std::move(address)}, where);
}

Expr marked_store(Expr address, Expr value, Order order) {
  const Position where = address.where;
  return make_access(Operation::kStore, order, {std::move(address), std::move(value)}, where);
}

// Without its casts, which belong to one thread.
std::optional<Expr> constant_address(const Expr& expr) {
  if (expr.is<expr::Cast>()) return constant_address(expr.operands[0]);
  if (expr.is<expr::Address>()) return expr;
  if (!expr.is<expr::Element>() || !constant_value(expr.operands[1])) return std::nullopt;
  const std::optional<Expr> base = constant_address(expr.operands[0]);
  return base ? std::optional(make_element(*base, expr.operands[1])) : std::nullopt;
}

void refuse_in_loops(const Block& block, const std::string& flag) {
  for_each_statement(block, [&](const Statement& loop) {
    const Block alone = loop.is_loop() ? Block{loop} : Block{};
    walk(alone, [&](const Expr& expr) {
      if (!sets_register(expr) || expr.name() != flag) return;
      throw Error(expr.where,
                  "each call_rcu gets one thread, so it cannot be in a loop; move it out");
    });
  });
}

}  // namespace

std::optional<Expr> CGrammar::rcu_call(const Call& call) {
  const std::string& name = call.name.text;
  const Position where = call.name.where;
  if (name == "call_rcu" || name == "call_srcu") return queue_callback(call);
  if (name == "rcu_barrier") {
    call.require_arguments(0);
    std::vector<Expr> steps = {make_access(Operation::kFence, Order::kOrdered, {}, where)};
    for (size_t i = 0; i < callbacks_.expected; ++i) {
      Expr progress = marked_load(own_location(test(), progress_name(i), where), Order::kAcquire);
      steps.push_back(make_spin(make_binary(Op::kEq, std::move(progress), make_int(kQueued))));
    }
    return in_turn(std::move(steps));
  }
  // Code that cannot be preempted is an RCU reader, which only a grace period can tell.
  const bool begins = name == "__preemption_ends";
  if (!begins && name != "__preemption_resumes") return std::nullopt;
  if (!scope_.mentions("synchronize_rcu") && !scope_.mentions("call_rcu"))
    return make_int(0, where);
  return make_access(Operation::kFence, begins ? Order::kRcuLock : Order::kRcuUnlock, {}, where);
}

Expr CGrammar::queue_callback(const Call& call) {
  const Position where = call.name.where;
  const size_t first = call.name.text == "call_srcu" ? 1 : 0;
  call.require_arguments(first + 2);
  const Expr& head = call.arguments[first];
  const Expr& function = call.arguments[first + 1];
  if (scope_.function(function.name()) == nullptr && function.name() != "kfree")
    throw Error(function.where, "expected the name of a function that is defined before P0");
  Callback callback{
      {.text = function.name(), .where = where}, type_of(head), constant_address(head)};
  if (first > 0 && !(callback.domain = constant_address(call.arguments[0])))
    throw Error(call.arguments[0].where, "name the srcu_struct itself, and not a pointer to it");
  const size_t index = callbacks_.all.size();
  std::vector<Expr> steps;
  if (!callback.head)
    steps.push_back(marked_store(own_location(test(), head_name(index), where), head, Order::kRaw));
  steps.push_back(marked_store(own_location(test(), progress_name(index), where), make_int(kQueued),
                               Order::kRelease));
  thread().registers[queued_flag(index)].where = where;
  steps.push_back(make_assign(queued_flag(index), make_int(1), where));
  callbacks_.all.push_back(std::move(callback));
  return in_turn(std::move(steps));
}

// As it ends, a thread tells the callbacks that it did not queue, so that they can end too.
void CGrammar::settle_callbacks(Block& body) {
  if (first_callback_ < callbacks_.all.size()) body = without_returns(std::move(body));
  for (size_t i = first_callback_; i < callbacks_.all.size(); ++i) {
    refuse_in_loops(body, queued_flag(i));
    const Position where = callbacks_.all[i].function.where;
    const Expr progress = make_address(progress_name(i), where);
    body.push_back({Statement::Kind::kIf,
                    make_unary(expr::Unary::kNot, make_register(queued_flag(i), where), where),
                    {{Statement::Kind::kExpression,
                      marked_store(progress, make_int(kNotQueued), Order::kRaw)}}});
  }
}

void CGrammar::callback(size_t index) {
  using enum Statement::Kind;
  const Callback own = callbacks_.all[index];
  const Position where = own.function.where;
  const Expr progress = make_address(progress_name(index), where);
  const Expr seen = make_register("_progress", where);
  thread().registers[seen.name()].where = where;
  Block work = {{kExpression,
                 own.domain ? make_access(Operation::kSrcuSync, Order::kRaw, {*own.domain}, where)
                            : make_access(Operation::kFence, Order::kRcuSync, {}, where)}};
  const Expr head =
      make_cast(own.head.value_or(marked_load(make_address(head_name(index), where), Order::kRaw)),
                own.type, declarations());
  const Function* function = scope_.function(own.function.text);
  add({kExpression,
       function != nullptr ? inlined(*function, {head}, where, true) : call(own.function, {head})},
      work);
  if (callbacks_.expected > 0)
    work.push_back({kExpression, marked_store(progress, make_int(kDone), Order::kRelease)});
  const Expr look = assign_to(seen, marked_load(progress, Order::kAcquire));
  finish({{kWhile, make_binary(Op::kEq, look, make_int(kUndecided))},
          {kIf, make_binary(Op::kEq, seen, make_int(kQueued)), std::move(work)}});
}

}  // namespace fenceline
