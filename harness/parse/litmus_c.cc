// The threads of a C .litmus file.
#include <fmt/format.h>

#include <set>

#include "parse/c_library.h"
#include "parse/grammar.h"
#include "parse/litmus.h"

namespace fenceline {
namespace {

class CGrammar : public Grammar {
 public:
  CGrammar(Tokens& tokens, Test& test, Thread& thread)
      : Grammar(tokens), test_(test), thread_(thread) {}

  // (int *x, int *y) { ... }
  void function() {
    tokens().expect("(");
    for (bool first = true; !tokens().accept(")"); first = false) {
      if (!first) tokens().expect(",");
      parameter();
    }
    tokens().expect("{");
    thread_.body = statements();
    tokens().expect("}");
    walk(thread_.body, [&](Expr& expr) { finish(expr); });
  }

 private:
  void parameter() {
    int stars = 0;
    const std::optional<Type> type = parse_c_type(tokens(), stars);
    if (tokens().at(")") && stars == 0) return;  // (void)
    if (tokens().at("struct") && tokens().peek(1).text == "srcu_struct") refuse(tokens().peek(1));
    if (!type || stars == 0) tokens().fail("a pointer to a location, such as int *x");
    const Token& name = tokens().expect_name("the location's name");
    Location& location = test_.declare(name.text, name.where);
    // The initial state's own word on a type stands, unless it only gave a number.
    if (!location.is_initialised || location.type == Type{4}) {
      location.type = stars > 1 ? Type{} : *type;
      for (Value& value : location.initial) value.number = location.type.wrap(value.number);
    }
    pointers_.insert(name.text);
  }

  bool declaration(Block& block) override {
    int stars = 0;
    const std::optional<Type> type = parse_c_type(tokens(), stars);
    if (!type) return false;
    do {
      while (tokens().accept("*")) ++stars;
      const Token& name = tokens().expect_name("a variable's name");
      RegisterDeclaration& reg = thread_.registers[name.text];
      reg.where = name.where;
      reg.type = stars > 0 ? Type{} : *type;
      pointers_.erase(name.text);
      if (std::exchange(stars, 0) > 0) pointers_.insert(name.text);
      if (tokens().accept("=")) {
        block.push_back({Statement::Kind::kExpression,
                         assign(make_register(name.text, name.where), argument())});
      }
    } while (tokens().accept(","));
    end_statement();
    return true;
  }

  bool cast() override {
    if (!tokens().at("(") || !starts_c_type(tokens().peek(1))) return false;
    int stars = 0;
    tokens().next();
    parse_c_type(tokens(), stars);
    tokens().expect(")");
    return true;
  }

  // Arithmetic is 64-bit. An int that overflows is undefined anyway, but other types wrap.
  Expr assign(Expr target, Expr value) override {
    const auto reg = thread_.registers.find(target.name);
    const Type type = reg != thread_.registers.end() ? reg->second.type.value_or(Type{}) : Type{};
    if (target.kind == Expr::Kind::kRegister && type.bytes < 8 && type != Type{4}) {
      const int64_t sign = type.is_signed ? int64_t{1} << (8 * type.bytes - 1) : 0;
      value = make_binary("&", std::move(value), make_number(Type{type.bytes, false}.wrap(-1)));
      if (sign != 0) {
        value = make_binary("-", make_binary("^", std::move(value), make_number(sign)),
                            make_number(sign));
      }
    }
    return assign_to(target, std::move(value));
  }

  Expr operand() override {
    const Position where = tokens().peek().where;
    if (tokens().accept("*")) return dereference(unary());
    if (tokens().accept("&")) {
      Expr object = unary();
      if (object.kind == Expr::Kind::kAccess && object.order == Order::kPlain)
        return object.operands[0];
      return object.kind == Expr::Kind::kAddress ? object
                                                 : make_unary("&", std::move(object), where);
    }
    const Token& name = tokens().next();
    if (tokens().accept("(")) return call(name);
    if (name.text == "NULL" || name.text == "false") return make_number(0, where);
    if (name.text == "true") return make_number(1, where);
    const bool is_location = !thread_.registers.contains(name.text) &&
                             test_.find_location(name.text) != nullptr &&
                             (pointers_.contains(name.text) || !tokens().at("="));
    Expr value = is_location ? make_address(name.text, where) : make_register(name.text, where);
    // The kernel's tests may leave a variable undeclared.
    if (!is_location && tokens().at("=")) thread_.registers.insert({name.text, {.where = where}});
    return tokens().at("[") ? dereference(subscript(std::move(value))) : value;
  }

  [[noreturn]] static void refuse(const Token& name) {
    throw Error(name.where, name.text +
                                " cannot run in user space: it needs the kernel's "
                                "grace periods");
  }

  Expr call(const Token& name) {
    Call call{name, {}, [&] {
                const std::string temporary = fmt::format("_t{}", temporaries_++);
                thread_.registers[temporary].where = name.where;
                return make_register(temporary, name.where);
              }};
    call.name.text = lower_case(name.text);
    const std::string& word = call.name.text;
    if (word.starts_with("synchronize_") || word.starts_with("srcu_") || word == "call_rcu")
      refuse(name);
    while (!tokens().accept(")")) {
      if (!call.arguments.empty()) tokens().expect(",");
      call.arguments.push_back(argument());
    }
    if (std::optional<Expr> expr = c11_call(call)) return *expr;
    if (std::optional<Expr> expr = linux_call(call)) {
      test_.linux_kernel = true;
      return *expr;
    }
    throw Error(name.where, name.text +
                                " is not one of the C11 atomics or kernel primitives that "
                                "can run here; docs/litmus-files.md lists those");
  }

  void finish(Expr& expr) const {
    if (expr.kind == Expr::Kind::kUnary && expr.name == "&") {
      throw Error(expr.where, "a variable has no address; only a compare-exchange may take one");
    }
    if (expr.kind == Expr::Kind::kRegister && !thread_.registers.contains(expr.name)) {
      throw Error(expr.where, expr.name + " is not declared; declare it, or make it a parameter");
    }
    // A pointer plus a number counts in elements.
    if (expr.kind != Expr::Kind::kBinary || (expr.name != "+" && expr.name != "-")) return;
    const auto is_pointer = [&](const Expr& operand) {
      return operand.kind == Expr::Kind::kAddress ||
             (operand.kind == Expr::Kind::kRegister && pointers_.contains(operand.name));
    };
    std::vector<Expr>& operands = expr.operands;
    if (expr.name == "+" && is_pointer(operands[1])) std::swap(operands[0], operands[1]);
    if (!is_pointer(operands[0]) || is_pointer(operands[1])) return;
    if (expr.name == "-") operands[1] = make_unary("-", operands[1], expr.where);
    expr.kind = Expr::Kind::kElement;
    expr.name.clear();
  }

  Test& test_;
  Thread& thread_;
  std::set<std::string> pointers_;
  int temporaries_ = 0;
};

// herd has no types, and tests that pass pointers around are loose with theirs.
void widen_for_pointers(Test& test) {
  if (test.escaping_locations().empty()) return;
  for (Location& location : test.locations) {
    if (location.type == Type{4}) location.type = {};
  }
  for (Thread& thread : test.threads) {
    for (auto& [name, reg] : thread.registers) {
      if (reg.type == Type{4}) reg.type = Type{};
    }
  }
}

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

void read_c_threads(Tokens& tokens, Test& test) {
  for (size_t i = 0; i < test.threads.size(); ++i) {
    tokens.accept("void");
    if (!tokens.accept(fmt::format("p{}", i))) tokens.fail(fmt::format("P{}", i));
    CGrammar(tokens, test, test.threads[i]).function();
  }
  widen_for_pointers(test);
}

}  // namespace fenceline
