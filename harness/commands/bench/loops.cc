#include "commands/bench/loops.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "checker/lift/compiled.h"
#include "codegen/kernel/compiler.h"
#include "codegen/kernel/kernel.h"
#include "codegen/kernel/plan.h"
#include "codegen/lower/rcu.h"
#include "commands/bench/compiled_loops.h"
#include "ir/instruction.h"

namespace fenceline {
namespace {

// Enough that the loop's own two instructions vanish, and few enough to stay decoded.
int unrolling_for(const Lowered& lowered) {
  constexpr size_t kInstructions = 256;
  constexpr size_t kMostRepetitions = 64;
  size_t longest = 1;
  for (const MachineThread& thread : lowered.threads)
    longest = std::max(longest, thread.code.size());
  return static_cast<int>(std::clamp<size_t>(kInstructions / longest, 1, kMostRepetitions));
}

MachineThread unrolled(MachineThread thread, int times) {
  const std::vector<AssemblyLine> once = std::exchange(thread.code, {});
  thread.before.clear();  // it would be timed
  for (int copy = 0; copy < times; ++copy) {
    const auto rename = [&](const std::string& word) {
      const auto is_it = [&](const AssemblyLine& line) { return line.text == word + ":"; };
      const bool is_label = !is_number(word) && std::ranges::any_of(once, is_it);
      return is_label ? fmt::format("{}_copy{}", word, copy) : word;
    };
    for (const AssemblyLine& line : once) {
      thread.code.push_back(
          {line.is_label() ? rename(line.label()) + ":" : rename_operands(line.text, rename),
           line.where});
    }
  }
  return thread;
}

std::string summary(const MachineThread& thread) {
  Strings parts;
  for (const AssemblyLine& line : thread.code) {
    if (!line.is_label()) parts.push_back(line.text);
  }
  return join(parts, "; ");
}

void add_function(Source& source, int index, const Loop& loop, const MachineThread& thread,
                  const Table& table) {
  // The same instructions then always sit the same way in the CPU's fetch windows.
  source.add("__attribute__((aligned(128))) " + thread_function_head(loop.symbol, index));
  add_register_variables(source, thread, [&](const std::string& location) {
    if (location == loop.definition.buffer) return std::string(kBufferSymbol);
    const runtime::Place& place = place_named(loop.plan, location);
    return fmt::format("areas[{}] + {}", place.area, place.offset);
  });
  source.add("  for (; count > 0; count--)");
  add_inline_assembly(source, unrolled(thread, loop.unrolling), table);
  source.add("}");
}

// With several mappings, the names say which is which.
std::vector<Definition> under_mappings(std::vector<Definition> definitions,
                                       const Strings& mappings) {
  if (mappings.empty()) return definitions;
  std::vector<Definition> all;
  for (const std::string& mapping : mappings) {
    for (Definition definition : definitions) {
      const bool has_orders = definition.test.is_portable();
      if (!has_orders && &mapping != mappings.data()) continue;
      if (has_orders && mapping != "none") {
        const std::string name = Path(definition.test.mapping = mapping).stem();
        definition.table += ", under " + name;
        if (mappings.size() > 1) definition.test.name += "@" + name;
      }
      all.push_back(std::move(definition));
    }
  }
  return all;
}

bool can_run(const Definition& definition, const Target& target) {
  // An emulator has every feature.
  const auto has = [&](const std::string& feature) {
    return target.emulated || target.features.contains(feature);
  };
  return (!definition.test.is_assembly() || definition.test.arch() == target.table->arch) &&
         std::ranges::all_of(definition.needs, [&](const std::string& feature) {
           return target.table->features.contains(feature) && has(feature);
         });
}

// In one library or, given a symbol, one object file.
std::vector<Loop> lowered_loops(std::vector<Definition> definitions, const Target& target,
                                const std::string& symbol) {
  std::vector<Loop> loops;
  if (definitions.empty()) return loops;
  Source source;
  if (symbol.empty()) source.add(buffer_source());
  const Compiler compiler(*target.table, Compiler::Language::kC);
  int functions = 0;
  for (Definition& definition : definitions) {
    Features features = target.features;
    if (definition.features) features = {definition.features->begin(), definition.features->end()};
    features.insert(kCountedReaders);
    const Lowered lowered = lower(definition.test, *target.table, features);
    if (lowered.may_need_extensions()) source.extensions = compiler.extensions();
    definition.private_locations.emplace_back(kRcuReaders);
    Loop& loop = loops.emplace_back(
        Loop{std::move(definition), {}, unrolling_for(lowered), summary(lowered.threads[0]), {}});
    if (!symbol.empty()) loop.symbol = symbol;
    Test unobserved = loop.definition.test;
    unobserved.question = {};
    loop.plan = make_plan(unobserved, lowered);
    loop.plan.steps.clear();
    loop.plan.first_function = functions;
    for (const MachineThread& thread : lowered.threads)
      add_function(source, functions++, loop, thread, *target.table);
  }
  source.add(function_table(loops[0].symbol, functions));
  const Path file = symbol.empty() ? compiler.shared_library(source) : compiler.object(source);
  for (Loop& loop : loops) {
    loop.library = file;
    loop.compiler = compiler.version();
  }
  return loops;
}

void add_compiled(const Definition& definition, const Target& target, const Strings& compilers,
                  std::vector<Loop>& loops, Strings& notes) {
  std::string why = why_not_compiled(definition.test);
  try {
    for (const std::string& compiler : compilers.empty() ? Strings{""} : compilers) {
      if (!why.empty()) break;
      for (Loop& loop : compiled_loops(definition, target, compiler))
        loops.push_back(std::move(loop));
    }
  } catch (const MissingPackage& missing) {
    why = missing.what();
  }
  if (!why.empty()) notes.push_back(definition.test.name + " was left out: " + why + ".");
}

}  // namespace

// A worker only checks the loops, and leaves the pointer as it is.
std::string buffer_source() {
  return fmt::format(
      "static char room[{}] __attribute__((aligned(128))); "
      "__attribute__((visibility(\"default\"))) char *{} = room;",
      kBufferBytes, kBufferSymbol);
}

runtime::Benchmark Loop::benchmark() const {
  return {definition.test.name,
          plan,
          definition.timed_threads,
          definition.sweep,
          definition.private_locations,
          long{unrolling} * definition.operations,
          definition.table,
          instructions,
          Path(definition.test.mapping).stem(),
          compiler,
          code};
}

std::vector<Loop> build_loops(const Path& file, const Target& target, const Strings& mappings,
                              const Strings& compilers, Strings& notes) {
  std::vector<Loop> loops;
  std::vector<Definition> lowered;
  for (Definition& definition : under_mappings(read_definitions(file), mappings)) {
    if (!can_run(definition, target)) continue;
    if (definition.test.native() || !compilers.empty()) {
      add_compiled(definition, target, compilers, loops, notes);
    } else {
      lowered.push_back(std::move(definition));
    }
  }
  for (Loop& loop : lowered_loops(std::move(lowered), target, "")) loops.push_back(std::move(loop));
  return loops;
}

std::vector<Loop> build_exported_loops(const Path& file, const Target& target,
                                       const std::string& symbol) {
  std::vector<Definition> definitions = read_definitions(file);
  Target board = target;
  board.emulated = false;  // it may lack what an emulator has
  std::erase_if(definitions, [&](const Definition& each) {
    return !can_run(each, board) || each.test.native() || !each.buffer.empty() ||
           each.features.has_value();
  });
  return lowered_loops(std::move(definitions), target, symbol);
}

}  // namespace fenceline
