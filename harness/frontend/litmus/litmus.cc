#include "frontend/litmus/litmus.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "base/limits.h"
#include "frontend/c/resolve.h"
#include "frontend/common/comments.h"
#include "frontend/common/question.h"
#include "frontend/litmus/stated_result.h"
#include "ir/arch.h"

namespace fenceline {
namespace {

const std::map<std::string, std::optional<Arch>>& arch_of_dialect() {
  static const auto dialects = [] {
    // X86 is x86-64's other dialect, with Intel's order of operands.
    std::map<std::string, std::optional<Arch>> all = {{"c", std::nullopt}, {"x86", Arch::kX86}};
    for (const Arch arch : architectures()) all[lower_case(dialect_of(arch))] = arch;
    return all;
  }();
  return dialects;
}

void read_variant(const SourceText& line, Test& test) {
  const std::string text = lower_case(line.text());
  if (!text.starts_with("variant")) return;
  for (const char* variant :
       {"vmsa", "kvm", "memtag", "mte", "ifetch", "self", "morello", "nv2", "shadowstack"}) {
    if (text.find(variant) == std::string::npos) continue;
    throw Error(
        line.where(),
        fmt::format("the variant {} needs page tables, tags, system registers or code that a "
                    "test in user space cannot change",
                    variant));
  }
  if (const size_t at = text.find("sve:"); at != std::string::npos) {
    const std::string bits =
        text.substr(at + 4, text.find_first_not_of("0123456789", at + 4) - at - 4);
    if (!contains({"128", "256", "512", "1024", "2048"}, bits)) {
      throw Error(line.where(at), "a vector has 128, 256, 512, 1024 or 2048 bits");
    }
    test.vector_bytes = std::stoi(bits) / 8;
  }
}

// Reads the description and the Key=value lines, and leaves `text` at the opening brace.
void take_header(SourceText& text, Test& test) {
  size_t at = 0;
  for (const SourceText& raw : text.split('\n')) {
    const SourceText line = raw.trimmed();
    const size_t equals = line.text().find('=');
    const size_t brace = raw.text().find('{');
    if (line.text().starts_with('"')) {
      const size_t close = line.text().find('"', 1);
      if (test.doc.empty()) test.doc = trim(line.slice(1, close).text());
    } else if (equals != std::string::npos && is_identifier(trim(line.text().substr(0, equals)))) {
      read_variant(line, test);
    } else if (brace != std::string::npos) {
      if (test.is_portable() &&
          contains({"struct", "static", "enum", "typedef"}, words(line.text())[0]))
        throw Error(line.where(), "the initial state comes first; write {} before this");
      text = text.slice(at + brace);
      return;
    }
    at += raw.size() + 1;
  }
  throw Error(text.where(), "there is no initial state; write {} after the first line");
}

SourceText take_init(SourceText& text) {
  int depth = 0;
  for (size_t i = 0; i < text.size(); ++i) {
    if (text.text()[i] == '{') ++depth;
    if (text.text()[i] != '}' || --depth > 0) continue;
    SourceText init = text.slice(1, i);
    text = text.slice(i + 1).trimmed();
    if (text.text().starts_with(';')) text = text.slice(1);
    return init;
  }
  throw Error(text.where(), "the initial state never ends; add }");
}

void refuse_system_state(const SourceText& text) {
  static const std::map<std::string, std::string> subjects = {
      {"pteval_t pte( ttd( pte_ phy_ pa(", "page tables"},
      {"fault( fault_( p0.f p1.f", "faults and their handlers"},
      {"ins_t instr: label:\"", "instructions and their addresses as data"}};
  const std::string lower = replace_all(lower_case(text.text()), "fault (", "fault_(");
  for (const auto& [marks, subject] : subjects) {
    for (const std::string& word : words(marks)) {
      const size_t at = lower.find(word);
      if (at == std::string::npos || (at > 0 && is_word(lower[at - 1]))) continue;
      throw Error(text.where(at),
                  fmt::format("'{}' is about {}, which a test in user space cannot use",
                              text.text().substr(at, word.size()), subject));
    }
  }
}

// herd skips whatever comes before the initial state, even a comment that is never closed.
SourceText without_header_comments(SourceText text) {
  const size_t open = text.text().find("\n(*");
  const size_t init = text.text().find("\n{");
  if (open < init && init != std::string::npos && text.text().find("*)", open) == std::string::npos)
    text.blank(open, init);
  return text;
}

void read_locations(Tokens& tokens, QuestionParser& parser) {
  tokens.expect("[");
  while (!tokens.accept("]")) {
    if (!tokens.accept(";") && !tokens.accept("*")) parser.observe(tokens);
  }
}

void read_litmus_question(Tokens& tokens, Test& test, Type register_type) {
  QuestionParser parser(test, Syntax::kHerd, register_type);
  bool has_condition = false;
  const auto condition = [&](Quantifier quantifier) {
    if (std::exchange(has_condition, true)) throw Error(tokens.peek().where, "a second condition");
    parser.condition(tokens, quantifier);
  };
  // What follows "with" is for other tools.
  while (!tokens.at_end() && !tokens.at("with")) {
    if (tokens.accept("locations")) {
      read_locations(tokens, parser);
    } else if (tokens.accept("filter")) {
      parser.filter(tokens);
    } else if (tokens.accept("exists") || tokens.accept("final")) {
      condition(Quantifier::kExists);
    } else if (tokens.accept("forall")) {
      condition(Quantifier::kForall);
    } else if (tokens.accept("~") || tokens.accept("!") || tokens.accept("not")) {
      tokens.expect("exists");
      condition(Quantifier::kForbidden);
    } else if (tokens.at("regions") || tokens.at("scopes") || tokens.at("levels")) {
      throw Error(
          tokens.peek().where,
          "'" + tokens.peek().text + "' is for other kinds of memory than a CPU's; remove it");
    } else if (!tokens.accept(";")) {
      tokens.fail("exists, ~exists, forall, locations or filter");
    }
  }
  parser.finish();
}

// Old tests end with text for other tools between << and >>.
SourceText without_appendix(const SourceText& text) {
  return text.slice(0, text.text().find("\n<<"));
}

void size_threads(Test& test, size_t threads, Position where) {
  if (threads == 0 || threads > limits::kThreads) {
    throw Error(where, fmt::format("expected 1 to {} threads, P0 first", limits::kThreads));
  }
  test.threads.resize(threads);
}

void read_c_test(SourceText text, Test& test) {
  FileScope scope = FileScope::for_test();
  scope.take_directives(text, test);
  take_header(text, test);
  const SourceText init = take_init(text);
  Tokens tokens = scope.take_definitions(text, test);
  size_threads(test, count_c_threads(tokens), text.where());
  read_litmus_init(init, test, &scope);
  resolve_locations(test, Syntax::kHerd, read_c_threads(tokens, test, scope));
  wrap_initial_values(test);
  read_litmus_question(tokens, test, {});
}

}  // namespace

bool looks_like_litmus(const std::string& text) {
  const Strings first = words(text.substr(0, 200));
  return first.size() > 1 &&
         (first[0].starts_with("(*") || arch_of_dialect().contains(lower_case(first[0])));
}

Test parse_litmus(const std::string& file) {
  // Comments may come before the line that says which kind they are.
  SourceText text =
      without_comments(without_header_comments(with_exact_orders(SourceText(file))), true)
          .trimmed();
  const size_t line_end = std::min(text.text().find_first_of("\n{"), text.size());
  const Strings title = words(text.text().substr(0, line_end));
  if (title.size() < 2) {
    throw Error(text.where(), "the first line is the dialect and the name, as in X86_64 SB");
  }
  const std::string dialect = lower_case(title[0]);
  if (!arch_of_dialect().contains(dialect)) {
    Strings known = {"C", "X86"};
    for (const Arch arch : architectures()) known.push_back(dialect_of(arch));
    throw Error(text.where(), "the dialect " + title[0] + " is not one that can run here; " +
                                  suggest(title[0], known));
  }
  Test test;
  test.is_from_herd = true;
  if (const std::optional<Arch> arch = arch_of_dialect().at(dialect))
    test.kind = Test::Assembly{arch};
  test.name = title[1].ends_with(".litmus") ? title[1].substr(0, title[1].size() - 7) : title[1];
  if (test.is_assembly()) text = without_comments(text);
  text = without_appendix(text.slice(line_end));
  if (test.is_portable()) {
    read_c_test(std::move(text), test);
    read_stated_result(SourceText(file), test);
    return test;
  }
  take_header(text, test);
  refuse_system_state(text);
  const SourceText init = take_init(text);
  const Position code_start = text.where();
  const std::vector<SourceText> columns = take_columns(text);
  size_threads(test, columns.size(), code_start);
  read_columns(columns, read_litmus_init(init, test), dialect == "x86", test);
  resolve_locations(test, Syntax::kHerd);
  for (Location& location : test.locations) {
    if (!location.is_initialised) location.type = kInt;
  }
  wrap_initial_values(test);
  // Its states are worked out for herd's length of a scalable vector, unless it names another.
  if (test.vector_bytes == 0) test.vector_bytes = 16;
  Tokens tokens(text);
  read_litmus_question(tokens, test, kInt);
  return test;
}

}  // namespace fenceline
