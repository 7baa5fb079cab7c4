#include "frontend/yaml/statements.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "frontend/c/c_library.h"
#include "frontend/c/grammar.h"

namespace fenceline {
namespace {

// The calls that are another operation's variation.
std::optional<Operation> portable_operation(const std::string& name) {
  if (name == "fetch_sub") return Operation::kFetchAdd;
  return name == "cas_weak" ? Operation::kCas : operation_named(name);
}

std::string usage_of(const std::string& name) {
  const Operation operation = portable_operation(name).value();
  std::string arguments = "x";
  if (operation == Operation::kFence) return "fence(order)";
  if (value_operands(operation) == 1) arguments += ", value";
  if (value_operands(operation) == 2) arguments += ", expected, desired";
  if (!orders_of(operation).empty()) arguments += ", order";
  return fmt::format("{}({})", name, arguments);
}

// The members of std::atomic and std::atomic_flag, with how many values each takes.
const std::map<std::string, size_t>& atomic_members() {
  static const std::map<std::string, size_t> members = {
      {"load", 0},      {"store", 1},     {"exchange", 1},    {"compare_exchange_strong", 2},
      {"fetch_add", 1}, {"fetch_sub", 1}, {"fetch_and", 1},   {"compare_exchange_weak", 2},
      {"fetch_or", 1},  {"fetch_xor", 1}, {"fetch_min", 1},   {"fetch_max", 1},
      {"test", 0},      {"clear", 0},     {"test_and_set", 0}};
  return members;
}

class PortableGrammar : public Grammar {
 public:
  PortableGrammar(Tokens& tokens, Test& test, Thread& thread)
      : Grammar(tokens, test, thread, Syntax::kYaml) {}

 private:
  Expr operand() override {
    const Position where = tokens().peek().where;
    if (tokens().accept("&")) return address();
    if (tokens().accept("*")) {
      Expr pointer = unary();
      if (tokens().at(")") && tokens().at(".", 1)) return pointer;  // (*p).load()
      throw Error(where, "*p is an address, not an access; write load(*p) or store(*p, value)");
    }
    if (tokens().at(".", 1) || tokens().at("[", 1)) {
      const std::string& name = tokens().peek().text;
      Expr object = address();
      if (tokens().accept(".")) return member_call(std::move(object));
      throw Error(
          where,
          fmt::format("an element is not a value; write load({0}[i]) or store({0}[i], value)",
                      name));
    }
    const Token& name = tokens().next();
    if (tokens().accept("(")) return call(name);
    Expr reg = value_named(name);
    return tokens().accept("->") ? member_call(std::move(reg)) : reg;
  }

  Expr postfix(Expr value) override {
    return tokens().accept(".") || tokens().accept("->") ? member_call(std::move(value)) : value;
  }

  // Whether any other name is a register is settled by check_register_names().
  Expr value_named(const Token& name) {
    if (const auto reg = register_named(name)) return *reg;
    if (const auto constant = named_constant(name)) return *constant;
    const std::string word = lower_case(name.text);
    if (!is_reserved_word(name.text)) return make_register(name.text, name.where);
    if (tokens().at("="))
      throw Error(name.where,
                  "'" + name.text + "' is a word of the language; give the register another name");
    if (portable_operation(word)) throw Error(name.where, "write it as " + usage_of(word));
    if (order_named(replace_all(word, "memory_order_", ""))) {
      throw Error(name.where, fmt::format("expected a value before the order '{}'", name.text));
    }
    throw Error(name.where, "expected a value, not '" + name.text + "'");
  }

  [[nodiscard]] std::optional<Expr> register_named(const Token& name) {
    if (thread().registers.contains(name.text) || assigned_.contains(name.text))
      return make_register(name.text, name.where);
    if (is_portable_register(name.text)) return make_register(lower_case(name.text), name.where);
    return std::nullopt;
  }

  Expr assign(Expr target, Expr value) override {
    if (!target.is<expr::Register>()) {
      throw Error(target.where, "only a register can be assigned to; compare with ==");
    }
    if (!is_portable_register(target.name())) assigned_.insert(target.name());
    return make_assign(target.name(), std::move(value), target.where);
  }

  void declare(const Token& name) override {
    if (!is_reserved_word(name.text)) return;
    throw Error(name.where,
                "'" + name.text + "' is a word of the language; give the register another name");
  }

  // x, x[e], *e, or r0[e] for an element of the array that r0 points to.
  Expr address() {
    if (tokens().accept("*")) return unary();
    if (tokens().at("(")) {
      Expr base = unary();
      if (!tokens().at("[")) tokens().fail("an index, as in (p)[1]; or write * before the address");
      return subscript(std::move(base));
    }
    if (tokens().at("&"))
      throw Error(tokens().peek().where, "the location's name is enough here; remove the &");
    const Token& name = tokens().expect_name("an address, such as x, x[1] or *r0");
    const std::optional<Expr> reg = register_named(name);
    // A name that was only assigned to may be a location, which check_register_names() will say.
    const bool is_doubtful =
        assigned_.contains(name.text) && !thread().registers.contains(name.text);
    if (reg && !tokens().at("[") && !is_doubtful) {
      throw Error(name.where,
                  fmt::format("{0} is a register; write *{0} for the location that it points to",
                              name.text));
    }
    return subscript(reg && tokens().at("[") ? *reg : make_address(name.text, name.where));
  }

  Order order(Operation operation) {
    Strings names;
    for (const Order each : orders_of(operation)) {
      if (each < Order::kAroundAtomic || is_asymmetric(each)) names.emplace_back(name_of(each));
    }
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
    const std::string word = lower_case(name.text);
    if (portable_operation(word)) return operation(name, word);
    if (word == "spin") {
      Expr again = expression();
      tokens().expect(")");
      return make_spin(std::move(again));
    }
    if (word == "assert")
      throw Error(name.where, "assert gives no value; make it a statement of its own");
    Strings names = c11_names();
    if (contains(names, word)) return c11_call(arguments_of(name, {})).value();
    if (contains(linux_names(), name.text)) {
      throw Error(name.where,
                  name.text + " is the Linux kernel's; write the test as a C .litmus file");
    }
    if (atomic_members().contains(word))
      throw Error(name.where, fmt::format("write it as x.{}(...)", word));
    if (!word.starts_with("atomic_")) {
      names = operation_names();
      names.insert(names.end(), {"fetch_sub", "cas_weak", "assert"});
    }
    throw Error(name.where, "unknown operation '" + name.text + "'; " + suggest(name.text, names));
  }

  Expr operation(const Token& name, const std::string& word) {
    const Operation operation = portable_operation(word).value();
    std::vector<Expr> operands;
    std::string found;  // cas_weak(x, &r0, 1) leaves in r0 what it found
    if (operation != Operation::kFence) operands.push_back(address());
    for (int i = 0; i < value_operands(operation); ++i) {
      if (!tokens().accept(",")) tokens().fail("',' as in " + usage_of(word));
      if (word == "cas_weak" && i == 0 && tokens().at("&") && register_named(tokens().peek(1))) {
        tokens().next();
        found = register_named(tokens().peek())->name();
      }
      operands.push_back(argument());
    }
    if (word == "fetch_sub")
      operands[1] = make_binary(Op::kSub, make_number(0, name.where), std::move(operands[1]));
    if (operation == Operation::kFence && tokens().at(")")) {
      // Left out, it would be a raw fence, which does nothing and is never what is meant.
      tokens().fail("the fence's order, such as seq_cst");
    }
    const bool has_order =
        operation == Operation::kFence || (!orders_of(operation).empty() && tokens().accept(","));
    Expr call = make_access(operation, has_order ? order(operation) : Order::kRaw,
                            std::move(operands), name.where);
    auto& access = call.get<expr::Access>();
    access.is_weak = word == "cas_weak";
    if (is_only_the_kernels(operation, access.order)) test().linux_kernel = true;
    access.found = found;
    if (operation == Operation::kCas && tokens().accept(",")) {
      const Position where = tokens().peek().where;
      access.failure_order = order(Operation::kLoad);
      if (access.failure_order == Order::kPlain) throw Error(where, "cas is atomic; write raw");
    }
    if (!tokens().accept(")")) tokens().fail("')' as in " + usage_of(word));
    return call;
  }

  // The rest of a call in C++'s style, as c11_call() wants it.
  Call arguments_of(const Token& name, std::vector<Expr> arguments) {
    Call call{name, std::move(arguments), [this, where = name.where] { return temporary(where); }};
    call.name.text = lower_case(name.text);
    for (bool first = true; !tokens().accept(")"); first = false) {
      if (!first && !tokens().accept(",")) tokens().fail("',' or ')'");
      const Token& token = tokens().peek();
      const std::string word = lower_case(token.text);
      if (token.is_name() &&
          (word.starts_with("memory_order") || (order_named(word) && !register_named(token)))) {
        call.arguments.push_back(make_register(lower_case(tokens().next().text), token.where));
      } else if (tokens().at("&") && register_named(tokens().peek(1)) && !tokens().at("[", 2)) {
        tokens().next();
        call.arguments.push_back(
            make_unary(expr::Unary::kAddressOf, value_named(tokens().next()), token.where));
      } else {
        call.arguments.push_back(argument());
      }
    }
    for (size_t i = 0; i < call.arguments.size(); ++i) {
      const bool is_expected =
          i == 1 && call.name.text.find("compare_exchange") != std::string::npos;
      if (call.arguments[i].is(expr::Unary::kAddressOf) && !is_expected)
        throw Error(call.arguments[i].where,
                    "a register has no address; only a compare-exchange may take one");
    }
    return call;
  }

  // x.store(1, std::memory_order_release) is atomic_store_explicit(&x, 1, memory_order_release).
  Expr member_call(Expr object) {
    const Token& name = tokens().expect_name("a member of std::atomic, such as load");
    const std::string word = lower_case(name.text);
    const auto member = atomic_members().find(word);
    const std::optional<Operation> on_lock = operation_named(word);
    const bool is_on_lock =
        on_lock && *on_lock >= Operation::kLock && *on_lock != Operation::kIsLocked;
    if (member == atomic_members().end() && !is_on_lock) {
      if (!tokens().at("("))
        throw Error(name.where, "there are no structures here; use an array, as in load(p[1])");
      Strings names = {"lock", "unlock", "try_lock"};
      for (const auto& [each, values] : atomic_members()) names.push_back(each);
      throw Error(name.where,
                  "'" + name.text + "' is not a member that can run here; " + suggest(word, names));
    }
    tokens().expect("(");
    if (is_on_lock) {
      tokens().expect(")");
      return make_access(*on_lock, Order::kRaw, {std::move(object)}, name.where);
    }
    Call call = arguments_of(name, {std::move(object)});
    const size_t values = member->second;
    std::vector<Expr>& arguments = call.arguments;
    const auto is_order = [](const Expr& each) {
      return each.is<expr::Register>() &&
             order_named(replace_all(each.name(), "memory_order_", ""));
    };
    if (arguments.size() <= values ||
        arguments.size() > 2 * std::max<size_t>(values, 1) + (values > 0 ? 1 : 0) ||
        std::any_of(arguments.begin() + 1, arguments.begin() + 1 + static_cast<long>(values),
                    is_order)) {
      constexpr std::array kValues = {"", "value, ", "expected, desired, "};
      throw Error(name.where,
                  fmt::format("write it as x.{}({}order); without the order it is seq_cst", word,
                              kValues.at(values)));
    }
    if (values == 2) complete_compare_exchange(arguments);
    const bool is_flags = values == 0 && word != "load";
    call.name.text = (is_flags ? "atomic_flag_" : "atomic_") + word +
                     (arguments.size() > 1 + values ? "_explicit" : "");
    return c11_call(call).value();
  }

  // The expected value is passed by reference, and one order stands for both.
  static void complete_compare_exchange(std::vector<Expr>& arguments) {
    Expr& expected = arguments[1];
    if (!expected.is<expr::Register>()) {
      throw Error(expected.where,
                  "on failure this gets the value that was found, so it must be a register");
    }
    expected = make_unary(expr::Unary::kAddressOf, expected, expected.where);
    if (arguments.size() != 4) return;
    const Order success =
        order_named(replace_all(arguments[3].name(), "memory_order_", "")).value_or(Order::kRaw);
    arguments.push_back(
        make_register(std::string(name_of(order_on_failure(success))), arguments[3].where));
  }

  std::set<std::string> assigned_;
};

std::set<std::string> registers_assigned(const Thread& thread) {
  std::set<std::string> names;
  walk(thread.body, [&](const Expr& expr) {
    if (sets_register(expr)) names.insert(expr.name());
  });
  return names;
}

// `name` is read by a thread that neither declares nor sets it. A slip of a register's name is
// left for a warning.
void check_unset_name(const Test& test, const Expr& name, const std::set<std::string>& own,
                      bool is_location) {
  if (is_location) {
    throw Error(
        name.where,
        fmt::format("'{0}' is a location; write load({0}), or &{0} for its address", name.name()));
  }
  for (size_t other = 0; other < test.threads.size(); ++other) {
    if (!registers_assigned(test.threads[other]).contains(name.name())) continue;
    throw Error(name.where,
                fmt::format("'{0}' is a register of thread {1}, which no other can read; to share "
                            "it, write store({0}, value) and load({0})",
                            name.name(), other));
  }
  const bool is_slip =
      name.name().size() > 1 && suggest(name.name(), {own.begin(), own.end()}).starts_with("did");
  if (is_slip) return;
  throw Error(name.where,
              fmt::format("this thread sets no register '{0}'; for a location, write load({0}), or "
                          "&{0} for its address",
                          name.name()));
}

}  // namespace

bool is_reserved_word(const std::string& name) {
  const std::string word = lower_case(name);
  // Words that only the kernel's tests need stay free for registers.
  const std::optional<Operation> operation = portable_operation(word);
  const std::optional<Order> order = order_named(replace_all(word, "memory_order_", ""));
  const bool is_the_kernels =
      is_only_the_kernels(operation.value_or(Operation::kLoad), Order::kRaw) ||
      (order > Order::kBeforeUnless && order != Order::kThenFence && order != Order::kNoReturn);
  return ((operation || order) && !is_the_kernels) || !is_identifier(name) ||
         contains({"if", "else", "while", "do", "for", "break", "continue", "return", "assert",
                   "true", "false", "null", "nullptr", "int", "auto"},
                  word);
}

Declarations parse_statements(const SourceText& source, Test& test, Thread& thread) {
  Tokens tokens(source, Tokens::Lines::kEndStatements);
  PortableGrammar grammar(tokens, test, thread);
  thread.body = grammar.statements();
  if (!tokens.at_end()) throw Error(tokens.peek().where, "this } closes nothing; remove it");
  return std::move(grammar.declarations());
}

void check_register_names(const Test& test) {
  const Strings declared = test.location_names();
  std::set<std::string> locations(declared.begin(), declared.end());
  for (const Thread& thread : test.threads) {
    walk(thread.body, [&](const Expr& expr) {
      if (expr.is<expr::Address>()) locations.insert(expr.name());
    });
  }
  for (const Thread& thread : test.threads) {
    const std::set<std::string> assigned = registers_assigned(thread);
    walk(thread.body, [&](const Expr& expr) {
      const bool is_register = expr.is<expr::Register>() || sets_register(expr);
      if (!is_register || is_portable_register(expr.name()) ||
          thread.registers.contains(expr.name()))
        return;
      if (!assigned.contains(expr.name())) {
        check_unset_name(test, expr, assigned, locations.contains(expr.name()));
      } else if (locations.contains(expr.name())) {
        throw Error(
            expr.where,
            fmt::format(
                "'{0}' is also used as a location; write store({0}, value) to set "
                "that, *{0} or {0}-> to follow a pointer, or give the register another name",
                expr.name()));
      }
    });
  }
}

}  // namespace fenceline
