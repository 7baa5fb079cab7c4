#include "commands/bench/compiled_loops.h"

#include "checker/lift/compiled.h"
#include "codegen/compile/wrapper.h"
#include "codegen/kernel/plan.h"
#include "codegen/library/elf_file.h"
#include "codegen/lower/mapping.h"

namespace fenceline {
namespace {

struct Way {
  std::string name;
  Lineup lineup;
};

// As runtime::Benchmark has it.
bool has_fresh_states(const Definition& definition) {
  return definition.test.native() && definition.sweep == Definition::Sweep::kNone &&
         definition.timed_threads >= definition.test.racing_threads();
}

std::vector<Way> ways_of(const Definition& definition) {
  const Test& test = definition.test;
  Way together{"together", {}};
  Way in_turn{"in-turn", {{}}};
  std::vector<Way> ways;
  for (int thread = 0; thread < test.racing_threads(); ++thread) {
    const std::string& name = test.threads[thread].name;
    ways.push_back({(name.empty() ? std::to_string(thread) : name) + "-alone", {{thread}}});
    in_turn.lineup[0].push_back(thread);
    together.lineup.push_back({thread});
  }
  if (!has_fresh_states(definition)) return {{"", together.lineup}};
  if (ways.size() == 1) return {{"alone", together.lineup}};
  ways.insert(ways.end(), {in_turn, together});
  return ways;
}

// A slash would part a benchmark's name.
std::string label_of(const std::string& compiler, const Test& test) {
  if (compiler.empty()) return test.native()->is_cpp ? "c++" : "cc";
  Strings parts = words(compiler);
  for (std::string& part : parts)
    part = part[0] == '-' ? replace_all(part, "/", "_") : Path(part).filename().string();
  return join(parts, " ");
}

// Of its instructions alone, since the rest of the file has paths in it.
std::string code_of(const Path& library) {
  const ElfFile file(library);
  std::string code;
  for (Elf_Scn* section = nullptr; (section = elf_nextscn(file.get(), section)) != nullptr;) {
    const Elf_Data* data = elf_getdata(section, nullptr);
    if ((elf64_getshdr(section)->sh_flags & SHF_EXECINSTR) != 0 && data != nullptr &&
        data->d_buf != nullptr)
      code.append(static_cast<const char*>(data->d_buf), data->d_size);
  }
  return fingerprint(code);
}

}  // namespace

std::vector<Loop> compiled_loops(const Definition& definition, const Target& target,
                                 const std::string& compiler) {
  Test test = mapped(definition.test);
  test.question = {};
  Unit unit = unit_of(test);
  if (!definition.buffer.empty()) unit.head += buffer_source();
  runtime::Plan plan = make_plan(test, {target.table, {}});
  plan.may_wait = true;
  const std::vector<Way> ways = ways_of(definition);
  std::vector<Lineup> lineups;
  for (const Way& way : ways) lineups.push_back(way.lineup);
  const UserCompiler user_compiler(*target.table, compiler, test);
  const Path library = user_compiler
                           .shared_library(unit, bench_source(test, unit, plan, lineups,
                                                              has_fresh_states(definition),
                                                              definition.buffer, kBufferSymbol))
                           .file;
  if (test.native()) add_state_area(Library(library), plan);
  std::vector<Loop> loops;
  for (const Way& way : ways) {
    plan.threads = static_cast<int>(way.lineup.size());
    Loop& loop = loops.emplace_back(Loop{definition, plan, 1, "", library, kKernelSymbol,
                                         user_compiler.description(), code_of(library)});
    loop.definition.test.name +=
        (way.name.empty() ? "" : "/" + way.name) + "/" + label_of(compiler, test);
    loop.definition.timed_threads = std::min(definition.timed_threads, plan.threads);
    plan.first_function += plan.threads + (test.native() ? runtime::kParts : 0);
  }
  return loops;
}

}  // namespace fenceline
