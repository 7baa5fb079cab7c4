#include "codegen/compile/main_source.h"

#include <fmt/format.h>

#include <utility>

#include "ir/structure.h"

namespace fenceline {

namespace {

// The worker has the scenario, and makes its calls.
std::string scenario_main(const Test& test, const Unit& unit) {
  std::string operations;
  for (size_t i = 0; i < test.structure()->operations.size(); ++i)
    operations += fmt::format("{}{},", kOperationPrefix, i);
  return unit.head + fmt::format(R"(
typedef void (*fenceline_function)(void *, long, int64_t *);
{0} void *fenceline_hook_new_state(unsigned long size, unsigned long alignment);
{0} void fenceline_hook_play(void *state, const fenceline_function *operations);
{0} void fenceline_hook_observe_history(void);
static const fenceline_function fenceline_operations[] = {{{1}}};
int main(void) {{
void *fenceline_at = fenceline_hook_new_state(sizeof({2}), __alignof__({2}));
{3}
fenceline_hook_play(fenceline_at, fenceline_operations);
{4}
fenceline_hook_observe_history();
return 0;
}}
)",
                                 unit.is_cpp ? "extern \"C\"" : "", operations, kStateType,
                                 unit.make, unit.destroy);
}

}  // namespace

std::string main_source(const Test& test, const Unit& unit) {
  if (test.structure() != nullptr) return scenario_main(test, unit);
  const std::vector<Observable>& observed = test.question.observed;

  std::string text = unit.head + fmt::format(R"(
#ifdef __cplusplus
extern "C" {{
#endif
void *fenceline_hook_new_state(unsigned long size, unsigned long alignment);
unsigned long fenceline_hook_start(int number, void *(*function)(void *), void *argument);
void fenceline_hook_join(unsigned long thread);
void fenceline_hook_observe(const int64_t *values, unsigned long count);
#ifdef __cplusplus
}}
#endif
static int64_t fenceline_observed[{}];
)",
                                             observed.size() + 1);
  std::string starts;
  std::string joins;
  for (int index = 0; index < std::ssize(unit.threads); ++index) {
    const UnitThread& thread = unit.threads[index];
    text += fmt::format("static void *fenceline_thread{}(void *fenceline_at) {{\n{}{}", index,
                        thread.start, thread.code);
    for (const int each : test.question.observed_in(index)) {
      const auto variable = thread.registers.find(observed[each].name);
      if (variable != thread.registers.end())
        text += fmt::format("fenceline_observed[{}] = {};\n", each, variable->second);
    }
    text += "return 0;\n}\n";
    if (index == test.racing_threads()) starts += std::exchange(joins, "");
    starts += fmt::format(
        "fenceline_threads[{0}] = fenceline_hook_start({0}, fenceline_thread{0}, fenceline_at);\n",
        index);
    joins += fmt::format("fenceline_hook_join(fenceline_threads[{}]);\n", index);
  }
  return text + fmt::format(R"(int main(void) {{
unsigned long fenceline_threads[{1}];
void *fenceline_at = fenceline_hook_new_state(sizeof({0}), __alignof__({0}));
{2}
{3}{4}{5}
fenceline_hook_observe(fenceline_observed, {6});
return 0;
}}
)",
                            kStateType, unit.threads.size() + 1, unit.make, starts, joins,
                            unit.destroy, observed.size());
}

}  // namespace fenceline
