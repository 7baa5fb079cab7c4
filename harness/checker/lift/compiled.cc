#include "checker/lift/compiled.h"

#include <fmt/format.h>
#include <fnmatch.h>

#include "base/installation.h"

#include "checker/hardware/linked_binary.h"
#include "checker/lift/process_use.h"
#include "codegen/compile/splice.h"
#include "codegen/compile/wrapper.h"
#include "codegen/kernel/plan.h"
#include "codegen/library/debug_info.h"
#include "codegen/lower/mapping.h"
#include "ir/structure.h"

namespace fenceline {
namespace {

// Real code is longer than a litmus test, and may race anywhere.
constexpr int kMostCompiledSteps = 100;
// For the call, and for what the loop does around it.
constexpr int kStepsOfCall = 6;

// With those that the flags imply, by configs/feature-flags.txt.
Features with_implied(Features features, const Table& table, const Test& test,
                      const std::string& compiler) {
  Strings flags = words(compiler);
  if (test.native())
    flags.insert(flags.end(), test.native()->flags.begin(), test.native()->flags.end());
  for (const std::string& line : split(read_file(shipped("configs/feature-flags.txt")), '\n')) {
    const size_t colon = line.find(':');
    if (colon == std::string::npos || !table.features.contains(line.substr(0, colon))) continue;
    for (const std::string& pattern : words(line.substr(colon + 1))) {
      const auto matches = [&](const std::string& flag) {
        return fnmatch(pattern.c_str(), flag.c_str(), 0) == 0;
      };
      if (std::ranges::any_of(flags, matches)) features.insert(line.substr(0, colon));
    }
  }
  return features;
}

}  // namespace

Compiled::Compiled(const Test& test, const Table& table, Features features,
                   const std::string& compiler, bool names_members)
    : test_(std::make_shared<Test>(mapped(test))),
      table_(table),
      features_(with_implied(std::move(features), table, test, compiler)),
      names_members_(names_members && test.native()),
      compiler_(table, compiler, *test_, names_members_),
      unit_(test.is_program() ? Unit{test.native()->is_cpp, ""} : unit_of(*test_)),
      plan_(test.is_program() ? runtime::Plan{} : make_plan(*test_, {&table, {}})),
      source_(test.is_program() ? program_source(*test_) : run_source(*test_, unit_, plan_, table)),
      built_(compiler_.shared_library(unit_, source_)),
      library_(std::make_shared<Library>(built_.file)),
      instructions_(parse_disassembly(compiler_.dump(built_.file, disassembly_flags()))) {
  add_positions(built_.file, test.file, instructions_);
  if (test.is_program() && !library_->address_of("main")) throw Error("it has no main()");
  if (test.is_program()) return;
  if (test.native()) add_state_area(*library_, plan_);
  plan_.may_wait = true;
  if (table.basic.contains("single_step")) plan_.steps.assign(plan_.threads, kMostCompiledSteps);
  if (test.native()) add_process_use(*library_, plan_);
}

// One for each path that the code may pick by the CPU's features.
std::vector<Compiled::Variant> Compiled::variants_of(const std::shared_ptr<const Library>& whole,
                                                     bool knows_cpu) const {
  std::vector<Variant> variants = {{whole}};
  for (const auto& [feature, variable] : table_.runtime_features) {
    if (!whole->address_of(variable)) continue;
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
  return variants;
}

// Threads with the same text are alike, unless each has a static variable of its own.
std::vector<int> Compiled::twins() const {
  const bool has_statics =
      std::ranges::any_of(library_->variables(), [](const Library::Variable& each) {
        return each.name.find("fenceline_code") != std::string::npos ||
               (each.name.find('.') != std::string::npos && is_users(each));
      });
  const Question& question = test_->question;
  const auto text_of = [&](int thread) {
    Strings lines;
    for (const SourceLine& line : test_->native()->threads[thread]) lines.push_back(line.text);
    for (const int each : question.observed_in(thread))
      lines.push_back(question.observed[each].name);
    return join(lines, "\n");
  };
  std::vector<int> twins;
  for (int thread = 0;
       !has_statics && !test_->native()->threads.empty() && thread < test_->racing_threads();
       ++thread) {
    const std::string text = text_of(thread);
    const bool knows_its_place =
        text.find("__LINE__") != std::string::npos || text.find("__COUNTER__") != std::string::npos;
    int& twin = twins.emplace_back(knows_its_place ? -1 : thread - 1);
    while (twin >= 0 && text_of(twin) != text) --twin;
  }
  return std::ranges::count(twins, -1) == std::ssize(twins) ? std::vector<int>{} : twins;
}

std::shared_ptr<const model::Binary> Compiled::binary(bool knows_cpu) const {
  // The C library's functions have descriptions, in place of their code.
  const auto find = [&](const std::string& name) -> std::optional<Path> {
    const std::string stem = name.substr(0, name.find(".so"));
    const bool is_described =
        contains({"libc", "libm", "libatomic", "libpthread", "libdl", "librt"}, stem) ||
        stem.starts_with("ld");
    return is_described ? std::nullopt : compiler_.find_library(name);
  };
  const auto library =
      std::make_shared<Library>(built_.file, find, table_.convention.thread_local_bias);
  library->fix("__libc_single_threaded", 0);
  emulate::StateType state;
  if (!test_->is_program()) state = {plan_.areas[0].bytes, plan_.areas[0].alignment};
  if (names_members_ && !test_->is_program()) state.members = member_names(built_.file, kStateType);
  const auto refuse = [](int64_t most) {
    throw Unknown{.reason = Unknown::Reason::kStateSize, .number = static_cast<double>(most >> 10)};
  };
  if (state.bytes > model::kMostObjectBytes) refuse(model::kMostObjectBytes);
  if (library->images()[0].end >= kImportsStart - model::kPageAlignment)
    refuse(kImportsStart - kCodeStart);
  // The compiler refers to the test, which must outlive it.
  const auto dump = [compiler = compiler_, test = test_](const Path& file, int64_t from,
                                                         int64_t to) {
    Strings flags = disassembly_flags();
    flags.insert(flags.end(),
                 {fmt::format("--start-address={}", from), fmt::format("--stop-address={}", to)});
    return compiler.dump(file, flags);
  };
  std::vector<hardware::Variant> variants;
  for (const auto& [own, needs, lacks] : variants_of(library, knows_cpu))
    variants.push_back(
        {std::make_shared<model::LinkedCode>(table_, features_, own, instructions_, dump), needs,
         lacks});
  return std::make_shared<hardware::LinkedBinary>(test_, std::move(state), std::move(variants),
                                                  twins());
}

void Compiled::fit_plan(const model::Lifted& lifted, runtime::Plan& plan) const {
  plan.may_wait = lifted.needs_own_thread;
  for (size_t i = 0; i < plan.steps.size() && !plan.may_wait; ++i)
    plan.steps[i] = std::min(lifted.instructions[i] + kStepsOfCall, kMostCompiledSteps);
}

runtime::Plan Compiled::plan() const {
  runtime::Plan plan = plan_;
  if (!test_->native()) return plan;
  model::LinkedCode code(table_, features_, library_, instructions_);
  model::Lifted lifted;
  for (int thread = 0; thread < test_->racing_threads() && !lifted.needs_own_thread; ++thread)
    add_needs_of(code, unfold(code, library_->address_of(thread_symbol(thread)).value(), {}),
                 lifted);
  fit_plan(lifted, plan);
  return plan;
}

model::Decoded Compiled::decode(const model::Effort& effort, bool knows_cpu) {
  try {
    if (test_->native()) return {.subject = {}, .binary = binary(knows_cpu)};
    std::vector<model::Subject> blanks;
    for (const auto& [library, needs, lacks] : variants_of(library_, knows_cpu)) {
      blanks.push_back(model::subject_for(*test_, table_, features_, {.library = library}));
      std::tie(blanks.back().needs, blanks.back().lacks) = std::tie(needs, lacks);
    }
    model::LinkedCode code(table_, features_, library_, instructions_);
    model::Lifted lifted = model::lift(code, std::move(blanks), effort);
    fit_plan(lifted, plan_);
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
  if (const Structure* structure = test_->structure()) {
    functions.clear();
    for (size_t index = 0; index < structure->operations.size(); ++index)
      functions.push_back(kOperationPrefix + std::to_string(index));
  }
  if (test_->native()) functions.emplace_back(kMakeSymbol);
  return fmt::format("/* {} on {}, by {} */\n{}", replace_all(test_->name, "*/", "* /"),
                     name_of(table_.arch), compiler(), listing_of(instructions_, functions));
}

Built Compiled::runnable() const {
  if (!test_->native() || !can_splice(table_.arch)) return built_;
  Strings functions;
  for (int thread = 0; thread < plan_.threads; ++thread) functions.push_back(thread_symbol(thread));
  Built built = built_;
  built.file = spliced(built_.file, *library_, instructions_, functions);
  return built;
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
