// The initial state of a .litmus file.
#include <fmt/format.h>

#include "base/limits.h"
#include "frontend/common/values.h"
#include "frontend/litmus/litmus.h"

namespace fenceline {
namespace {

// 1, x, &x, ATOMIC_INIT(1) or {1, 2}
std::vector<Value> parse_initialiser(Tokens& tokens, const Test& test) {
  const bool is_wrapped =
      tokens.at("(", 1) && upper_case(tokens.peek().text).find("_INIT") != std::string::npos;
  if (is_wrapped) tokens.next();
  const bool is_list = tokens.accept(is_wrapped ? "(" : "{");
  std::vector<Value> values;
  do {
    if (tokens.at(":", 1))
      throw Error(tokens.peek().where,
                  "a label's address cannot be a value; the test's code has no fixed place");
    values.push_back(parse_value(tokens, {}, test, Syntax::kHerd));
  } while (is_list && tokens.accept(","));
  if (is_list) tokens.expect(is_wrapped ? ")" : "}");
  return values;
}

void declare_location(Test& test, const Observable& item, std::optional<Type> type,
                      std::vector<Value> values) {
  Location& location = test.declare(item.name, item.where);
  if (!location.is_initialised) location.type = kInt;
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
    location.initial[first + i] = values[i];
  }
}

std::optional<Type> read_type(Tokens& tokens, Test& test, const FileScope* c) {
  // A vector register's lanes have types of their own.
  if (tokens.at(":", 2) && lanes_of(upper_case(tokens.peek(3).text)).count > 0) {
    tokens.next();
    return std::nullopt;
  }
  if (const std::optional<CType> type = c != nullptr ? c->parse_type(tokens) : parse_c_type(tokens))
    return type->stored();
  const Token& word = tokens.peek();
  const Token& next = tokens.peek(1);
  if (!word.is_name() || (!next.is_name() && !next.is_number() && !tokens.at("*", 1)))
    return std::nullopt;
  // herd lets any name pass for a type.
  for (const std::string& name :
       words("int8_t uint8_t int16_t uint16_t int32_t uint32_t int64_t uint64_t")) {
    if (edit_distance(word.text.substr(0, 20), name) != 1 || word.text.size() != name.size())
      continue;
    test.warn(tokens.next().where,
              fmt::format("'{}' is no type, and is taken for {}", word.text, name));
    return type_named(name);
  }
  throw Error(
      word.where,
      "'" + word.text +
          "' is not a type that can run here; use an integer of 8 to 64 bits, such as uint64_t");
}

void read_declaration(Tokens& tokens, Test& test, const FileScope* c, SymbolicRegisters& symbolic) {
  const std::optional<Type> type = read_type(tokens, test, c);
  const bool is_symbolic = tokens.accept("%");
  const Observable item = parse_observable(tokens, test);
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
  if (!values.empty()) set_initial(reg, item, values);
}

}  // namespace

void wrap_initial_values(Test& test) {
  for (Location& location : test.locations) {
    for (Value& value : location.initial) {
      if (!fits_in(location.type.bytes, value.number)) {
        test.warn(location.where,
                  fmt::format("{} is {}, so {} is cut to {}; declare its type, as in uint64_t {}",
                              location.name, location.type.name(), value.number,
                              location.type.wrap(value.number), location.name));
      }
      value.number = location.type.wrap(value.number);
    }
  }
}

SymbolicRegisters read_litmus_init(const SourceText& text, Test& test, FileScope* c) {
  SymbolicRegisters symbolic;
  for (Tokens tokens = c != nullptr ? c->tokens_of(text) : Tokens(text); !tokens.at_end();) {
    if (tokens.accept(";")) continue;
    if (c != nullptr && c->starts_definition(tokens)) {
      c->definition(tokens, test, true);
      continue;
    }
    read_declaration(tokens, test, c, symbolic);
    if (!tokens.at_end()) tokens.expect(";");
  }
  return symbolic;
}

}  // namespace fenceline
