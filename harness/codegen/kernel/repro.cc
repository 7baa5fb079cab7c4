#include "codegen/kernel/repro.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "base/installation.h"
#include "codegen/kernel/compiler.h"
#include "codegen/kernel/plan.h"

namespace fenceline {
namespace {

std::string integer_type(Type type) {
  return fmt::format("{}int{}_t", type.is_signed ? "" : "u", 8 * type.bytes);
}

class ReproWriter {
 public:
  ReproWriter(const Test& test, const Lowered& lowered, const std::string& extensions)
      : question_(test.question), table_(*lowered.table), plan_(make_plan(test, lowered)) {
    source_.extensions = extensions;
  }

  // Each area has lines of its own.
  void add_memory() {
    constexpr int kLine = 128;
    int bytes = 0;
    for (const runtime::Area& area : plan_.areas) {
      starts_.push_back(bytes);
      bytes += (area.bytes + kLine - 1) / kLine * kLine;
    }
    source_.add(fmt::format("enum {{ THREADS = {}, REGISTERS = {}, BYTES = {} }};\n", plan_.threads,
                            plan_.columns.size(), std::max(bytes, kLine)));
    source_.add("/* The test's locations, in the memory m of one iteration. */");
    for (const runtime::Place& place : plan_.places) {
      source_.add(fmt::format("#define {} (m + {})", address_of(place.name),
                              starts_[place.area] + place.offset));
    }
    source_.add("\nstatic void reset(char *m) {");
    for (const runtime::Place& place : plan_.places) {
      const bool is_alone =
          place.initial.size() == 1 && plan_.areas[place.area].bytes >= 8 &&
          std::ranges::count(plan_.places, place.area, &runtime::Place::area) == 1;
      // Assembly may write more than a location's type holds.
      if (is_alone && place.type.bytes < 8 && place.offset == 0)
        source_.add(fmt::format("  *(int64_t *){} = 0;", address_of(place.name)));
      for (size_t i = 0; i < place.initial.size(); ++i) {
        const Value& value = place.initial[i];
        source_.add(fmt::format("  (({} *){})[{}] = {};",
                                integer_type(value.is_address() ? Type{} : place.type),
                                address_of(place.name), i, value_text(value)));
      }
    }
    source_.add("}\n");
  }

  void add_thread(int index, const MachineThread& thread, const MachineThread& fenced) {
    const bool differs = fenced.code.size() != thread.code.size();
    source_.add(fmt::format("static void test_thread{}(char *m, int64_t *r) {{", index));
    add_register_variables(source_, thread,
                           [&](const std::string& name) { return address_of(name); });
    if (differs) source_.add("#ifndef FENCE");
    add_inline_assembly(source_, thread, table_);
    if (differs) {
      source_.add("#else");
      add_inline_assembly(source_, fenced, table_);
      source_.add("#endif");
    }
    for (const auto& [column, reg] : thread.results)
      source_.add(fmt::format("    r[{}] = {};", column, variable_in(*reg)));
    source_.add("}\n");
  }

  void add_tables(const std::vector<int>& cpus) {
    Strings threads;
    for (int index = 0; index < plan_.threads; ++index)
      threads.push_back(fmt::format("test_thread{}", index));
    source_.add(fmt::format("static void (*const threads[])(char *, int64_t *) = {{{}}};\n",
                            join(threads, ", ")));
    source_.add("/* r[t] has the final registers of thread t. */");
    source_.add("static int is_forbidden(char *m, int64_t *const *r) {");
    source_.add("  return " + formula_text(question_.condition) + ";\n}\n");
    source_.add("/* Where it was seen most. */");
    source_.add(
        fmt::format("static int cpus[THREADS] = {{{}}};",
                    fmt::join(std::ssize(cpus) == plan_.threads ? cpus : std::vector{-1}, ", ")));
  }

  [[nodiscard]] const std::string& text() const { return source_.text; }

 private:
  static std::string address_of(std::string location) {
    std::ranges::replace_if(
        location, [](char c) { return !is_word(c); }, '_');
    return "AT_" + location;
  }

  static std::string value_text(const Value& value) {
    if (value.is_address())
      return fmt::format("(int64_t)({} + {})", address_of(value.location), value.number);
    return value.number == INT64_MIN ? "INT64_MIN" : std::to_string(value.number);
  }

  [[nodiscard]] std::string observed_text(int index, bool is_address) const {
    const Observable& item = question_.observed[index];
    const std::string type = integer_type(is_address ? Type{} : item.type);
    if (item.is_register() && !item.is_lane())
      return fmt::format("({})r[{}][{}]", type, item.thread, index);
    return fmt::format("(({} *){})[{}]", type, address_of(item.whole_label()),
                       std::max(item.index, 0));
  }

  [[nodiscard]] std::string formula_text(const Formula& formula) const {
    using enum Formula::Kind;
    if (formula.is_comparison()) {
      const std::string_view sign = name_of(formula.comparison);
      return fmt::format("{} {} {}", observed_text(formula.observable, formula.value.is_address()),
                         sign == "=" ? "==" : sign,
                         formula.kind == kWithOther ? observed_text(formula.other, false)
                                                    : value_text(formula.value));
    }
    if (formula.kind == kTrue || formula.kind == kFalse) return formula.kind == kTrue ? "1" : "0";
    Strings parts;
    for (const Formula& part : formula.operands) {
      const bool is_bare = part.is_comparison() && formula.kind != kNot;
      parts.push_back(is_bare ? formula_text(part) : "(" + formula_text(part) + ")");
    }
    return formula.kind == kNot ? "!" + parts[0]
                                : join(parts, formula.kind == kAnd ? " &&\n         " : " || ");
  }

  const Question& question_;
  const Table& table_;
  runtime::Plan plan_;
  std::vector<int> starts_;  // by area
  Source source_{.marks_lines = false};
};

}  // namespace

std::string repro_source(const Test& test, const Lowered& lowered, const Lowered& fenced,
                         const std::vector<int>& cpus, const std::string& preface) {
  const std::string frame = read_file(shipped("harness/runtime/exported/repro.c.in"));
  const auto text_with = [&](const std::string& extensions) {
    ReproWriter writer(test, lowered, extensions);
    writer.add_memory();
    for (int index = 0; index < std::ssize(lowered.threads); ++index)
      writer.add_thread(index, lowered.threads[index], fenced.threads[index]);
    writer.add_tables(cpus);
    return replace_all(replace_all(frame, "@TEST@\n", writer.text()), "@PREFACE@\n",
                       replace_all(preface, "*/", "* /"));
  };
  // The reader's assembler may be older than ours, so extensions are named only if they must be.
  std::optional<Compiler> compiler;
  try {
    compiler.emplace(*lowered.table, Compiler::Language::kC);
    static_cast<void>(compiler->object({text_with("")}));
  } catch (const Error&) {
    if (compiler) return text_with(compiler->extensions());
  }
  return text_with("");
}

}  // namespace fenceline
