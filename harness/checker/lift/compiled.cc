#include "checker/lift/compiled.h"

#include <fmt/format.h>

#include "checker/lift/life_cycle.h"
#include "checker/lift/lifter.h"
#include "checker/lift/process_use.h"
#include "checker/lift/state_space.h"
#include "codegen/compile/wrapper.h"
#include "codegen/kernel/plan.h"
#include "codegen/library/debug_info.h"
#include "codegen/lower/mapping.h"

namespace fenceline {
namespace {

// Real code is longer than a litmus test, and may race anywhere.
constexpr int kMostCompiledSteps = 100;
// For the call, and for what the loop does around it.
constexpr int kStepsOfCall = 6;

}  // namespace

Compiled::Compiled(const Test& test, const Table& table, Features features,
                   const std::string& compiler, bool names_members)
    : test_(std::make_shared<Test>(mapped(test))),
      table_(table),
      features_(std::move(features)),
      names_members_(names_members && test.native()),
      compiler_(table, compiler, *test_, names_members_),
      unit_(unit_of(*test_)),
      plan_(make_plan(*test_, {&table, {}})),
      source_(run_source(*test_, unit_, plan_, table)),
      built_(compiler_.shared_library(unit_, source_)),
      library_(std::make_shared<Library>(built_.file)),
      instructions_(parse_disassembly(compiler_.dump(built_.file, disassembly_flags()))) {
  add_positions(built_.file, test.file, instructions_);
  library_->fix("__libc_single_threaded", 0);
  if (test.native()) add_state_area(*library_, plan_);
  plan_.may_wait = true;
  if (table.basic.contains("single_step")) plan_.steps.assign(plan_.threads, kMostCompiledSteps);
  if (test.native()) add_process_use(*library_, plan_);
}

// One for each path that the code may pick by the CPU's features.
std::vector<model::Subject> Compiled::blanks(bool knows_cpu) const {
  const auto test = std::make_shared<Test>(*test_);
  if (test->native()) model::add_state_locations(plan_.areas[0].bytes, *test);
  if (names_members_) {
    test->locations[model::kStateLocation].members = member_names(built_.file, kStateType);
  }
  struct Variant {
    std::shared_ptr<const Library> library;
    std::string needs{}, lacks{};
  };
  std::vector<Variant> variants = {{library_}};
  for (const auto& [feature, variable] : table_.runtime_features) {
    if (!library_->address_of(variable)) continue;
    const bool is_open = !knows_cpu && !features_.contains(feature);
    for (const Variant& before : std::exchange(variants, {})) {
      for (const bool has_it : {false, true}) {
        if (!is_open && has_it != features_.contains(feature)) continue;
        const auto library = std::make_shared<Library>(*before.library);
        library->fix(variable, has_it ? 1 : 0);
        variants.emplace_back(before).library = library;
        if (is_open) (has_it ? variants.back().needs : variants.back().lacks) = feature;
      }
    }
  }
  std::vector<model::Subject> all;
  const int alignment = test->native() ? plan_.areas[0].alignment : 0;
  for (const auto& [library, needs, lacks] : variants) {
    all.push_back(model::subject_for(*test, table_, features_,
                                     {.library = library, .state_alignment = alignment}));
    std::tie(all.back().needs, all.back().lacks, all.back().own_test) =
        std::tie(needs, lacks, test);
  }
  return all;
}

model::Decoded Compiled::decode(const model::Effort& effort, bool knows_cpu) {
  try {
    const auto code =
        std::make_shared<model::LinkedCode>(table_, features_, library_, instructions_);
    model::Lifted lifted = model::lift(code, blanks(knows_cpu), effort);
    plan_.may_wait = lifted.needs_own_thread;
    for (size_t i = 0; i < plan_.steps.size() && !plan_.may_wait; ++i)
      plan_.steps[i] = std::min(lifted.instructions[i] + kStepsOfCall, kMostCompiledSteps);
    model::Decoded decoded{std::move(lifted.subjects[0])};
    std::move(lifted.subjects.begin() + 1, lifted.subjects.end(),
              std::back_inserter(decoded.variants));
    return decoded;
  } catch (const Unknown& unknown) {
    return {std::nullopt, unknown};
  }
}

std::string Compiled::listing() const {
  Strings functions;
  for (size_t index = 0; index < unit_.threads.size(); ++index)
    functions.push_back(thread_symbol(index));
  if (test_->native()) functions.emplace_back(kMakeSymbol);
  return fmt::format("/* {} on {}, by {} */\n{}", replace_all(test_->name, "*/", "* /"),
                     name_of(table_.arch), compiler(), listing_of(instructions_, functions));
}

Built Compiled::object(const std::string& symbol) const {
  return compiler_.object(unit_, source_, kKernelSymbol, symbol);
}

void add_state_area(const Library& library, runtime::Plan& plan) {
  constexpr int64_t kMostBytes = 64 << 20;
  constexpr int64_t kMostAlignment = 4096;
  const std::optional<int64_t> layout = library.address_of(kLayoutSymbol);
  if (!layout) throw Error("the library has no symbols; remove the flag that strips them");
  // As malloc would align it. Whether an access of 16 bytes is atomic may depend on that.
  const int64_t alignment =
      std::max<int64_t>(library.constant(*layout + 8, 8).value(), model::kUsualAlignment);
  const int64_t bytes = std::max<int64_t>(library.constant(*layout, 8).value(), 1);
  if (bytes > kMostBytes || alignment > kMostAlignment)
    throw Error("the state is too large, or too aligned, to make for each iteration");
  plan.areas = {{"state", static_cast<int>((bytes + alignment - 1) / alignment * alignment),
                 static_cast<int>(alignment)}};
  plan.places = {{"state", 0, 0, {}, {Value{}}}};
  plan.has_object = true;
}

std::string why_not_compiled(const Test& test) {
  if (test.is_assembly()) return "it is assembly, which --compiler does not apply to";
  if (test.has_order(Order::kLight) || test.has_order(Order::kHeavy))
    return "it uses asymmetric fences, which C11 does not have";
  return test.linux_kernel ? "it uses the kernel's primitives, which are not C11's atomics" : "";
}

}  // namespace fenceline
