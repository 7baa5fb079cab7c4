#include "commands/campaign/prepare.h"

#include <fmt/format.h>

#include <numeric>

#include "base/interrupt.h"
#include "base/parallel.h"
#include "checker/lift/compiled.h"
#include "checker/lint/lint.h"
#include "codegen/compile/include_path.h"
#include "codegen/compile/wrapper.h"
#include "codegen/kernel/compiler.h"
#include "codegen/kernel/kernel.h"
#include "codegen/kernel/plan.h"
#include "commands/campaign/hunting.h"
#include "commands/campaign/verdicts.h"
#include "frontend/text/encoding.h"
#include "ir/structure.h"

namespace fenceline {
namespace {

void describe(const Test& test, TestResult& result) {
  const Question& question = test.question;
  result.doc = test.doc;
  result.source = test.source;
  result.tags = test.tags;
  result.mapping = Path(test.mapping).stem();
  if (Path(test.mapping).has_extension())
    result.mapping_text = valid_utf8(read_if_present(test.mapping));
  result.stated = test.stated;
  result.text = *test.text;
  result.thread_names = test.thread_names();
  for (const Warning& warning : warnings_of(test))
    result.warnings.push_back(warning.in(result.file));
  for (const Observable& item : question.observed) {
    if (item.is_of_whole && !item.is_register() && item.index == 0)
      result.arrays.push_back(item.name);
  }
  result.quantifier = question.quantifier;
  result.condition = question.spell(question.condition);
  if (question.filter.kind != Formula::Kind::kTrue) result.filter = question.spell(question.filter);
}

// Two results can be added up when they agree on this. It is stored, so it must not depend on how
// the kernel or the runtime happen to be written.
std::string code_fingerprint(const Test& test, const TestResult& result) {
  std::string text = result.arch + result.assembly.substr(result.assembly.find('\n')) +
                     std::string(name_of(result.quantifier)) + result.condition + result.filter;
  for (const Observable& item : test.question.observed)
    text += " " + item.label() + item.type.name();
  text += std::to_string(test.question.shown);
  std::set<std::string> memory;
  for (const Location& location : test.locations) {
    std::string entry = " " + location.name + location.type.name();
    for (const Value& value : location.initial) entry += "," + spell(value);
    memory.insert(entry);
  }
  for (const Group& group : test.groups) {
    memory.insert(fmt::format(" {} {}", static_cast<int>(group.kind), join(group.locations, ",")));
  }
  return fingerprint(text + join({memory.begin(), memory.end()}, ""));
}

// A test with everything done but the compiling.
struct Draft {
  Prepared prepared;
  Source source;
};

void fail(TestResult& result, const Error& error) {
  result.status = Status::kError;
  result.message = error.in(result.file);
  result.allowed.clear();
}

void generate(const Test& test, const Target& target, const std::string& symbol, Draft& draft) {
  Prepared& prepared = draft.prepared;
  TestResult& result = prepared.result;
  const Lowered lowered = lower(test, *target.table, target.features);
  result.assembly = listing(test, lowered);
  result.stand_ins = {lowered.stand_ins.begin(), lowered.stand_ins.end()};
  result.code = code_fingerprint(test, result);
  prepared.plan = make_plan(test, lowered);
  prepared.plan.finding = finding_of(test.question.quantifier, result.stated);
  const Compiler compiler(*target.table, Compiler::Language::kC);
  result.compiler = compiler.version();
  prepared.symbol = symbol.empty() ? kernel_symbol(lowered, prepared.plan) : symbol;
  draft.source = kernel_source(lowered, prepared.plan, prepared.symbol,
                               lowered.may_need_extensions() ? compiler.extensions() : "");
  add_verdicts(test, lowered, target, prepared.plan, result);
}

// Those of the compiler's inputs that are text, and that the test names by paths from its folder.
std::map<std::string, std::string> own_files(const Test& test, const Strings& inputs) {
  constexpr size_t kMostBytes = 4 << 20;
  const std::string folder = Path(test.file).parent_path() / "";
  std::map<std::string, std::string> files;
  size_t bytes = 0;
  for (std::string name : inputs) {
    std::error_code ignored;
    if (!is_regular_file(Path(name), ignored) || is_system_file(name)) continue;
    const std::string text = read_file(name);
    if (!remove_prefix(name, folder) || name.starts_with('/') || valid_utf8(text) != text ||
        text.find('\0') != std::string::npos || (bytes += text.size()) > kMostBytes)
      continue;
    files[Path(name).lexically_normal()] = text;
  }
  return files;
}

void build_with_compiler(const Test& test, const Target& target, const std::string& symbol,
                         Prepared& prepared) {
  TestResult& result = prepared.result;
  Compiled compiled(test, *target.table, target.features, target.compiler);
  result.assembly = compiled.listing();
  result.code = code_fingerprint(test, result);
  result.compiler = compiled.compiler();
  result.chosen_compiler = target.compiler;
  result.files = own_files(test, compiled.library().inputs);
  for (const Warning& warning : compiled.library().warnings)
    result.warnings.push_back(warning.in(result.file));
  const Built built = symbol.empty() ? compiled.runnable() : compiled.object(symbol);
  prepared.kernel = built.file;
  prepared.libraries = built.libraries;
  prepared.symbol = symbol.empty() ? kKernelSymbol : symbol;
  if (test.structure() != nullptr) {
    prepared.plan = compiled.plan();
  } else {
    add_verdicts(compiled, target, prepared.plan, result);
  }
  runtime::GlobalData& globals = prepared.plan.globals;
  if (!symbol.empty() && globals.use == runtime::GlobalData::Use::kReset)
    globals = {runtime::GlobalData::Use::kKept, globals.name, "an exported program cannot do that"};
  prepared.plan.finding = finding_of(test.question.quantifier, result.stated);
}

// Threads that share a CPU seldom overlap, so it has no more than this machine has CPUs.
void build_structure(const Test& structure, const Target& target, const std::string& symbol,
                     Prepared& prepared) {
  const int cpus = symbol.empty() ? static_cast<int>(usable_threads()) : 2;
  const Test test =
      hunting_test(structure, target, std::clamp(cpus, 2, structure.racing_threads()));
  TestResult& result = prepared.result;
  result.scenarios = test.structure()->repertoire->scenarios.size();
  result.quantifier = test.question.quantifier;
  result.condition = "results that no sequential order gives";
  build_with_compiler(test, target, symbol, prepared);
  const std::vector<uint64_t>& allowed = test.structure()->repertoire->allowed;
  result.code =
      fingerprint(fmt::format("{} {} {}", result.code, join(test.question.legends, "\n"),
                              std::accumulate(allowed.begin(), allowed.end(), uint64_t{0})));
}

void skip(TestResult& result, const std::string& why) {
  result.status = Status::kSkipped;
  result.message = {why};
}

Draft draft_of(const Selected& selected, const Target& target, const std::string& symbol) {
  Draft draft;
  TestResult& result = draft.prepared.result;
  result.name = selected.name;
  result.file = selected.file;
  result.added_flags = selected.added_flags;
  if (!selected.file.empty()) result.suite = suite_of(selected.file);
  result.arch = name_of(target.table->arch);
  result.emulated = target.emulated;
  result.features = {target.features.begin(), target.features.end()};
  if (!selected.test) {
    result.status = Status::kError;
    result.message = selected.error;
    return draft;
  }
  const Test& test = *selected.test;
  describe(test, result);
  if (test.is_assembly() && test.arch() != target.table->arch) {
    skip(result, fmt::format("it is {0} assembly, and this run is for {1}; use --arch {0}",
                             name_of(test.arch()), result.arch));
    result.arch = name_of(test.arch());
    return draft;
  }
  try {
    if (!test.native() && target.compiler.empty()) {
      generate(test, target, symbol, draft);
    } else if (test.structure() != nullptr) {
      build_structure(test, target, symbol, draft.prepared);
    } else if (const std::string why = why_not_compiled(test); !why.empty()) {
      skip(result, why);
    } else {
      build_with_compiler(test, target, symbol, draft.prepared);
    }
  } catch (const MissingPackage& missing) {
    skip(result, missing.what());
  } catch (const Error& error) {
    fail(result, error);
  }
  return draft;
}

Prepared compile(Draft draft, const Target& target, bool as_object) {
  Prepared& prepared = draft.prepared;
  try {
    if (prepared.result.status == Status::kOk && prepared.kernel.empty()) {
      const Compiler compiler(*target.table, Compiler::Language::kC);
      prepared.kernel =
          as_object ? compiler.object(draft.source) : compiler.shared_library(draft.source);
    }
  } catch (const Error& error) {
    fail(prepared.result, error);
  }
  return std::move(prepared);
}

}  // namespace

Prepared prepare(const Selected& selected, const Target& target, const std::string& symbol) {
  return compile(draft_of(selected, target, symbol), target, !symbol.empty());
}

std::vector<Prepared> prepare_all(std::span<const Selected> selected, const Target& target,
                                  size_t jobs) {
  std::vector<Draft> drafts(selected.size());
  parallel_for(drafts.size(), jobs, [&](size_t i) {
    if (interrupted() == 0) drafts[i] = draft_of(selected[i], target, "");
  });
  // Only code that the checker has read whole shares a file: a stray label or a symbol in any
  // other could change its neighbours.
  std::set<std::string> sources;
  for (const Draft& draft : drafts) {
    if (!draft.prepared.plan.allowed.empty() && draft.prepared.kernel.empty())
      sources.insert(draft.source.text);
  }
  if (sources.size() > jobs && interrupted() == 0)
    Compiler(*target.table, Compiler::Language::kC).build_ahead(sources, jobs);
  std::vector<Prepared> prepared(drafts.size());
  parallel_for(drafts.size(), jobs, [&](size_t i) {
    if (interrupted() == 0) prepared[i] = compile(std::move(drafts[i]), target, false);
  });
  return prepared;
}

}  // namespace fenceline
