#include "codegen/kernel/runtime_build.h"

#include <algorithm>

#include "base/cache.h"
#include "base/installation.h"
#include "base/parallel.h"
#include "base/process.h"
#include "codegen/kernel/compiler.h"

namespace fenceline {
namespace {

// All that the runtime is made of, in parts that are compiled side by side.
struct RuntimeSources {
  Strings common, engine;
  Strings campaign;  // which only a program for a board needs
  std::string fingerprint;
};

RuntimeSources runtime_sources(const Table& table) {
  const Path harness = shipped("harness");
  std::vector<Path> files = {shipped("asm") / name_of(table.arch) / "primitives.h",
                             harness / "ir/turn.h"};
  for (const char* name : {"cost", "coverage", "job", "report", "state"}) {
    for (const char* suffix : {".cc", ".h"}) files.push_back(harness / "ir" / name += suffix);
  }
  for (const char* wing : {"base", "runtime"}) {
    for (const auto& entry : std::filesystem::recursive_directory_iterator(harness / wing)) {
      if (entry.is_regular_file()) files.push_back(entry.path());
    }
  }
  std::sort(files.begin(), files.end());
  RuntimeSources sources;
  std::string all;
  for (const Path& file : files) {
    all += read_file(file);
    if (file.extension() != ".cc" || file.stem().string().ends_with("_main")) continue;
    const std::string name = file.lexically_relative(harness);
    if (name.starts_with("runtime/engine/") || name.starts_with("runtime/tuner/")) {
      sources.engine.push_back(name);
    } else if (name.starts_with("runtime/schedule/") || name.starts_with("runtime/timing/") ||
               contains({"cache", "cost", "costs", "json_reader", "statistics", "stored_costs",
                         "stored_form_reader"},
                        file.stem().string())) {
      sources.campaign.push_back(name);
    } else {
      sources.common.push_back(name);
    }
  }
  sources.fingerprint = fingerprint(all);
  return sources;
}

Path compile_together(const Compiler& compiler, const Table& table, const Strings& files,
                      const std::string& inputs, const char* optimisation) {
  std::string text;
  for (const std::string& file : files) text += "#include \"" + file + "\"\n";
  const Path unit = cached(text, ".cc", [&](const Path& path) { write_file(path, text); });
  return compiler.build(
      {"-std=c++20", optimisation, "-c", "-DFENCELINE_ARCH=\"" + name_of(table.arch) + "\"",
       std::string("-DFENCELINE_VERSION=\"") + FENCELINE_VERSION + "\"", "-I", shipped("harness"),
       "-I", shipped("asm") / name_of(table.arch), unit},
      inputs, ".o");
}

Path link_runtime(const Table& table, const std::string& main, Strings arguments,
                  bool runs_campaigns = false) {
  const Compiler compiler(table, Compiler::Language::kCpp);
  const RuntimeSources sources = runtime_sources(table);
  std::vector<Strings> units = {sources.engine, sources.common, {main}};
  if (runs_campaigns) units.insert(units.begin(), sources.campaign);
  std::vector<Path> objects(units.size());
  parallel_for(units.size(), usable_threads(), [&](size_t i) {
    objects.at(i) = compile_together(compiler, table, units[i], sources.fingerprint,
                                     units[i] == sources.engine ? "-O3" : "-O1");
  });
  arguments.insert(arguments.begin(), objects.begin(), objects.end());
  arguments.insert(arguments.end(), {"-pthread", "-lrt"});
  return compiler.build(arguments, "", ".program");
}

}  // namespace

Path library_root(const Table& table) {
  Strings command = Compiler(table, Compiler::Language::kCpp).command();
  command.emplace_back("-print-file-name=libc.so.6");
  const Path library = trim(run_process(command).output);
  return weakly_canonical(library.parent_path()).parent_path();
}

Path build_worker(const Table& table) {
  // An emulator starts a program faster when it has fewer libraries to load.
  return link_runtime(table, "runtime/engine/worker_main.cc",
                      {"-static-libstdc++", "-static-libgcc", "-ldl"});
}

Path build_standalone(const Table& table, Strings objects, bool is_for_simulator) {
  objects.emplace_back("-static");
  // A simulator's traces name the symbols.
  if (is_for_simulator) return link_runtime(table, "runtime/exported/simulator_main.cc", objects);
  objects.emplace_back("-s");
  return link_runtime(table, "runtime/exported/standalone_main.cc", objects, true);
}

}  // namespace fenceline
