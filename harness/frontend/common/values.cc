#include "frontend/common/values.h"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "base/limits.h"
#include "frontend/common/table_reader.h"
#include "ir/arch.h"
#include "ir/table.h"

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

// After a location's name: an index, or the path to a member. One that is a struct itself stands
// for its first.
int parse_element(Tokens& tokens, const Token& name, const Test& test) {
  const Location* location = test.find_location(name.text);
  if (location == nullptr || location->members.empty()) {
    if (!tokens.at(".") && !tokens.at("->")) return parse_index(tokens);
    throw Error(name.where, name.text + " is not known to be a struct; declare it as one first");
  }
  std::string path;
  while (tokens.at(".") || tokens.at("->") || tokens.at("[")) {
    if (tokens.accept(".") || tokens.accept("->")) {
      path += "." + tokens.expect_name("a member's name").text;
    } else {
      path += fmt::format("[{}]", parse_index(tokens));
    }
  }
  if (path.empty()) return Observable::kScalar;
  Strings names;
  for (int index = 0; index < std::ssize(location->initial); ++index) {
    const std::string own = location->suffix_of(index);
    if (own == path || own.starts_with(path + ".") || own.starts_with(path + "[")) return index;
    names.push_back(name.text + own);
  }
  throw Error(name.where,
              "there is no " + name.text + path + "; " + suggest(name.text + path, names));
}

Value parse_address(Tokens& tokens, Type type, const Test& test) {
  tokens.accept("&");
  const Token& name = tokens.expect_name("a number or a location");
  if (tokens.at("(") || (test.is_assembly() && name.text == "NOP")) {
    throw Error(
        name.where,
        name.text + " stands for a signed pointer or an instruction, which cannot be a value here");
  }
  if (type.bytes != 8) {
    throw Error(name.where, fmt::format("the address of {} does not fit in {}; use int64",
                                        name.text, type.name()));
  }
  Value value{0, name.text};
  const Location* location = test.find_location(name.text);
  if (const int index = parse_element(tokens, name, test); index > 0) {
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
  std::string name = lower_case(written);
  if (!test.is_assembly()) return is_portable_register(name) ? name : written;
  if (!test.arch()) return name;
  const Table& table = table_for(*test.arch());
  if (const size_t point = name.find('.'); point != std::string::npos)
    return table.in_states(name.substr(0, point)) + upper_case(name.substr(point));
  // Without a prefix, as in x86's %eax, a register's other names give no other size.
  using enum MachineRegister::Kind;
  const MachineRegister* reg =
      table.registers.prefix.empty() ? table.registers.find(name) : nullptr;
  if (reg != nullptr && reg->kind != kVector && reg->kind != kOther)
    return table.in_states(reg->name());
  // herd's 32-bit x86 dialect spells its registers in capitals.
  return test.arch() == Arch::kX86 && name[0] == 'e' ? upper_case(name) : name;
}

int thread_number(const Token& token, const Test& test) {
  const Strings names = test.thread_names();
  const auto named = std::find(names.begin(), names.end(), token.text);
  if (named != names.end()) return static_cast<int>(named - names.begin());
  std::string number = lower_case(token.text);
  remove_prefix(number, "p");
  if (is_number(number) && number.size() <= 4 && std::stoul(number) < test.threads.size())
    return std::stoi(number);
  if (!names.empty() && !is_number(number)) {
    throw Error(token.where,
                fmt::format("there is no thread {}; {}", token.text, suggest(token.text, names)));
  }
  throw Error(token.where,
              fmt::format("there is no thread {}; the threads are 0 to {}",
                          is_number(number) ? number : token.text, test.threads.size() - 1));
}

}  // namespace

bool fits_in(int bytes, int64_t number) { return Type{bytes, number < 0}.wrap(number) == number; }

Value parse_value(Tokens& tokens, Type type, const Test& test, Syntax syntax) {
  const Position where = tokens.peek().where;
  if (test.find_location(tokens.peek().text) == nullptr) {
    if (tokens.accept("true")) return {1};
    if (tokens.accept("false") || tokens.accept("null") || tokens.accept("nullptr")) return {0};
  }
  const bool negative = tokens.accept("-");
  if (!negative) tokens.accept("+");
  if (!tokens.peek().is_number()) {
    if (negative) tokens.fail("a number");
    return parse_address(tokens, type, test);
  }
  const Token& token = tokens.next();
  const auto number = static_cast<int64_t>(negative ? -token.number : token.number);
  if (syntax == Syntax::kHerd) return {number};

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
    item.thread = thread_number(tokens.next(), test);
    tokens.next();
    item.name = register_name(tokens.expect_name("a register").text, test, item.thread);
    if (item.name.find('.') == std::string::npos) return item;
    const Lanes lanes = lanes_of(item.name);
    if (lanes.count == 0 || !test.is_assembly()) {
      throw Error(item.where, "give a vector register's lanes as .16B, .8H, .4S or .2D");
    }
    item.index = parse_index(tokens);
    if (item.index >= lanes.count) {
      throw Error(item.where, fmt::format("{} has the lanes 0 to {}", item.name, lanes.count - 1));
    }
    return item;
  }
  const bool bracketed = tokens.accept("[");
  if (!bracketed) tokens.accept("*");
  const Token& name = tokens.expect_name("a register, such as 0:r1, or a location");
  item.name = name.text;
  item.index = parse_element(tokens, name, test);
  if (bracketed) tokens.expect("]");
  return item;
}

void set_initial(RegisterDeclaration& reg, const Observable& item,
                 const std::vector<Value>& values) {
  reg.is_initialised = true;
  const int lanes = lanes_of(item.name).count;
  if (values.size() == 1 && (lanes == 0 || values[0] == Value{})) {
    reg.initial = values[0];
    return;
  }
  if (std::ssize(values) != lanes || item.is_lane() ||
      std::ranges::any_of(values, std::mem_fn(&Value::is_address))) {
    throw Error(item.where, lanes == 0
                                ? "a register holds one value"
                                : fmt::format("{} needs a list of {} numbers", item.name, lanes));
  }
  for (const Value& value : values) reg.lanes.push_back(value.number);
}

}  // namespace fenceline
