#include "parse/statements.h"

#include <fmt/format.h>

#include "parse/grammar.h"

namespace fenceline {
namespace {

std::string usage_of(Operation operation) {
  std::string arguments = "x";
  if (operation == Operation::kFence) return "fence(order)";
  if (value_operands(operation) == 1) arguments += ", value";
  if (value_operands(operation) == 2) arguments += ", expected, desired";
  if (!orders_of(operation).empty()) arguments += ", order";
  return fmt::format("{}({})", name_of(operation), arguments);
}

class PortableGrammar : public Grammar {
 public:
  PortableGrammar(Tokens& tokens, const Thread& thread) : Grammar(tokens), thread_(thread) {}

 private:
  Expr operand() override {
    const Position where = tokens().peek().where;
    if (tokens().accept("&")) return address();
    if (tokens().at("*")) {
      throw Error(where, "*p is an address, not an access; write load(*p) or store(*p, value)");
    }
    const Token& name = tokens().next();
    if (tokens().accept("(")) return call(name);
    if (const auto reg = register_named(name)) return *reg;
    if (lower_case(name.text) == "true") return make_number(1, where);
    if (lower_case(name.text) == "false" || lower_case(name.text) == "null") {
      return make_number(0, where);
    }
    if (const auto operation = operation_named(lower_case(name.text))) {
      throw Error(where, "write it as " + usage_of(*operation));
    }
    if (order_named(lower_case(name.text))) {
      throw Error(where, fmt::format("expected a value before the order '{}'", name.text));
    }
    const char* advice =
        tokens().at("=") ? "store({0}, value)" : "load({0}), or &{0} for its address";
    throw Error(where, fmt::format("'{}' is not a register (r0, r1, ...); for a location, write {}",
                                   name.text, fmt::format(fmt::runtime(advice), name.text)));
  }

  [[nodiscard]] std::optional<Expr> register_named(const Token& name) const {
    if (thread_.registers.contains(name.text)) return make_register(name.text, name.where);
    if (is_portable_register(name.text)) return make_register(lower_case(name.text), name.where);
    return std::nullopt;
  }

  // x, x[e], *e, or r0[e] for an element of the array that r0 points to.
  Expr address() {
    if (tokens().accept("*")) return unary();
    const Token& name = tokens().expect_name("an address, such as x, x[1] or *r0");
    const std::optional<Expr> reg = register_named(name);
    if (reg && !tokens().at("[")) {
      throw Error(name.where, fmt::format("{0} is a register; write *{0} for the location that "
                                          "it points to",
                                          name.text));
    }
    return subscript(reg ? *reg : make_address(name.text, name.where));
  }

  Order order(Operation operation) {
    Strings names;
    for (const Order each : orders_of(operation)) names.emplace_back(name_of(each));
    const Token& name = tokens().expect_name("an order, such as " + names[2]);
    const std::string bare = replace_all(lower_case(name.text), "memory_order_", "");
    const std::optional<Order> found = order_named(bare);
    if (!found) {
      throw Error(name.where, "unknown order '" + name.text + "'; " + suggest(bare, names));
    }
    if (!takes_order(operation, *found)) {
      throw Error(name.where, fmt::format("{} cannot be {}; its orders are {}", name_of(operation),
                                          bare, join(names, ", ")));
    }
    return *found;
  }

  Expr call(const Token& name) {
    const std::optional<Operation> found = operation_named(lower_case(name.text));
    if (!found) {
      throw Error(name.where, "unknown operation '" + name.text + "'; " +
                                  suggest(name.text, operation_names()));
    }
    const Operation operation = *found;
    std::vector<Expr> operands;
    if (operation != Operation::kFence) operands.push_back(address());
    for (int i = 0; i < value_operands(operation); ++i) {
      if (!tokens().accept(",")) tokens().fail("',' as in " + usage_of(operation));
      operands.push_back(argument());
    }
    if (operation == Operation::kFence && tokens().at(")")) {
      // Left out, it would be a raw fence, which does nothing and is never what is meant.
      tokens().fail("the fence's order, such as seq_cst");
    }
    const bool has_order =
        operation == Operation::kFence || (!orders_of(operation).empty() && tokens().accept(","));
    Expr access = make_access(operation, has_order ? order(operation) : Order::kRaw,
                              std::move(operands), name.where);
    if (operation == Operation::kCas && tokens().accept(",")) {
      const Position where = tokens().peek().where;
      access.failure_order = order(Operation::kLoad);
      if (access.failure_order == Order::kPlain) throw Error(where, "cas is atomic; write raw");
    }
    if (!tokens().accept(")")) tokens().fail("')' as in " + usage_of(operation));
    return access;
  }

  const Thread& thread_;
};

}  // namespace

bool is_portable_register(std::string_view name) {
  return name.size() > 1 && (name[0] == 'r' || name[0] == 'R') && is_number(name.substr(1));
}

Block parse_statements(const SourceText& source, const Thread& thread) {
  Tokens tokens(source, Tokens::Lines::kEndStatements);
  Block block = PortableGrammar(tokens, thread).statements();
  tokens.expect_end("a statement");
  return block;
}

}  // namespace fenceline
