// The initial state of a .litmus file, and the C types in it.
#include <fmt/format.h>

#include "parse/litmus.h"
#include "parse/values.h"
#include "test/limits.h"

namespace fenceline {
namespace {

bool is_qualifier(const std::string& word) {
  return contains({"volatile", "const", "_atomic", "atomic", "signed", "register"}, word);
}

std::optional<Type> base_type(const std::string& word) {
  if (contains({"atomic_t", "spinlock_t", "mtx_t", "void", "raw_spinlock_t"}, word)) return Type{4};
  if (contains({"atomic64_t", "atomic_long_t", "s64"}, word)) return Type{8};
  if (contains({"size_t", "u64"}, word)) return Type{8, false};
  if (contains({"bool", "_bool", "atomic_bool"}, word)) return Type{1, false};
  return type_named(word.starts_with("atomic_") ? word.substr(7) : word);
}

// 1, x, &x, ATOMIC_INIT(1) or {1, 2}
std::vector<Value> parse_initialiser(Tokens& tokens, const Test& test) {
  const bool is_wrapped = tokens.at("(", 1) && tokens.peek().is_name();
  if (is_wrapped) tokens.next();
  const bool is_list = tokens.accept(is_wrapped ? "(" : "{");
  std::vector<Value> values;
  do {
    if (tokens.at(":", 1)) throw Error(tokens.peek().where, "a label's address cannot be a value");
    values.push_back(parse_value(tokens, {}, test, Syntax::kHerd));
  } while (is_list && tokens.accept(","));
  if (is_list) tokens.expect(is_wrapped ? ")" : "}");
  return values;
}

void declare_location(Test& test, const Observable& item, std::optional<Type> type,
                      std::vector<Value> values) {
  Location& location = test.declare(item.name, item.where);
  if (!location.is_initialised) location.type = {4, true};
  location.is_initialised = true;
  location.type = type.value_or(location.type);
  // With a type, a[2] declares two elements; without, it is the third.
  const size_t first = type || item.index < 0 ? 0 : item.index;
  const size_t length = std::max<size_t>(first + values.size(), std::max(item.index, 1));
  if (length > limits::kArrayLength) {
    throw Error(item.where, fmt::format("an array has at most {} elements", limits::kArrayLength));
  }
  location.is_array = location.is_array || item.index >= 0 || length > 1;
  location.initial.resize(std::max(location.initial.size(), length));
  for (size_t i = 0; i < values.size(); ++i) {
    if (values[i].is_address()) location.type = {};
    location.initial[first + i] = {location.type.wrap(values[i].number), values[i].location};
  }
}

void read_declaration(Tokens& tokens, Test& test, SymbolicRegisters& symbolic) {
  int stars = 0;
  std::optional<Type> type = parse_c_type(tokens, stars);
  if (stars > 0) type = Type{};
  const bool is_symbolic = tokens.accept("%");
  const Observable item = parse_observable(tokens, test);
  if (tokens.peek().is_name()) {
    throw Error(item.where, "'" + item.name +
                                "' is not a type that can run here; use an integer "
                                "of 8 to 64 bits, such as uint64_t");
  }
  std::vector<Value> values;
  if (tokens.accept("=")) values = parse_initialiser(tokens, test);
  if (!is_symbolic && !item.is_register()) {
    declare_location(test, item, type, std::move(values));
    return;
  }
  RegisterDeclaration& reg =
      is_symbolic ? symbolic["%" + item.name] : test.threads[item.thread].registers[item.name];
  reg.where = item.where;
  if (type) reg.type = type;
  if (!values.empty()) reg.initial = values[0];
}

}  // namespace

bool starts_c_type(const Token& token) {
  const std::string word = lower_case(token.text);
  return is_qualifier(word) || word == "unsigned" || base_type(word);
}

std::optional<Type> parse_c_type(Tokens& tokens, int& stars) {
  std::optional<Type> type;
  bool is_unsigned = false;
  for (; tokens.peek().is_name(); tokens.next()) {
    const std::string word = lower_case(tokens.peek().text);
    if (is_qualifier(word)) continue;
    if (word == "unsigned") {
      is_unsigned = true;
    } else if (const std::optional<Type> named = base_type(word)) {
      if (!type || word != "int") type = named;  // as in "long int"
    } else {
      break;
    }
  }
  if (is_unsigned) type = Type{type ? type->bytes : 4, false};
  for (; type && tokens.accept("*"); ++stars) {
    while (tokens.accept("volatile") || tokens.accept("const")) {
    }
  }
  return type;
}

SymbolicRegisters read_litmus_init(const SourceText& text, Test& test) {
  SymbolicRegisters symbolic;
  for (Tokens tokens(text); !tokens.at_end();) {
    if (tokens.accept(";")) continue;
    read_declaration(tokens, test, symbolic);
    if (!tokens.at_end()) tokens.expect(";");
  }
  return symbolic;
}

}  // namespace fenceline
