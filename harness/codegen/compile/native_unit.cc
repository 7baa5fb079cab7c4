// A C or C++ test's own code. In C++ its threads are member functions of the state. C has none, so
// there each use of a member or a register gets a pointer put before it.
//
// Code that gives a register's name to something else must not build, or it would silently mean
// another thing. So each use of a register is written in a way that no declaration can be, and its
// name is declared once more beside the members and the globals.
#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

#include "base/files.h"
#include "codegen/compile/c_names.h"
#include "codegen/compile/unit.h"
#include "ir/structure.h"

namespace fenceline {
namespace {

constexpr std::string_view kStatePrefix = "fenceline_s->";
constexpr std::string_view kRegisterPrefix = "fenceline_r->";
// With a closing bracket, this is the register itself.
constexpr std::string_view kRegisterGuard = "(void(), ";

constexpr const char* kInline = "inline __attribute__((always_inline)) void";

struct CMember {
  std::string name;
  Passage first_value{};
};

// Takes out the text between two tokens, and leaves spaces.
Passage cut_out(Passage& passage, const CToken& from, const CToken& to) {
  Passage taken;
  for (size_t line = from.line; line <= to.line; ++line) {
    SourceLine& whole = passage[line];
    const size_t begin = line == from.line ? from.offset : 0;
    const size_t size = (line == to.line ? to.offset : whole.text.size()) - begin;
    taken.push_back({whole.text.substr(begin, size),
                     {whole.where.line, whole.where.column + static_cast<int>(begin)}});
    whole.text.replace(begin, size, size, ' ');
  }
  return taken;
}

// A C struct's members can have no first values, so those are taken out of `state`.
std::vector<CMember> take_members(Passage& state) {
  std::vector<CToken> tokens = c_tokens(state);
  if (tokens.empty()) return {};
  tokens.push_back({";", state.size() - 1, state.back().text.size()});
  std::vector<CMember> members;
  std::string name;
  const CToken* equals = nullptr;
  int depth = 0;
  for (size_t i = 0; i < tokens.size(); ++i) {
    const std::string& text = tokens[i].text;
    depth += (contains({"(", "[", "{"}, text) ? 1 : 0) - (contains({")", "]", "}"}, text) ? 1 : 0);
    const bool is_function_pointer =
        depth == 1 && i > 1 && tokens[i - 2].text == "(" && tokens[i - 1].text == "*";
    if (equals == nullptr && is_free_name(tokens, i) && tokens[i + 1].text != "(" &&
        (depth == 0 || is_function_pointer))
      name = text;
    if (depth == 0 && text == "=" && equals == nullptr) equals = &tokens[i];
    if (depth != 0 || (text != ";" && text != ",") || name.empty()) continue;
    members.push_back({std::exchange(name, "")});
    if (equals != nullptr)
      members.back().first_value = cut_out(state, *std::exchange(equals, nullptr), tokens[i]);
  }
  return members;
}

class NativeWriter {
 public:
  NativeWriter(const Test& test, bool guards, bool takes_value)
      : test_(test), native_(*test.native()), guards_(guards), takes_value_(takes_value) {}

  Unit write() {
    unit_.is_cpp = native_.is_cpp;
    for (const SourceLine& header : native_.includes) include(header);
    unit_.head += line_marker(test_) + "#include <assert.h>\n#include <stdint.h>\n" +
                  (native_.is_cpp ? "#include <exception>\n#include <new>\n"
                                  : "#include <stdbool.h>\n#include <stddef.h>\n") +
                  placed(native_.code) + line_marker(test_) + "struct fenceline_state;" +
                  claim_registers("extern int");
    native_.is_cpp ? write_cpp() : write_c();
    for (size_t index = 0; index < native_.threads.size(); ++index) add_thread(index);
    return std::move(unit_);
  }

 private:
  void include(const SourceLine& header) {
    const Path beside = Path(test_.file).parent_path() / header.text;
    std::error_code ignored;
    unit_.head += line_marker(test_, header.where) + (is_regular_file(beside, ignored)
                                                          ? "#include \"" + beside.string() + "\""
                                                          : "#include <" + header.text + ">");
  }

  // With each character at its own line and column. What follows counts as its last line, where a
  // missing semicolon or brace is then reported.
  [[nodiscard]] std::string placed(const Passage& passage) const {
    std::string text;
    int line = 0;
    for (const SourceLine& each : passage) {
      text += line != 0 && each.where.line == line + 1 ? "\n" : line_marker(test_, each.where);
      text += std::string(std::max(each.where.column, 1) - 1, ' ') + each.text;
      line = each.where.line;
    }
    return text + line_marker(test_, {line});
  }

  [[nodiscard]] Strings registers_of(size_t index) const {
    Strings names;
    for (const auto& [name, declaration] : test_.threads[index].registers) names.push_back(name);
    return names;
  }

  [[nodiscard]] std::set<std::string> all_registers() const {
    std::set<std::string> names;
    for (const Thread& thread : test_.threads) {
      for (const auto& [name, declaration] : thread.registers) names.insert(name);
    }
    return names;
  }

  // Each is a function that nothing could be meant to call, which no other use of the name agrees
  // with.
  [[nodiscard]] std::string claim_registers(const std::string& specifiers) const {
    std::string text;
    for (const std::string& name : guards_ ? all_registers() : std::set<std::string>{}) {
      text += fmt::format("\n#line 1 \"{}\"\n{} (*{})(struct fenceline_state *);", guard_file(name),
                          specifiers, name);
    }
    return text + line_marker(test_);
  }

  void insert(Passage& passage, const CToken& name, size_t offset, std::string_view text) {
    SourceLine& line = passage[name.line];
    line.text.insert(offset, text);
    std::vector<Insertion>& all = unit_.insertions[line.where.line];
    const Insertion fresh{line.where.column + static_cast<int>(offset),
                          static_cast<int>(text.size()), name.text};
    all.insert(std::ranges::upper_bound(all, fresh.column, {}, &Insertion::column), fresh);
  }

  Passage with_guards(Passage passage, const Strings& registers) {
    const std::vector<CToken> tokens = c_tokens(passage);
    for (size_t i = tokens.size(); guards_ && i-- > 0;) {
      const CToken& token = tokens[i];
      if (!contains(registers, token.text) || !is_expression_name(tokens, i, passage) ||
          is_inside_call(tokens, i, "assert"))  // whose text a failure shows
        continue;
      insert(passage, token, token.offset + token.text.size(), ")");
      insert(passage, token, token.offset, kRegisterGuard);
    }
    return passage;
  }

  static std::string value_parameter() {
    return fmt::format("__attribute__((unused)) int {}", kValueVariable);
  }

  void write_cpp() {
    std::string& head = unit_.head;
    head += fmt::format("struct {} {{{};\npublic:{}{} fenceline_setup() {{{};}}\n", kStateType,
                        placed(native_.state), claim_registers("static int"), kInline,
                        placed(native_.setup));
    for (size_t index = 0; index < native_.threads.size(); ++index) {
      Strings parameters = registers_of(index);
      for (std::string& name : parameters) name.insert(0, "int64_t &");
      if (takes_value_) parameters.push_back(value_parameter());
      head +=
          line_marker(test_) +
          fmt::format("{} fenceline_code{}({}) {{{};}}\n", kInline, index, join(parameters, ", "),
                      placed(with_guards(native_.threads[index], registers_of(index))));
    }
    head += "};" + line_marker(test_);
    unit_.make = fmt::format("(::new (fenceline_at) {}())->fenceline_setup();", kStateType);
    unit_.destroy = fmt::format("(({0} *)fenceline_at)->~{0}();", kStateType);
  }

  void write_c() {
    Passage state = native_.state;
    const std::vector<CMember> members = take_members(state);
    for (const CMember& member : members) members_.push_back(member.name);
    for (const Thread& thread : test_.threads) {
      for (const auto& [name, reg] : thread.registers) {
        if (contains(members_, name))
          throw Error(reg.where, name + " is a register; give the state's member another name");
      }
    }
    std::string values;
    for (const CMember& member : members) {
      if (!member.first_value.empty())
        values += "." + member.name + placed(with_pointers(member.first_value, {})) + ",";
    }
    std::string& head = unit_.head;
    head += fmt::format("typedef struct {0} {{{1};}} {0};\n", kStateType, placed(state));
    head += fmt::format(
        "static {0} fenceline_setup({1} *fenceline_s) {{ *fenceline_s = ({1}){{{2}}};{3};}}\n",
        kInline, kStateType, values, placed(with_pointers(native_.setup, {})));
    for (size_t index = 0; index < native_.threads.size(); ++index) {
      head += line_marker(test_) + register_struct(index) +
              fmt::format(
                  "static {0} fenceline_code{1}({2} *fenceline_s, "
                  "struct fenceline_registers{1} *fenceline_r{4}) {{{3};}}\n",
                  kInline, index, kStateType,
                  placed(with_pointers(native_.threads[index], registers_of(index))),
                  takes_value_ ? ", " + value_parameter() : "");
    }
    head += line_marker(test_);
    unit_.make = fmt::format("fenceline_setup(({} *)fenceline_at);", kStateType);
  }

  Passage with_pointers(Passage passage, const Strings& registers) {
    const std::vector<CToken> tokens = c_tokens(passage);
    for (size_t i = tokens.size(); i-- > 0;) {
      const bool is_register = contains(registers, tokens[i].text);
      if ((is_register || contains(members_, tokens[i].text)) &&
          is_expression_name(tokens, i, passage))
        insert(passage, tokens[i], tokens[i].offset, is_register ? kRegisterPrefix : kStatePrefix);
    }
    return passage;
  }

  [[nodiscard]] std::string register_struct(size_t index) const {
    std::string members;
    for (const std::string& name : registers_of(index)) members += ", " + name;
    return fmt::format("struct fenceline_registers{} {{ int64_t none{}; }};\n", index, members);
  }

  void add_thread(size_t index) {
    UnitThread& thread = unit_.threads.emplace_back();
    Strings variables;
    for (const std::string& name : registers_of(index))
      variables.push_back(thread.registers[name] = "fenceline_r." + name);
    if (!native_.is_cpp) variables = {"&fenceline_r"};
    if (takes_value_) variables.emplace_back("(int)fenceline_value");
    if (native_.is_cpp) unit_.head += register_struct(index);
    thread.start = fmt::format("struct fenceline_registers{} fenceline_r = {{0}};\n", index);
    thread.code = native_.is_cpp ? fmt::format("(({} *)fenceline_at)->fenceline_code{}({});\n",
                                               kStateType, index, join(variables, ", "))
                                 : fmt::format("fenceline_code{}(({} *)fenceline_at, {});\n", index,
                                               kStateType, join(variables, ", "));
  }

  const Test& test_;
  const NativeCode& native_;
  bool guards_;
  bool takes_value_;
  Strings members_;  // in C
  Unit unit_;
};

}  // namespace

Unit native_unit(const Test& test, bool takes_value) {
  Unit unit = NativeWriter(test, true, takes_value).write();
  unit.unguarded_head = NativeWriter(test, false, takes_value).write().head;
  return unit;
}

}  // namespace fenceline
