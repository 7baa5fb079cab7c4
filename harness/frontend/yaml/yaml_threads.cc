#include "frontend/yaml/yaml_threads.h"

#include <fmt/format.h>

#include <algorithm>

#include "base/limits.h"
#include "frontend/c/resolve.h"
#include "frontend/common/assembly.h"
#include "frontend/yaml/statements.h"

namespace fenceline {
namespace {

void name_thread(const SourceText& name, Test& test) {
  const std::string number = std::to_string(test.threads.size() - 1);
  if (name.text() == number || upper_case(name.text()) == "P" + number) return;
  const bool is_numbered = is_number(replace_all(upper_case(name.text()), "P", ""));
  if (!is_identifier(name.text()) || is_numbered) {
    throw Error(name.where(),
                fmt::format("this is thread {0}; call it P{0}, or by a word such as reader. "
                            "If this is code, put it in quotes",
                            number));
  }
  if (contains(test.thread_names(), name.text())) {
    throw Error(name.where(), "two threads are called " + name.text() + "; rename one");
  }
  test.threads.back().name = name.text();
}

// In "a // why; b", b was probably meant to run. Code that is all commented out is not reported.
void warn_of_swallowed_code(const SourceText& comment, Test& test) {
  const auto is_code = [&](const std::string& part) {
    const Strings parts = words(replace_all(part, "(", " ( "));
    if (test.is_assembly())
      return parts.size() > 1 && part.find_first_of("[(") != std::string::npos &&
             part.find(',') != std::string::npos;
    const auto opens = std::find(parts.begin(), parts.end(), "(");
    const bool is_call = opens != parts.end() && opens != parts.begin() &&
                         opens - parts.begin() <= 4 &&
                         part.find(*(opens - 1) + "(") != std::string::npos;
    return is_call || (parts.size() > 2 && parts[1] == "=");
  };
  const std::vector<SourceText> parts = comment.split(';');
  for (size_t i = 1; i < parts.size(); ++i) {
    if (!is_code(parts[i].text())) continue;
    test.warn(parts[i].trimmed().where(),
              "this looks like code, but the comment before it runs to the end of the line; start "
              "a new line");
    return;
  }
}

SourceText code_of(const Yaml& node, Test& test) {
  const SourceText& code = node.source();
  const std::string& cut = node.comment.text();
  if (test.arch() == Arch::kArm && cut.size() > 1 && (is_digit(cut[1]) || cut[1] == '-')) {
    throw Error(node.comment.where(),
                "in YAML a space and # start a comment; remove the space, or write the thread as a "
                "block with |");
  }
  warn_of_swallowed_code(node.comment, test);
  for (size_t at = 0; at < code.size();) {
    const std::string_view line =
        std::string_view(code.text())
            .substr(at, line_length(std::string_view(code.text()).substr(at)));
    const size_t comment = std::min(line.find("//"), line.find(!test.is_assembly() ? "#" : "# "));
    if (comment != std::string_view::npos && !trim(line.substr(0, comment)).empty())
      warn_of_swallowed_code(code.slice(at + comment, at + line.size()), test);
    at += line.size() + 1;
  }
  return code;
}

}  // namespace

SourceText thread_text(const Yaml& node, Test& test) {
  if (!node.is_list()) return node.is_null() ? SourceText() : code_of(node, test);
  SourceText text;
  for (size_t i = 0; i < node.list.size(); ++i) {
    const Yaml& line = node.list[i];
    if (line.is_null()) continue;
    if (line.is_map() && line.map.size() == 1 && line.map[0].value.is_null()) {
      text.append(line.map[0].key);  // a label, which YAML took for a key
      text.append(':', line.where);
    } else {
      text.append(code_of(line, test));
    }
    const std::string& written = line.scalar.text();
    const bool left_open = std::count(written.begin(), written.end(), '(') >
                           std::count(written.begin(), written.end(), ')');
    if (left_open && i + 1 < node.list.size() && node.list[i + 1].where.line == line.where.line) {
      throw Error(line.where,
                  "between [ and ], YAML splits a line at its commas; put each line "
                  "in quotes, or write the thread as a block with |");
    }
    text.append('\n', text.where(text.size()));
  }
  return text;
}

std::vector<Yaml> add_threads(const Yaml& threads, Test& test) {
  const size_t count = threads.list.size() + threads.map.size();
  if (count == 0 || count > limits::kThreads) {
    throw Error(threads.where,
                fmt::format("threads is a list of 1 to {} threads, each begun with a dash",
                            limits::kThreads));
  }
  std::vector<Yaml> code;
  const auto add_named = [&](const Yaml::Entry& entry) {
    test.threads.emplace_back();
    name_thread(entry.key, test);
    code.push_back(entry.value);
  };
  for (const Yaml::Entry& entry : threads.map) add_named(entry);
  for (const Yaml& item : threads.list) {
    if (item.map.size() == 1) {
      add_named(item.map[0]);
    } else if (item.map.size() > 1) {
      throw Error(item.map[1].key.where(),
                  "a thread is its name and its code, as in reader: r0 = load(x); begin the next "
                  "with a dash");
    } else {
      test.threads.emplace_back();
      code.push_back(item);
    }
  }
  return code;
}

void read_threads(const std::vector<Yaml>& code, Test& test) {
  std::vector<Declarations> declarations;
  for (size_t i = 0; i < code.size(); ++i) {
    const SourceText text = thread_text(code[i], test);
    if (!test.is_assembly()) {
      declarations.push_back(parse_statements(text, test, test.threads[i]));
    } else {
      read_assembly(text, test, test.threads[i]);
    }
  }
  check_register_names(test);
  resolve_locations(test, Syntax::kYaml, declarations);
}

}  // namespace fenceline
