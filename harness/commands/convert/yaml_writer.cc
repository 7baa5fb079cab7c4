#include <fmt/format.h>
#include <fmt/ranges.h>
#include <yaml-cpp/emitter.h>

#include "commands/convert/convert.h"
#include "frontend/yaml/statements.h"

namespace fenceline {
namespace {

std::string expression_text(const Expr& expr, bool is_outermost = false);

bool is_signed_number(const Expr& expr) {
  return expr.is<expr::Number>() ||
         (expr.is(expr::Unary::kNegate) && is_signed_number(expr.operands[0]));
}

std::string address_text(const Expr& address) {
  if (address.is<expr::Address>()) return address.name();
  if (!address.is<expr::Element>()) return "*" + expression_text(address);
  const Expr& base = address.operands[0];
  const bool is_named = !base.name().empty() && base.operands.empty();
  return fmt::format("{}[{}]", is_named ? base.name() : "(" + expression_text(base, true) + ")",
                     expression_text(address.operands[1], true));
}

std::string access_text(const Expr& expr, const expr::Access& access) {
  Strings arguments;
  for (const Expr& operand : expr.operands) {
    arguments.push_back(arguments.empty() ? address_text(operand)
                                          : expression_text(operand, !operand.is(Op::kComma)));
  }
  if (!access.found.empty()) arguments[1] = "&" + access.found;
  const bool has_failure_order =
      access.operation == Operation::kCas && access.failure_order != order_on_failure(access.order);
  if (access.order != Order::kRaw || access.operation == Operation::kFence || has_failure_order) {
    arguments.emplace_back(name_of(access.order));
  }
  if (has_failure_order) arguments.emplace_back(name_of(access.failure_order));
  return fmt::format("{}({})", access.is_weak ? "cas_weak" : name_of(access.operation),
                     join(arguments, ", "));
}

std::string expression_text(const Expr& expr, bool is_outermost) {
  const auto part = [&](size_t index) { return expression_text(expr.operands[index]); };
  const auto enclosed = [&](const std::string& text) {
    return is_outermost ? text : "(" + text + ")";
  };
  // Folding any other constant could change the code, as by dropping a division or a "!".
  if (is_signed_number(expr)) {
    const int64_t number = constant_value(expr).value();
    return number >= 0 ? std::to_string(number) : enclosed(std::to_string(number));
  }
  if (expr.is<expr::Register>()) return expr.name();
  if (expr.access()) return access_text(expr, *expr.access());
  if (expr.is<expr::Spin>()) return "spin(" + expression_text(expr.operands[0], true) + ")";
  if (const auto* op = expr.as<expr::Unary>())
    return enclosed("-!~&"[static_cast<int>(*op)] + part(0));
  if (const Op* op = expr.as<Op>())
    return enclosed(
        fmt::format("{}{}{} {}", part(0), *op == Op::kComma ? "" : " ", name_of(*op), part(1)));
  if (expr.is<expr::Choice>()) return enclosed(part(0) + " ? " + part(1) + " : " + part(2));
  // The second cast keeps the arithmetic around it on 64 bits.
  if (const auto* narrow = expr.as<expr::Narrow>())
    return enclosed("(int64)(" + narrow->type.name() + ")" + part(0));
  if (!expr.is<expr::Assign>()) return enclosed("&" + address_text(expr));
  return enclosed(expr.name() + " = " +
                  expression_text(expr.operands[0], !expr.operands[0].is(Op::kComma)));
}

std::string block_text(const Block& block, const std::string& indent) {
  std::string text;
  for (const Statement& statement : block) {
    if (statement.kind == Statement::Kind::kExpression && statement.expr.is<expr::Number>())
      continue;  // a macro's (void)0
    const std::string expr = expression_text(statement.expr, true);
    const std::string body = "{\n" + block_text(statement.body, indent + "  ") + indent + "}";
    text += indent;
    switch (statement.kind) {
      case Statement::Kind::kExpression:
        text += expr;
        break;
      case Statement::Kind::kIf:
        text += fmt::format("if ({}) {}", expr, body);
        if (!statement.otherwise.empty())
          text += fmt::format(" else {{\n{}{}}}", block_text(statement.otherwise, indent + "  "),
                              indent);
        break;
      case Statement::Kind::kWhile:
        text += statement.otherwise.empty()
                    ? fmt::format("while ({}) {}", expr, body)
                    : fmt::format("for (; {}; {}) {}", expr,
                                  expression_text(statement.otherwise[0].expr, true), body);
        break;
      case Statement::Kind::kDoWhile:
        text += fmt::format("do {} while ({})", body, expr);
        break;
      case Statement::Kind::kAssert:
        text += "assert(" + expr + ")";
        break;
      case Statement::Kind::kBreak:
        text += "break";
        break;
      case Statement::Kind::kContinue:
        text += "continue";
        break;
      case Statement::Kind::kReturn:
        text += "return";
    }
    text += "\n";
  }
  return text;
}

// A scalar that YAML reads back as `text`.
std::string yaml_scalar(const std::string& text) {
  YAML::Emitter out;
  if (text.starts_with('~') || text.starts_with('!')) out << YAML::SingleQuoted;
  out << text;
  return out.c_str();
}

std::string value_text(const Value& value, Type type) {
  return value.is_address() ? "\"&" + spell(value) + "\"" : spell(value, type);
}

std::string flow_map(const char* key, const Strings& entries) {
  return entries.empty() ? "" : fmt::format("{}: {{{}}}\n", key, join(entries, ", "));
}

void add_register(const Test& test, int thread, const std::string& name,
                  const RegisterDeclaration& reg, Strings& types, Strings& init) {
  const std::string key = fmt::format("\"{}:{}\": ", thread, name);
  if (const Lanes lanes = lanes_of(name); lanes.count > 0) {
    Strings values;
    for (const int64_t lane : reg.lanes)
      values.push_back(spell({lanes.type.wrap(lane)}, lanes.type));
    if (!values.empty()) init.push_back(key + "[" + join(values, ", ") + "]");
    return;
  }
  Type type;
  bool is_observed = false;
  for (const Observable& item : test.question.observed) {
    if (item.thread != thread || item.name != name) continue;
    type = item.type;
    is_observed = true;
  }
  // A register's first value is never narrowed, so it can only be declared if it fits.
  const bool fits = reg.initial.is_address() ? type.bytes == 8
                                             : type.wrap(reg.initial.number) == reg.initial.number;
  bool is_set = false;
  bool is_read = is_observed;
  walk(test.threads[thread].body, [&](const Expr& expr) {
    is_set = is_set || (sets_register(expr) && expr.name() == name);
    is_read = is_read || (expr.is<expr::Register>() && expr.name() == name);
  });
  // A declared register may share its name with a location or a word of the language.
  const bool needs_declaring = test.is_portable() && (is_set || is_read) &&
                               (test.find_location(name) != nullptr || is_reserved_word(name));
  if ((type != Type{} && fits) || needs_declaring)
    types.push_back(key + (fits ? type : Type{}).name());
  if (reg.initial != Value{} || (!is_set && (is_read || test.is_assembly())))
    init.push_back(key + value_text(reg.initial, fits ? type : Type{}));
}

std::string memory_text(const Test& test) {
  Strings types;
  Strings init;
  for (const Location& location : test.locations) {
    if (test.is_portable() && is_portable_register(location.name)) {
      throw Error(location.where, "in YAML, " + location.name + " would be a register; rename it");
    }
    if (location.type != Type{})
      types.push_back(yaml_scalar(location.name) + ": " + location.type.name());
    Strings values;
    for (const Value& value : location.initial) values.push_back(value_text(value, location.type));
    init.push_back(yaml_scalar(location.name) + ": " +
                   (location.is_array ? "[" + join(values, ", ") + "]" : values[0]));
  }
  for (int index = 0; index < std::ssize(test.threads); ++index) {
    for (const auto& [name, reg] : test.threads[index].registers)
      add_register(test, index, name, reg, types, init);
  }
  Strings groups;
  for (const Group& group : test.groups) {
    constexpr std::array kKinds = {"word", "line", "straddle"};
    groups.push_back(fmt::format("{{{}: [{}]}}", kKinds.at(static_cast<size_t>(group.kind)),
                                 join(group.locations, ", ")));
  }
  return flow_map("types", types) + flow_map("init", init) +
         (groups.empty() ? "" : "place: [" + join(groups, ", ") + "]\n");
}

std::string question_text(Question question) {
  for (Observable& item : question.observed)
    item.member.clear();  // a struct is written as an array
  std::string text;
  if (question.quantifier != Quantifier::kNone && !question.is_of_assertions) {
    text += fmt::format("{}: {}\n", name_of(question.quantifier),
                        yaml_scalar(question.spell(question.condition)));
  }
  Strings others;
  for (const std::string& label : question.listed()) others.push_back("\"" + label + "\"");
  if (!others.empty() || text.empty()) text += "observe: [" + join(others, ", ") + "]\n";
  if (question.filter.kind != Formula::Kind::kTrue) {
    text += "filter: " + yaml_scalar(question.spell(question.filter)) + "\n";
  }
  return text;
}

}  // namespace

std::string to_yaml(const Test& test) {
  std::string text = "name: " + yaml_scalar(test.name) + "\n";
  if (!test.doc.empty()) text += "doc: " + yaml_scalar(test.doc) + "\n";
  Strings tags;
  for (const std::string& tag : test.tags) tags.push_back("  - " + yaml_scalar(tag) + "\n");
  if (!tags.empty()) text += "tags:\n" + join(tags, "");
  if (test.is_assembly()) text += "arch: " + name_of(test.arch()) + "\n";
  if (!test.source.empty()) text += "source: " + yaml_scalar(test.source) + "\n";
  if (!test.mapping.empty()) text += "mapping: " + yaml_scalar(test.mapping) + "\n";
  if (test.stated) text += fmt::format("stated: {}\n", name_of(*test.stated));
  if (test.linux_kernel) text += "linux: true\n";
  if (!test.weights.empty())
    text += fmt::format("weights: [{:.0f}]\n", fmt::join(test.weights, ", "));
  text += memory_text(test) + "threads:\n";
  for (const Thread& thread : test.threads) {
    const std::string indent(thread.name.empty() ? 4 : 6, ' ');
    std::string code = block_text(thread.body, indent);
    for (const AssemblyLine& line : thread.assembly) code += indent + line.text + "\n";
    const std::string start = "  - " + (thread.name.empty() ? "" : yaml_scalar(thread.name) + ": ");
    text += start + (code.empty() ? "[]\n" : "|\n" + code);
  }
  text += question_text(test.question);
  for (const auto of :
       {Expectation::Of::kCondition, Expectation::Of::kRaces, Expectation::Of::kHangs}) {
    Strings entries;
    for (const Expectation& each : test.expectations) {
      if (each.of == of) entries.push_back(each.model + ": " + name_of(each.answer));
    }
    text += flow_map(key_of(of).c_str(), entries);
  }
  return text;
}

}  // namespace fenceline
