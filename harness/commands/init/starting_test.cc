#include "commands/init/starting_test.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/process.h"
#include "codegen/compile/inputs.h"
#include "codegen/kernel/compiler.h"
#include "commands/init/interface.h"
#include "frontend/common/table_reader.h"
#include "ir/arch.h"

namespace fenceline {
namespace {

// A small capacity is the quickest to fill and to wrap round.
constexpr const char* kUsualSize = "2";

std::optional<CText> preprocessed(const std::string& include, bool is_cpp, const Strings& flags,
                                  std::string& errors) {
  Strings command =
      Compiler(table_for(host_arch()), is_cpp ? Compiler::Language::kCpp : Compiler::Language::kC)
          .command();
  command.insert(command.end(), {is_cpp ? "-std=gnu++20" : "-std=gnu17", "-E", "-P", "-x",
                                 is_cpp ? "c++" : "c", "-"});
  command.insert(command.end(), flags.begin(), flags.end());
  Finished finished = run_process(command, "#include " + include + "\n");
  errors = trim(finished.errors);
  return finished.exit.ok() ? std::optional(CText(std::move(finished.output))) : std::nullopt;
}

bool looks_like_c(const CText& text) {
  for (size_t at = 0; at < text.size(); ++at) {
    if (contains({"::", "class", "template", "namespace"}, text[at])) return false;
  }
  return true;
}

class OperationWriter {
 public:
  OperationWriter(const Interface& interface, std::string item, bool is_cpp)
      : item_(std::move(item)), is_cpp_(is_cpp) {
    for (const auto& each : interface.parameters) {
      if (each.is_type && each.is_needed) items_.push_back(each.name);
    }
  }

  // Empty if its parameters or its result are of no kind that a test can make up.
  [[nodiscard]] std::string code_of(const Interface::Function& function) const {
    if (function.parameters.size() > 1) return "";
    Strings arguments = is_cpp_ ? Strings{} : Strings{"&it"};
    std::string type;  // of what it gives back through its parameter
    for (const Strings& tokens : function.parameters) {
      const std::string own = number_type(tokens, function.own_types);
      const bool is_pointer = contains(tokens, "*");
      if (own.empty() || (is_pointer && contains(tokens, "const"))) return "";
      if (is_pointer || (std::ranges::count(tokens, "&") == 1 && !contains(tokens, "const")))
        type = own;
      arguments.emplace_back(type.empty() ? "$value" : is_pointer ? "&item" : "item");
    }
    const std::string call =
        fmt::format("{}{}({});", is_cpp_ ? "it." : "", function.name, join(arguments, ", "));
    const bool is_void = !function.result.empty() && function.result.back() == "void";
    if (contains(function.result, "optional") && type.empty())
      return "auto item = " + call + " r0 = item.has_value(); r1 = item.value_or(0);";
    if (!is_void && (contains(function.result, "*") || number_type(function.result, {}).empty()))
      return "";
    if (type.empty()) return (is_void ? "" : "r0 = ") + call;
    if (is_void) return fmt::format("{} item = 0; {} r0 = item;", type, call);
    const bool is_bool = contains(function.result, "bool") || contains(function.result, "_Bool");
    return fmt::format("{} item = 0; r0 = {} {}r1 = item;", type, call, is_bool ? "if (r0) " : "");
  }

  // The number that the tokens declare, as the test would name it; or "".
  [[nodiscard]] std::string number_type(const Strings& tokens, const Strings& own_types) const {
    Strings words;
    for (const std::string& token : tokens) {
      if (contains(items_, token) || token == "value_type" ||
          (token.size() == 1 && contains(own_types, token)))
        return item_;
      if (token == "size_type" || token.ends_with("_t") ||
          contains({"bool", "_Bool", "char", "short", "int", "long", "unsigned"}, token))
        words.push_back(token == "size_type" ? "size_t" : token);
    }
    return contains(tokens, "<") ? "" : join(words, " ");
  }

 private:
  std::string item_;
  bool is_cpp_;
  Strings items_;
};

// These are seldom meant to be exact, or safe, while other threads are at work.
bool is_doubtful(const std::string& name) {
  return std::ranges::any_of(
      words("size empty full clear reset swap reserve capacity lock_free unsafe unsynchronized "
            "approx available destroy free"),
      [&](const std::string& part) { return name.find(part) != std::string::npos; });
}

std::string state_lines(const Interface& interface, const std::string& given,
                        const OperationWriter& writer, bool is_cpp) {
  Strings arguments;
  for (const auto& each : interface.parameters) {
    if (each.is_needed) arguments.emplace_back(each.is_type ? "int" : kUsualSize);
  }
  const std::string list = !given.empty()                 ? given
                           : interface.parameters.empty() ? ""
                                                          : "<" + join(arguments, ", ") + ">";
  const auto sized =
      std::ranges::find_if(interface.constructors, [&](const Interface::Function& each) {
        return each.parameters.size() == 1 && !writer.number_type(each.parameters[0], {}).empty();
      });
  const bool has_size = sized != interface.constructors.end();
  if (is_cpp)
    return fmt::format("state: {}{} it{};\n", interface.type, list,
                       has_size ? fmt::format("{{{}}}", kUsualSize) : "");
  const std::string setup =
      interface.constructors.empty()
          ? ""
          : fmt::format("setup: {}(&it{});\n", (has_size ? *sized : interface.constructors[0]).name,
                        has_size ? fmt::format(", {}", kUsualSize) : "");
  return "state: " + interface.type + " it;\n" + setup;
}

}  // namespace

std::string starting_test(const std::string& header, const std::string& type, const Strings& flags,
                          const Path& folder) {
  const bool is_file = is_regular_file(Path(header));
  const std::string include =
      is_file ? "\"" + absolute(Path(header)).string() + "\"" : "<" + header + ">";
  std::string errors;
  std::optional<CText> text =
      header.ends_with(".h") ? preprocessed(include, false, flags, errors) : std::nullopt;
  const std::string name = trim(type.substr(0, type.find('<')));
  const auto has_methods = [&] {
    try {
      return !class_interface(*text, name).functions.empty();
    } catch (const Error&) {
      return false;
    }
  };
  const bool is_cpp = !text || !looks_like_c(*text) || has_methods();
  if (is_cpp) text = preprocessed(include, true, flags, errors);
  if (!text) throw Error("the compiler cannot read it: " + split(errors, '\n').at(0));
  const Interface interface = is_cpp ? class_interface(*text, name) : struct_interface(*text, name);
  const std::string given = type.substr(std::min(type.find('<'), type.size()));
  const bool has_item =
      !given.empty() && !interface.parameters.empty() && interface.parameters[0].is_type;
  const OperationWriter writer(
      interface, has_item ? trim(given.substr(1, given.find_first_of(",>") - 1)) : "int", is_cpp);

  std::string operations;
  std::string doubtful;
  std::set<std::string> named;
  for (const Interface::Function& function : interface.functions) {
    const std::string code = writer.code_of(function);
    if (code.empty() || !named.insert(function.name).second) continue;
    (is_doubtful(function.name) ? doubtful += "  # " : operations += "  ") +=
        function.name + ": " + code + "\n";
  }
  if (operations.empty())
    throw Error(
        name +
        " has no public function that takes only a number, or nothing; write its test by hand");
  Strings quoted = absolute_flags(flags, ".");
  for (std::string& flag : quoted) flag = "'" + replace_all(flag, "'", "''") + "'";
  return fmt::format(
      "language: {}\ninclude: [{}]\n{}{}operations:\n{}{}"
      "# Any thread may do any of these. If not, give each thread a role:\n# roles: {{one: [...], "
      "other: [...]}}\n",
      is_cpp ? "c++" : "c",
      is_file ? relative(Path(header), absolute(folder / ".")).string() : header,
      flags.empty() ? "" : "flags: [" + join(quoted, ", ") + "]\n",
      state_lines(interface, given, writer, is_cpp), operations, doubtful);
}

}  // namespace fenceline
