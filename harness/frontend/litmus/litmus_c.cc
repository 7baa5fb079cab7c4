// The threads of a C .litmus file.
#include <fmt/format.h>

#include <algorithm>

#include "frontend/c/c_library.h"
#include "frontend/c/grammar.h"
#include "frontend/litmus/litmus.h"

namespace fenceline {
namespace {

class CGrammar : public Grammar {
 public:
  CGrammar(Tokens& tokens, Test& test, Thread& thread)
      : Grammar(tokens, test, thread, Syntax::kHerd) {}

  // (int *x, int *y) { ... }
  void function() {
    tokens().expect("(");
    for (bool first = true; !tokens().accept(")"); first = false) {
      if (!first) tokens().expect(",");
      parameter();
    }
    tokens().expect("{");
    thread().body = statements();
    tokens().expect("}");
    walk(thread().body, [&](const Expr& expr) { check(expr); });
  }

 private:
  void parameter() {
    const std::optional<CType> type = parse_c_type(tokens());
    if (tokens().at(")") && type && type->stars == 0) return;  // (void)
    if (!type || type->stars == 0) tokens().fail("a pointer to a location, such as int *x");
    const Token& name = tokens().expect_name("the location's name");
    const bool is_new = test().find_location(name.text) == nullptr;
    Location& location = test().declare(name.text, name.where);
    // The initial state's own word on a type stands, unless that is int, which it may only have
    // assumed. Of two threads' types, the wider does.
    const Type pointee = type->stars > 1 ? Type{} : type->type;
    if (is_new || (location.type == kInt && location.is_initialised) ||
        (!location.is_initialised && pointee.bytes >= location.type.bytes))
      location.type = pointee;
    declarations().parameters[name.text] = *type;
  }

  Expr assign(Expr target, Expr value) override {
    if (target.is<expr::Address>()) {
      throw Error(target.where, fmt::format("{0} points to a location; write *{0} to store there",
                                            target.name()));
    }
    return assign_to(target, std::move(value));
  }

  Expr postfix(Expr value) override {
    return tokens().at("[") ? dereference(subscript(std::move(value))) : value;
  }

  Expr operand() override {
    const Position where = tokens().peek().where;
    if (tokens().accept("*")) return dereference(unary());
    if (tokens().accept("&")) {
      Expr object = unary();
      if (object.is(Order::kPlain)) return object.operands[0];
      return object.is<expr::Address>()
                 ? object
                 : make_unary(expr::Unary::kAddressOf, std::move(object), where);
    }
    const Token& name = tokens().next();
    if (name.text.starts_with("__") && tokens().at("{")) {
      throw Error(
          where,
          name.text + " is one of herd's inner macros; call the primitive that it stands for");
    }
    if (tokens().accept("(")) return call(name);
    const bool is_register = thread().registers.contains(name.text);
    const bool is_location = !is_register && test().find_location(name.text) != nullptr &&
                             (declarations().parameters.contains(name.text) || !tokens().at("="));
    if (const auto constant = named_constant(name); constant && !is_register && !is_location)
      return *constant;
    // The kernel's tests may leave a variable undeclared.
    if (!is_location && tokens().at("=")) thread().registers.insert({name.text, {.where = where}});
    return postfix(is_location ? make_address(name.text, where) : make_register(name.text, where));
  }

  // How many stars the type of `expr` has, as far as its declarations say.
  int stars_of(const Expr& expr) {
    const auto declared = [&](const std::map<std::string, CType>& types, int otherwise) {
      return types.contains(expr.name()) ? types.at(expr.name()).stars : otherwise;
    };
    if (expr.is<expr::Address>()) return declared(declarations().parameters, 1);
    if (expr.is<expr::Register>()) return declared(declarations().registers, 0);
    if (const auto* cast = expr.as<expr::Cast>(); cast != nullptr && cast->declared)
      return declarations().casts[*cast->declared].stars;
    if (expr.operands.empty()) return 0;
    if (expr.is<expr::Access>()) return std::max(stars_of(expr.operands[0]) - 1, 0);
    const int last = stars_of(expr.operands.back());
    if (expr.operands.size() != 2 || expr.is(Op::kComma)) return last;
    const int first = stars_of(expr.operands[0]);
    return first > 0 && last > 0 ? 0 : first + last;
  }

  // C11 and the kernel both have atomic_fetch_add and its kin, but the kernel's take the address
  // last.
  bool is_kernels_fetch(const Call& call) {
    if (!call.name.text.starts_with("atomic_fetch_") || call.name.text.ends_with("_explicit"))
      return false;
    if (call.arguments.size() != 2) return call.arguments.size() == 1;
    const auto likeness = [&](const Expr& expr) {
      return constant_value(expr) ? -1 : stars_of(expr);
    };
    const int first = likeness(call.arguments[0]);
    const int last = likeness(call.arguments[1]);
    if (first != last) return first < last;
    throw Error(call.name.where,
                "C11 takes the address first here, and the kernel last; declare as a pointer the "
                "argument that is one");
  }

  Expr call(const Token& name) {
    Call call{name, {}, [&] { return temporary(name.where); }};
    call.name.text = lower_case(name.text);
    if (contains({"call_rcu", "call_srcu", "kfree_rcu"}, call.name.text))
      throw Error(name.where, name.text +
                                  " needs a callback; give that a thread of its own, which first "
                                  "waits for a grace period");
    while (!tokens().accept(")")) {
      if (!call.arguments.empty()) tokens().expect(",");
      call.arguments.push_back(argument());
    }
    std::optional<Expr> expr = is_kernels_fetch(call) ? std::nullopt : c11_call(call);
    const bool is_c11 = expr.has_value();
    if (!is_c11) expr = linux_call(call);
    if (expr) {
      note_library(name, is_c11);
      if (expr->is(Order::kNullRelease))
        test().warn(name.where,
                    "for a constant NULL the kernel leaves out the release that its model counts "
                    "on; if the order matters, use smp_store_release");
      return *expr;
    }
    Strings names = c11_names();
    for (std::string& each : linux_names()) names.push_back(std::move(each));
    const std::string hint = suggest(name.text, names);
    throw Error(name.where,
                name.text +
                    " is not one of the C11 atomics or kernel primitives that can run here; " +
                    (hint.starts_with("did") ? hint : "docs/litmus-files.md lists those"));
  }

  void note_library(const Token& name, bool is_c11) {
    Test& all = test();
    if (is_c11 ? all.linux_kernel && !all.uses_c11 : all.uses_c11 && !all.linux_kernel) {
      all.warn(
          name.where,
          fmt::format(
              "{} is {}, but the test also uses {}; no model covers both, so only one judges it",
              name.text, is_c11 ? "C11's" : "the kernel's",
              is_c11 ? "the kernel's primitives" : "C11's atomics"));
    }
    (is_c11 ? all.uses_c11 : all.linux_kernel) = true;
  }

  void check(const Expr& expr) {
    if (expr.is(expr::Unary::kAddressOf)) {
      throw Error(expr.where, "a variable has no address; only a compare-exchange may take one");
    }
    if (expr.is<expr::Register>() && !thread().registers.contains(expr.name())) {
      throw Error(expr.where, expr.name() + " is not declared; declare it, or make it a parameter");
    }
  }
};

}  // namespace

SourceText with_exact_orders(SourceText text) {
  const std::string marker = " /* fenceline: ";
  for (size_t at = 0; (at = text.text().find(marker, at)) != std::string::npos; ++at) {
    size_t begin = at;
    size_t end = at + marker.size();
    while (begin > 0 && is_word(text.text()[begin - 1])) --begin;
    while (end < text.size() && is_word(text.text()[end])) ++end;
    if (text.text().compare(begin, 13, "memory_order_") != 0 ||
        text.text().compare(end, 3, " */") != 0)
      continue;
    text.blank(begin, at + marker.size());
    text.blank(end, end + 3);
  }
  return text;
}

size_t count_c_threads(const Tokens& tokens) {
  size_t threads = 0;
  for (size_t i = 0; tokens.peek(i).kind != Token::Kind::kEnd; ++i) {
    if (tokens.at("(", i + 1) && tokens.at(fmt::format("p{}", threads), i)) ++threads;
  }
  return threads;
}

std::vector<Declarations> read_c_threads(Tokens& tokens, Test& test) {
  std::vector<Declarations> declarations;
  for (size_t i = 0; i < test.threads.size(); ++i) {
    tokens.accept("void");
    if (!tokens.accept(fmt::format("p{}", i))) tokens.fail(fmt::format("P{}", i));
    CGrammar grammar(tokens, test, test.threads[i]);
    grammar.function();
    declarations.push_back(std::move(grammar.declarations()));
  }
  return declarations;
}

}  // namespace fenceline
