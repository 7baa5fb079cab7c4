#include "emit/kernel.h"

#include <fmt/format.h>

#include <set>

#include "emit/plan.h"

namespace fenceline {
namespace {

void add_recording(Source& source, const MachineThread& thread, const runtime::Plan& plan) {
  if (thread.results.empty()) return;
  Strings overflows;
  Strings fields;
  std::string escape = fmt::format("codes[i] = {};", runtime::kEscape);
  for (const auto& [index, reg] : thread.results) {
    const runtime::Column& column = plan.columns[index];
    source.add(fmt::format("    unsigned long v{} = {};", index, variable_in(*reg)));
    overflows.push_back(fmt::format("v{} >> {}", index, column.bits));
    fields.push_back(fmt::format("v{} << {}", index, column.shift));
    escape += fmt::format(" wide[i * {0} + {1}] = v{1};", plan.columns.size(), index);
  }
  source.add(fmt::format("    if (__builtin_expect(({}) != 0, 0)) {{ {} }}", join(overflows, " | "),
                         escape));
  source.add(fmt::format("    else codes[i] = {};", join(fields, " | ")));
}

void add_thread(Source& source, int index, const Lowered& lowered, const runtime::Plan& plan) {
  const MachineThread& thread = lowered.threads[index];
  std::set<int> areas;
  for (const RegisterUse& use : thread.registers) {
    if (use.initial.is_address()) areas.insert(place_named(plan, use.initial.location).area);
  }
  source.add(
      fmt::format("static void thread{}(char *const *areas, long step, long count, long pace,"
                  " unsigned short *codes, long *wide) {{",
                  index));
  for (const int area : areas) source.add(fmt::format("  char *area{0} = areas[{0}];", area));
  source.add("  for (long i = 0; i < count; i++) {");
  add_inline_assembly(source, thread, *lowered.table, [&](const std::string& location) {
    const runtime::Place& place = place_named(plan, location);
    return fmt::format("area{} + {}", place.area, place.offset);
  });
  add_recording(source, thread, plan);
  for (const int area : areas) source.add(fmt::format("    area{} += step;", area));
  source.add(
      "    if (__builtin_expect(pace, 0)) for (long k = pace; k; k--) __asm__ volatile(\"\");");
  source.add("  }");
  source.add("}");
}

}  // namespace

Source kernel_source(const Lowered& lowered, const runtime::Plan& plan, const std::string& symbol) {
  Source source;
  Strings functions;
  for (int index = 0; index < plan.threads; ++index) {
    add_thread(source, index, lowered, plan);
    functions.push_back(fmt::format("thread{}", index));
  }
  source.add(
      fmt::format("void (*const {}[])(char *const *, long, long, long, unsigned short *, "
                  "long *) = {{{}}};",
                  symbol, join(functions, ", ")));
  return source;
}

}  // namespace fenceline
