#include "codegen/kernel/kernel.h"

#include <fmt/format.h>

#include <set>

#include "codegen/kernel/plan.h"

namespace fenceline {
namespace {

// A store between two of the test's would stop the CPU from merging those, and take their room in
// the store buffer: a third of the speed. So eight codes gather in a register and go out together.
void add_recording(Source& source, int plane, const runtime::Plan& plan) {
  Strings overflows;
  Strings fields;
  // The empty statement keeps the compiler from working out this address in every iteration.
  std::string escape = R"(long back = left; __asm__ volatile("" : "+r"(back));)";
  for (size_t index = 0; index < plan.columns.size(); ++index) {
    const runtime::Column& column = plan.columns[index];
    if (column.plane != plane) continue;
    overflows.push_back(fmt::format("__builtin_expect(v{} >= {}, 0)", index, 1 << column.bits));
    fields.push_back(fmt::format("v{} * {}", index, 1 << column.shift));
    escape += fmt::format(" wide[{1} - back * {0}] = v{1};", plan.columns.size(), index);
  }
  source.add(fmt::format("    unsigned long code{} = {};", plane, join(fields, " + ")));
  source.add(fmt::format("    if ({}) {{ {} code{} = {}; }}", join(overflows, " || "), escape,
                         plane, runtime::kEscape));
  source.add(
      fmt::format("    eight{0} |= code{0}; eight{0} = eight{0} >> 8 | eight{0} << 56;", plane));
}

// A sweep may end with fewer than eight. What it writes beyond them, the next sweep writes again.
void add_storing(Source& source, int plane) {
  source.add(
      fmt::format("    if (__builtin_expect(count < 8, 0)) eight{} >>= 64 - 8 * count;", plane));
  source.add(fmt::format("    __builtin_memcpy(codes + {}, &eight{}, 8);",
                         plane * runtime::kPlanePitch, plane));
}

// See late_pace(). The empty statements keep the compiler from seeing through the divisions, and
// from turning a branch into a select, which would make every address wait.
void add_late_addresses(Source& source, const std::set<int>& areas) {
  source.add(fmt::format("  if (__builtin_expect(pace < {}, 0)) {{", runtime::kSingleStep));
  source.add(
      R"(    unsigned long ones = -1, one = 1; __asm__ volatile("" : "+r"(ones), "+r"(one));)");
  source.add(
      fmt::format("    for (long k = ~pace >> {}; k; k--) ones /= one;", runtime::kLateAreas));
  for (const int area : areas) {
    if (area >= runtime::kLateAreas) continue;
    source.add(fmt::format(
        R"(    if (~pace >> {0} & 1) {{ area{0} += ones + 1; __asm__ volatile("" : "+r"(area{0})); }})",
        area));
  }
  source.add("  }");
}

void add_thread(Source& source, const std::string& symbol, int index, const Lowered& lowered,
                const runtime::Plan& plan) {
  const MachineThread& thread = lowered.threads[index];
  std::set<int> areas;
  for (const RegisterUse& use : thread.registers) {
    if (use.initial.is_address()) areas.insert(place_named(plan, use.initial.location).area);
  }
  const auto begin = [&] {
    for (const int area : areas) source.add(fmt::format("  char *area{0} = areas[{0}];", area));
    add_late_addresses(source, areas);
  };
  add_thread_loop(source, symbol, index, plan, begin, [&] {
    add_register_variables(source, thread, [&](const std::string& location) {
      const runtime::Place& place = place_named(plan, location);
      return fmt::format("area{} + shift + {}", place.area, place.offset);
    });
    add_pacing(source, thread, *lowered.table, !plan.steps.empty());
    add_inline_assembly(source, thread, *lowered.table);
    for (const auto& [column, reg] : thread.results)
      source.add(fmt::format("    unsigned long v{} = {};", column, variable_in(*reg)));
  });
}

}  // namespace

void add_thread_loop(Source& source, const std::string& symbol, int index,
                     const runtime::Plan& plan, const std::function<void()>& begin,
                     const std::function<void()>& iterate) {
  source.add(thread_function_head(symbol, index));
  begin();
  std::vector<int> planes;
  for (int plane = 0; plane < std::ssize(plan.planes); ++plane) {
    if (plan.planes[plane].thread == index) planes.push_back(plane);
  }
  source.add(fmt::format("  if (pace < {}) pace = 0;", runtime::kSingleStep));
  source.add("  for (long shift = 0; count > 0; count -= 8, codes += 8) {");
  source.add(fmt::format("    long left = count < 8 ? count : 8; wide += left * {};",
                         plan.columns.size()));
  for (const int plane : planes) source.add(fmt::format("    unsigned long eight{} = 0;", plane));
  source.add("    do {");
  iterate();
  for (const int plane : planes) add_recording(source, plane, plan);
  // The compiler would otherwise step each address by itself, and then copy it to its register.
  source.add(R"(    shift += step; __asm__("" : "+r"(shift)); } while (--left);)");
  for (const int plane : planes) add_storing(source, plane);
  source.add("  }");
  source.add("}");
}

void add_pacing(Source& source, const MachineThread& thread, const Table& table, bool may_step) {
  source.add("    if (__builtin_expect(pace != 0, 0)) {");
  source.add(R"(    for (long k = pace; k > 0; k--) __asm__ volatile("");)");
  if (may_step) add_single_step(source, thread, table, "pace < 0");
  source.add("    }");
}

std::string thread_function_head(const std::string& symbol, int index) {
  return fmt::format(
      "static void {}_thread{}(char *const *areas, long step, long count, long pace, "
      "unsigned char *codes, long *wide) {{",
      symbol, index);
}

std::string function_table(const std::string& symbol, int functions) {
  Strings names;
  for (int index = 0; index < functions; ++index)
    names.push_back(fmt::format("{}_thread{}", symbol, index));
  return fmt::format(
      "void (*const {}[])(char *const *, long, long, long, unsigned char *, long *) = {{{}}};",
      symbol, join(names, ", "));
}

Source kernel_source(const Lowered& lowered, const runtime::Plan& plan, const std::string& symbol,
                     const std::string& extensions) {
  Source source;
  source.extensions = extensions;
  for (int index = 0; index < plan.threads; ++index) {
    add_thread(source, symbol, index, lowered, plan);
  }
  source.add(function_table(symbol, plan.threads));
  return source;
}

std::string kernel_symbol(const Lowered& lowered, const runtime::Plan& plan) {
  return "kernel_" + fingerprint(kernel_source(lowered, plan, "").text);
}

}  // namespace fenceline
