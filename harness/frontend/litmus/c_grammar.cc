// The names and calls of c_grammar.h.
#include "frontend/litmus/c_grammar.h"

#include <fmt/format.h>

#include <algorithm>

#include "frontend/c/typing.h"

namespace fenceline {

void CGrammar::function() {
  tokens().expect("(");
  for (bool first = true; !tokens().accept(")"); first = false) {
    if (!first) tokens().expect(",");
    parameter();
  }
  tokens().expect("{");
  Block body = statements();
  tokens().expect("}");
  finish(std::move(body));
}

void CGrammar::finish(Block body) {
  settle_callbacks(body);
  walk(body, [&](const Expr& expr) {
    if (expr.is(expr::Unary::kAddressOf)) {
      throw Error(expr.where, "a variable has no address; only a compare-exchange may take one");
    }
    if (expr.is<expr::Register>() && !thread().registers.contains(expr.name())) {
      throw Error(expr.where, expr.name() + " is not declared; declare it, or make it a parameter");
    }
  });
  thread().body = std::move(body);
}

void CGrammar::parameter() {
  const std::optional<CType> own = type();
  if (tokens().at(")") && own && own->stars == 0) return;  // (void)
  if (!own || own->stars == 0) tokens().fail("a pointer to a location, such as int *x");
  const Token& name = tokens().expect_name("the location's name");
  const bool is_new = test().find_location(name.text) == nullptr;
  Location& location = test().declare(name.text, name.where);
  declarations().parameters[name.text] = *own;
  const CType pointee = own->with_stars(-1);
  if (pointee.is_struct() && location.members.empty())
    return scope_.lay_out(location, pointee, 0, name.where);
  // The initial state's own word on a type stands, unless that is int, which it may only have
  // assumed. Of two threads' types, the wider does.
  if (is_new || (location.type == kInt && location.is_initialised) ||
      (!location.is_initialised && pointee.stored().bytes >= location.type.bytes))
    location.type = pointee.stored();
}

bool CGrammar::starts_type(const Token& token) const {
  return scope_.starts_type(token) || token.text == "typeof";
}

std::optional<CType> CGrammar::type() {
  if (!tokens().accept("typeof")) return scope_.parse_type(tokens());
  tokens().expect("(");
  const CType found = type_of(expression());
  tokens().expect(")");
  return found.with_stars(take_stars(tokens()));
}

Expr CGrammar::assign(Expr target, Expr value) {
  if (target.is<expr::Address>()) {
    throw Error(target.where,
                fmt::format("{0} points to a location; write *{0} to store there", target.name()));
  }
  if (const CType own = type_of(target);
      target.is<expr::Register>() && own.is_unknown && own.stars == 0)
    deduced_[target.name()] = type_of(value);
  return assign_to(target, std::move(value));
}

Expr CGrammar::operand() {
  const Position where = tokens().peek().where;
  if (tokens().accept("*")) return dereference(unary());
  if (tokens().accept("&")) {
    Expr object = unary();
    if (object.is(Order::kPlain)) return object.operands[0];
    // An array stands for its address already.
    return object.is<expr::Address>() || object.is<expr::Cast>()
               ? object
               : make_unary(expr::Unary::kAddressOf, std::move(object), where);
  }
  const Token& name = tokens().next();
  if (name.text.starts_with("__") && tokens().at("{")) {
    throw Error(
        where, name.text + " is one of herd's inner macros; call the primitive that it stands for");
  }
  return postfix(tokens().accept("(") ? call(name) : named(name));
}

Expr CGrammar::named(const Token& name) {
  const Position where = name.where;
  if (const Expr* own = local(name.text)) {
    Expr value = *own;
    walk(value, [&](Expr& each) { each.where = where; });
    return value;
  }
  // A function sees nothing of the thread that calls it.
  const bool sees_thread = !is_in_function() || !hides_names();
  const bool is_parameter = sees_thread && declarations().parameters.contains(name.text);
  if (sees_thread && thread().registers.contains(name.text)) return make_register(name.text, where);
  if (const FileScope::Variable* global = is_parameter ? nullptr : scope_.variable(name.text)) {
    Expr address = make_address(name.text, where);
    if (!declarations().parameters.contains(name.text))
      declarations().globals[name.text] = global->type.with_stars(1);
    return global->is_array || global->is_from_init ? address : dereference(std::move(address));
  }
  if (test().find_location(name.text) != nullptr && (is_parameter || !tokens().at("=")))
    return make_address(name.text, where);
  if (const std::optional<Expr> constant = named_constant(name)) return *constant;
  if (!sees_thread) throw Error(where, name.text + " is not declared; declare it, or pass it in");
  // The kernel's tests may leave a variable undeclared.
  if (tokens().at("=")) thread().registers.insert({name.text, {.where = where}});
  return make_register(name.text, where);
}

// C11 and the kernel both have atomic_fetch_add and its kin, but the kernel's take the address
// last.
bool CGrammar::is_kernels_fetch(const Call& call) {
  if (!call.name.text.starts_with("atomic_fetch_") || call.name.text.ends_with("_explicit"))
    return false;
  if (call.arguments.size() != 2) return call.arguments.size() == 1;
  const auto likeness = [&](const Expr& expr) {
    return constant_value(expr) ? -1 : type_of(expr).stars;
  };
  const int first = likeness(call.arguments[0]);
  const int last = likeness(call.arguments[1]);
  if (first != last) return first < last;
  throw Error(call.name.where,
              "C11 takes the address first here, and the kernel last; declare as a pointer the "
              "argument that is one");
}

Expr CGrammar::call(const Token& name) {
  if (name.text == "container_of") return container_of();
  std::vector<Expr> arguments;
  const bool takes_function = name.text == "call_rcu" || name.text == "call_srcu";
  while (!tokens().accept(")")) {
    if (!arguments.empty()) tokens().expect(",");
    const Token& next = tokens().peek();
    const bool is_function = takes_function && next.is_name() && tokens().at(")", 1);
    arguments.push_back(is_function ? make_register(tokens().next().text, next.where) : argument());
  }
  return call(name, std::move(arguments));
}

Expr CGrammar::call(const Token& name, std::vector<Expr> arguments) {
  if (const Function* function = scope_.function(name.text))
    return inlined(*function, arguments, name.where);
  Call call{name, std::move(arguments), [&] { return temporary(name.where); }};
  call.name.text = lower_case(name.text);
  std::optional<Expr> expr = is_kernels_fetch(call) ? std::nullopt : c11_call(call);
  const bool is_c11 = expr.has_value();
  if (!is_c11) expr = call.name.text == "kfree" ? poison(call) : linux_call(call);
  if (!expr) expr = rcu_call(call);
  if (expr) {
    note_library(name, is_c11);
    if (expr->is(Order::kNullRelease))
      test().warn(name.where,
                  "for a constant NULL the kernel leaves out the release that its model counts "
                  "on; if the order matters, use smp_store_release");
    return *expr;
  }
  if (contains({"kmalloc", "kzalloc", "kmem_cache_alloc"}, name.text))
    throw Error(name.where, "there is no heap here; declare the object outside the threads");
  Strings names = c11_names();
  for (std::string& each : linux_names()) names.push_back(std::move(each));
  for (std::string& each : scope_.callable_names()) names.push_back(std::move(each));
  const std::string hint = suggest(name.text, names);
  throw Error(
      name.where,
      name.text + " is not one of the C11 atomics or kernel primitives that can run here; " +
          (hint.starts_with("did") ? hint
                                   : "define it before P0, or see docs/kernel-primitives.md"));
}

void CGrammar::note_library(const Token& name, bool is_c11) {
  Test& all = test();
  if (is_c11 ? all.linux_kernel && !all.uses_c11 : all.uses_c11 && !all.linux_kernel) {
    all.warn(name.where,
             fmt::format(
                 "{} is {}, but the test also uses {}; no model covers both, so only one judges it",
                 name.text, is_c11 ? "C11's" : "the kernel's",
                 is_c11 ? "the kernel's primitives" : "C11's atomics"));
  }
  (is_c11 ? all.uses_c11 : all.linux_kernel) = true;
}

}  // namespace fenceline
