#include "codegen/compile/wrapper.h"

#include <fmt/format.h>

#include "codegen/compile/splice.h"
#include "codegen/kernel/kernel.h"
#include "codegen/kernel/plan.h"

namespace fenceline {
namespace {

constexpr const char* kSplicedSymbol = "fenceline_spliced";
constexpr const char* kBarrier = "__asm__ volatile(\"\" ::: \"memory\");";

// A weak function could be replaced, so its callers may assume nothing about it.
constexpr const char* kOpaque = "__attribute__((weak, noinline))";

// `fenceline_fail` is a runtime::FailFunction. The linker sends failed asserts here.
static_assert(static_cast<int>(runtime::Mishap::kFailedAssert) == 0);
constexpr const char* kFailing = R"(
static void (*fenceline_fail)(int, const char *, const char *, unsigned);
__attribute__((used, noreturn)) void __wrap___assert_fail(const char *text, const char *file,
                                                          unsigned line, const char *function) {
  if (fenceline_fail) fenceline_fail(0, text, file, line);
  __builtin_trap();
})";

class Wrapper {
 public:
  Wrapper(const Test& test, const Unit& unit, const runtime::Plan& plan)
      : test_(test), unit_(unit), plan_(plan) {
    source_.text = unit.head;
    if (unit.is_cpp) source_.add("extern \"C\" {");
    if (!test.native()) return;
    source_.add(kFailing);
    source_.add(
        fmt::format("{} void {}(void *fenceline_at) {{ {} }}", kOpaque, kMakeSymbol, unit_.make));
    if (!unit.is_cpp) return;
    source_.add(fmt::format("{} void {}(void *fenceline_at) {{ {} }}", kOpaque, kDestroySymbol,
                            unit_.destroy));
  }

  void add_run_thread(int index, const Table& table) {
    add_thread_function(index);
    ++functions_;
    std::string dispatch;
    if (test_.native() && can_splice(table.arch) && index != plan_.threads) {
      // A loop of its own, since a call in it would make the compiler keep its counters in memory.
      add_loop(kSplicedSymbol, index, table, "",
               splice_slot(index, "first", "at[0] + shift", "out"));
      dispatch =
          fmt::format("if ({}) {{ {}_thread{}(areas, step, count, pace, codes, wide); return; }}",
                      is_spliced(index), kSplicedSymbol, index);
    }
    add_loop(kKernelSymbol, index, table, dispatch,
             guarded(fmt::format("first = {}({});", thread_symbol(index),
                                 test_.native() ? "at[0] + shift, out, 0" : "at, out, shift")));
  }

  // A portable thread's registers keep their values, as they do without a compiler.
  void add_bench_lane(const std::vector<int>& threads, const std::string& addresses,
                      bool fresh_states) {
    std::string start;
    std::string code;
    for (const int index : threads) {
      const UnitThread& thread = unit_.threads[index];
      code += "{";
      (test_.native() ? code : start) += thread.start;
      code += thread.code;
      // Its results are wanted, and memory may have changed.
      for (const auto& [name, variable] : thread.registers)
        code += fmt::format("__asm__ volatile(\"\" : \"+r\"({}));", variable);
      code += std::string(kBarrier) + "}";
    }
    if (fresh_states) code += "fenceline_at = (char *)fenceline_at + step;";
    source_.add("__attribute__((aligned(128))) " +
                thread_function_head(kKernelSymbol, functions_++));
    source_.add(addresses + fmt::format("void *fenceline_at = {}; const long fenceline_shift = 0;",
                                        test_.native() ? "at[0]" : "at"));
    source_.add(start + guarded("for (; count > 0; count--) {" + code + "}") + "}");
  }

  std::string finish() {
    const char* linkage = unit_.is_cpp ? "extern " : "";
    source_.add(linkage + std::string("__attribute__((visibility(\"default\"))) ") +
                function_table(kKernelSymbol, functions_));
    if (test_.native()) {
      source_.add(
          fmt::format("{0}__attribute__((visibility(\"default\"))) const long {1}[] = "
                      "{{sizeof({2}), __alignof__({2})}};",
                      linkage, kLayoutSymbol, kStateType));
    }
    return source_.text + (unit_.is_cpp ? "}\n" : "");
  }

  // The functions that follow a C or C++ test's threads, in the order of runtime::Part.
  void add_life_cycle(bool has_after) {
    if (!test_.native()) return;
    const auto add = [&](const std::string& first, const std::string& code) {
      source_.add(thread_function_head(kKernelSymbol, functions_++) + first +
                  guarded("char *first = areas[0]; for (long i = 0; i < count; i++) {"
                          "void *fenceline_at = first + i * step;" +
                          code + "}") +
                  "}");
    };
    if (!has_after) add("", "");
    add("if (!__atomic_load_n(&fenceline_fail, __ATOMIC_RELAXED)) "
        "__atomic_store_n(&fenceline_fail, (__typeof__(fenceline_fail))areas[1], "
        "__ATOMIC_RELAXED);",
        unit_.make);
    add("", unit_.destroy);
  }

  [[nodiscard]] std::string addresses(const std::string& buffer,
                                      const std::string& buffer_symbol = "") const {
    Strings all;
    for (const Location& location : test_.locations) {
      const runtime::Place& place = place_named(plan_, location.name);
      all.push_back(location.name == buffer
                        ? buffer_symbol
                        : fmt::format("areas[{}] + {}", place.area, place.offset));
    }
    all.emplace_back(test_.native() ? "areas[0]" : "0");
    return "char *at[] = {" + join(all, ", ") + "};";
  }

 private:
  // `run` is a statement that runs the thread once, and leaves its results in `first` and `out`.
  void add_loop(const std::string& symbol, int index, const Table& table,
                const std::string& preface, const std::string& run) {
    const std::vector<int> columns = plan_.question.observed_in(index);
    const auto begin = [&] {
      source_.add(preface + addresses("") + fmt::format("long out[{}];", columns.size() + 1));
    };
    add_thread_loop(source_, symbol, index, plan_, begin, [&] {
      add_pacing(source_, {}, table, table.basic.contains("single_step") && index != plan_.threads);
      // Each store of the harness's would take a place in the store buffer from the test's.
      source_.add("long first = 0;" + run);
      for (size_t k = 0; k < columns.size(); ++k)
        source_.add(fmt::format("unsigned long v{} = {};", columns[k],
                                k == 0 ? "first" : fmt::format("out[{}]", k - 1)));
    });
  }

  void add_thread_function(int index) {
    const UnitThread& thread = unit_.threads[index];
    std::string results = "return 0;";
    int place = 0;
    for (const int column : plan_.question.observed_in(index)) {
      const auto found = thread.registers.find(plan_.question.observed[column].name);
      const std::string value = found == thread.registers.end() ? "0" : found->second;
      results = place == 0 ? "return " + value + ";"
                           : fmt::format("fenceline_out[{}] = {}; {}", place - 1, value, results);
      ++place;
    }
    source_.add(
        fmt::format("{} long {}(void *fenceline_at, long *fenceline_out, long fenceline_shift) {{\n"
                    "{}{}{} }}",
                    kOpaque, thread_symbol(index), thread.start, thread.code, results));
  }

  [[nodiscard]] std::string guarded(const std::string& code) const {
    if (!unit_.is_cpp) return "{" + (kBarrier + code) + kBarrier + "}";
    return fmt::format(
        "\n#if __cpp_exceptions\ntry\n#endif\n{{ {0}{1}{0} }}\n#if __cpp_exceptions\n"
        "catch (const std::exception &thrown) {{ fenceline_fail({2}, thrown.what(), 0, 0); }}\n"
        "catch (...) {{ fenceline_fail({2}, \"not a std::exception\", 0, 0); }}\n#endif\n",
        kBarrier, code, static_cast<int>(runtime::Mishap::kException));
  }

  const Test& test_;
  const Unit& unit_;
  const runtime::Plan& plan_;
  Source source_;
  int functions_ = 0;
};

}  // namespace

std::string thread_symbol(size_t index) { return fmt::format("fenceline_thread{}", index); }

std::string run_source(const Test& test, const Unit& unit, const runtime::Plan& plan,
                       const Table& table) {
  Wrapper wrapper(test, unit, plan);
  const int threads = static_cast<int>(unit.threads.size());
  for (int index = 0; index < threads; ++index) wrapper.add_run_thread(index, table);
  wrapper.add_life_cycle(threads > plan.threads);
  return wrapper.finish();
}

std::string program_source(const Test& test) {
  const bool is_cpp = test.native()->is_cpp;
  return fmt::format("#include \"{}\"\n{}{}{}{}\n", Path(test.file).filename().string(),
                     line_marker(test), is_cpp ? "extern \"C\" {" : "", kFailing,
                     is_cpp ? "}" : "");
}

std::string bench_source(const Test& test, const Unit& unit, const runtime::Plan& plan,
                         const std::vector<Lineup>& lineups, bool fresh_states,
                         const std::string& buffer, const std::string& buffer_symbol) {
  Wrapper wrapper(test, unit, plan);
  for (const Lineup& lineup : lineups) {
    for (const std::vector<int>& lane : lineup)
      wrapper.add_bench_lane(lane, wrapper.addresses(buffer, buffer_symbol), fresh_states);
    wrapper.add_life_cycle(false);
  }
  return wrapper.finish();
}

}  // namespace fenceline
