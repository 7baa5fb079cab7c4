#include <fmt/format.h>
#include <yaml-cpp/emitter.h>

#include "convert/convert.h"
#include "parse/statements.h"

namespace fenceline {
namespace {

std::string expression_text(const Expr& expr, bool is_outermost = false);

bool is_signed_number(const Expr& expr) {
  return expr.kind == Expr::Kind::kNumber || (expr.kind == Expr::Kind::kUnary && expr.name == "-" &&
                                              is_signed_number(expr.operands[0]));
}

std::string address_text(const Expr& address) {
  if (address.kind == Expr::Kind::kAddress) return address.name;
  const bool is_element = address.kind == Expr::Kind::kElement &&
                          !address.operands[0].name.empty() && address.operands[0].operands.empty();
  if (!is_element) return "*" + expression_text(address);
  return fmt::format("{}[{}]", address.operands[0].name,
                     expression_text(address.operands[1], true));
}

std::string access_text(const Expr& access) {
  Strings arguments;
  for (const Expr& operand : access.operands) {
    arguments.push_back(arguments.empty() ? address_text(operand)
                                          : expression_text(operand, operand.name != ","));
  }
  const bool has_failure_order =
      access.operation == Operation::kCas && access.failure_order != order_on_failure(access.order);
  if (access.order != Order::kRaw || access.operation == Operation::kFence || has_failure_order) {
    arguments.emplace_back(name_of(access.order));
  }
  if (has_failure_order) arguments.emplace_back(name_of(access.failure_order));
  return fmt::format("{}({})", name_of(access.operation), join(arguments, ", "));
}

std::string expression_text(const Expr& expr, bool is_outermost) {
  const auto part = [&](size_t index) { return expression_text(expr.operands[index]); };
  std::string text;
  switch (expr.kind) {
    case Expr::Kind::kNumber:
      text = std::to_string(expr.number);
      if (expr.number >= 0) return text;
      break;
    case Expr::Kind::kRegister:
      return expr.name;
    case Expr::Kind::kAddress:
    case Expr::Kind::kElement:
      text = "&" + address_text(expr);
      break;
    case Expr::Kind::kAccess:
      return access_text(expr);
    case Expr::Kind::kUnary:
      // Folding any other constant could change the code, as by dropping a division or a "!".
      if (const auto number = constant_value(expr); number && is_signed_number(expr))
        return expression_text(make_number(*number), is_outermost);
      text = expr.name + part(0);
      break;
    case Expr::Kind::kBinary:
      text = part(0) + (expr.name == "," ? "" : " ") + expr.name + " " + part(1);
      break;
    case Expr::Kind::kChoice:
      text = part(0) + " ? " + part(1) + " : " + part(2);
      break;
    case Expr::Kind::kAssign:
      text = expr.name + " = " + expression_text(expr.operands[0], expr.operands[0].name != ",");
      break;
  }
  return is_outermost ? text : "(" + text + ")";
}

std::string block_text(const Block& block, const std::string& indent) {
  std::string text;
  for (const Statement& statement : block) {
    const std::string expr = expression_text(statement.expr, true);
    const std::string body = "{\n" + block_text(statement.body, indent + "  ") + indent + "}";
    text += indent;
    if (statement.kind == Statement::Kind::kExpression) text += expr;
    if (statement.kind == Statement::Kind::kIf) text += fmt::format("if ({}) {}", expr, body);
    if (statement.kind == Statement::Kind::kWhile) text += fmt::format("while ({}) {}", expr, body);
    if (statement.kind == Statement::Kind::kDoWhile)
      text += fmt::format("do {} while ({})", body, expr);
    if (!statement.otherwise.empty()) {
      text +=
          fmt::format(" else {{\n{}{}}}", block_text(statement.otherwise, indent + "  "), indent);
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
    for (const auto& [name, reg] : test.threads[index].registers) {
      Type type;
      for (const Observable& item : test.question.observed) {
        if (item.thread == index && item.name == name) type = item.type;
      }
      // A register's first value is never narrowed, so it can only be declared if it fits.
      const bool fits = reg.initial.is_address()
                            ? type.bytes == 8
                            : type.wrap(reg.initial.number) == reg.initial.number;
      if (type != Type{} && fits)
        types.push_back(fmt::format("\"{}:{}\": {}", index, name, type.name()));
      init.push_back(
          fmt::format("\"{}:{}\": {}", index, name, value_text(reg.initial, fits ? type : Type{})));
    }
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

std::string question_text(const Question& question) {
  std::string text;
  if (question.quantifier != Quantifier::kNone) {
    text += fmt::format("{}: {}\n", name_of(question.quantifier),
                        yaml_scalar(question.spell(question.condition)));
  }
  Strings others;
  for (const int index : question.shown_outside_condition()) {
    others.push_back("\"" + question.observed[index].label() + "\"");
  }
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
  if (!test.is_portable()) text += "arch: " + test.arch + "\n";
  if (!test.source.empty()) text += "source: " + yaml_scalar(test.source) + "\n";
  if (!test.mapping.empty()) text += "mapping: " + yaml_scalar(test.mapping) + "\n";
  if (test.stated) text += fmt::format("stated: {}\n", name_of(*test.stated));
  if (test.linux_kernel) text += "linux: true\n";
  text += memory_text(test) + "threads:\n";
  for (const Thread& thread : test.threads) {
    std::string code = block_text(thread.body, "    ");
    for (const AssemblyLine& line : thread.assembly) code += "    " + line.text + "\n";
    text += code.empty() ? "  - []\n" : "  - |\n" + code;
  }
  Strings expectations;
  Strings races;
  for (const Expectation& each : test.expectations) {
    (each.is_of_races ? races : expectations).push_back(each.model + ": " + each.answer);
  }
  return text + question_text(test.question) + flow_map("expect", expectations) +
         flow_map("racy", races);
}

}  // namespace fenceline
