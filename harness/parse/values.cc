#include "parse/values.h"

#include <fmt/format.h>

#include <limits>
#include <map>

#include "parse/statements.h"
#include "test/limits.h"

namespace fenceline {
namespace {

int parse_index(Tokens& tokens) {
  if (!tokens.accept("[")) return Observable::kScalar;
  if (!tokens.peek().is_number() || tokens.peek().number >= limits::kArrayLength) {
    tokens.fail(fmt::format("an index below {}", limits::kArrayLength));
  }
  const int index = static_cast<int>(tokens.next().number);
  tokens.expect("]");
  return index;
}

Value parse_address(Tokens& tokens, Type type, const Test& test) {
  tokens.accept("&");
  const Token& name = tokens.expect_name("a number or a location");
  if (type.bytes != 8) {
    throw Error(name.where, fmt::format("the address of {} does not fit in {}; use int64",
                                        name.text, type.name()));
  }
  Value value{0, name.text};
  const Location* location = test.find_location(name.text);
  if (const int index = parse_index(tokens); index > 0) {
    value.number = int64_t{index} * (location != nullptr ? location->type.bytes : 8);
  }
  if ((tokens.at("+") || tokens.at("-")) && tokens.peek(1).is_number()) {
    const bool backwards = tokens.next().text == "-";
    const uint64_t bytes = tokens.next().number;
    value.number = static_cast<int64_t>(value.number + (backwards ? -bytes : bytes));
  }
  return value;
}

// Locations keep their case, and so do the variables of a C test.
std::string register_name(const std::string& written, const Test& test, int thread) {
  if (test.threads[thread].registers.contains(written)) return written;
  const std::string name = lower_case(written);
  if (test.is_portable()) return is_portable_register(name) ? name : written;
  if (test.arch == "aarch64" && is_number(name.substr(1)) && (name[0] == 'w' || name[0] == 'x')) {
    return "X" + name.substr(1);
  }
  // herd's 32-bit x86 dialect spells its registers in capitals.
  return test.arch == "x86_64" && name[0] == 'e' ? upper_case(name) : name;
}

}  // namespace

std::optional<Type> type_named(const std::string& name) {
  static const std::map<std::string, int> sizes = {
      {"int8", 1}, {"int16", 2}, {"int32", 4}, {"int64", 8}, {"intptr", 8},
      {"char", 1}, {"short", 2}, {"int", 4},   {"long", 8},  {"llong", 8}};
  std::string bare = lower_case(name);
  if (bare.ends_with("_t")) bare.resize(bare.size() - 2);
  const bool is_signed = !bare.starts_with('u');
  const auto found = sizes.find(bare.substr(is_signed ? 0 : 1));
  if (found == sizes.end()) return std::nullopt;
  return Type{found->second, is_signed};
}

Value parse_value(Tokens& tokens, Type type, const Test& test, Syntax syntax) {
  const Position where = tokens.peek().where;
  const bool negative = tokens.accept("-");
  if (!negative) tokens.accept("+");
  if (!tokens.peek().is_number()) {
    if (negative) tokens.fail("a number");
    return parse_address(tokens, type, test);
  }
  const Token& token = tokens.next();
  const auto number = static_cast<int64_t>(negative ? -token.number : token.number);
  if (syntax == Syntax::kHerd) return {type.wrap(number)};

  const uint64_t all_ones = ~uint64_t{0} >> (64 - 8 * type.bytes);
  const uint64_t largest = type.is_signed ? all_ones / 2 : all_ones;
  const uint64_t least = type.is_signed ? largest + 1 : 0;
  if (token.number > (negative ? least : (token.is_decimal ? largest : all_ones))) {
    throw Error(where, fmt::format("{}{} is out of range; {} holds {}{} to {}", negative ? "-" : "",
                                   token.text, type.name(), least > 0 ? "-" : "", least, largest));
  }
  return {type.wrap(number)};
}

Observable parse_observable(Tokens& tokens, const Test& test) {
  Observable item{.where = tokens.peek().where};
  if (tokens.at(":", 1)) {
    std::string number = lower_case(tokens.next().text);
    if (number.starts_with('p')) number.erase(0, 1);
    if (!is_number(number) || number.size() > 4 || std::stoul(number) >= test.threads.size()) {
      throw Error(item.where, fmt::format("there is no thread {}; the threads are 0 to {}", number,
                                          test.threads.size() - 1));
    }
    tokens.next();
    item.thread = std::stoi(number);
    item.name = register_name(tokens.expect_name("a register").text, test, item.thread);
    return item;
  }
  const bool bracketed = tokens.accept("[");
  if (!bracketed) tokens.accept("*");
  item.name = tokens.expect_name("a register, such as 0:r1, or a location").text;
  item.index = parse_index(tokens);
  if (bracketed) tokens.expect("]");
  return item;
}

}  // namespace fenceline
