// How the user's compiler builds a program for the source checker: to assembly with the sanitizer's
// calls, through codegen/instrument, and into a library that is not linked to the sanitizer.
#include <algorithm>

#include "base/installation.h"
#include "base/process.h"
#include "codegen/compile/diagnostics.h"
#include "codegen/compile/include_path.h"
#include "codegen/compile/inputs.h"
#include "codegen/compile/user_compiler.h"
#include "codegen/instrument/rewrite.h"
#include "codegen/kernel/build_identity.h"

namespace fenceline {
namespace {

void append(Strings& list, const Strings& more) {
  list.insert(list.end(), more.begin(), more.end());
}

// These come after the user's, since the rewriting and the worker rely on them.
Strings required_flags(bool is_clang) {
  Strings flags = words(
      "-fPIC -gdwarf-4 -fno-lto -fvisibility=hidden -fno-stack-protector -fno-omit-frame-pointer "
      "-mno-omit-leaf-frame-pointer -mno-red-zone -fno-optimize-sibling-calls -fcf-protection=none "
      "-fasynchronous-unwind-tables -ftls-model=global-dynamic -U_FORTIFY_SOURCE -Wno-error "
      "-fdiagnostics-color=never");
  // Expanded in line, these would access memory unseen.
  for (const std::string& name :
       words("memcpy memmove memset memcmp memchr strlen strcpy strncpy strcat strcmp strncmp"))
    flags.push_back("-fno-builtin-" + name);
  append(
      flags,
      words(is_clang
                ? "-Qunused-arguments -fno-unroll-loops -fno-addrsig"
                : "-fsanitize=thread -U__SANITIZE_THREAD__ -Wno-tsan -fno-shrink-wrap -fno-ipa-ra "
                  "-fno-gnu-unique -fno-reorder-blocks-and-partition -masm=att "
                  "--param=tsan-instrument-func-entry-exit=0"));
  return flags;
}

// A rotated loop makes its first attempt outside itself, where that is not seen to be futile.
constexpr const char* kLlvmFlags =
    "-fsanitize=thread -mllvm -tsan-instrument-func-entry-exit=0 -mllvm "
    "-tsan-instrument-read-before-write "
    "-mllvm -rotation-max-header-size=0 -mllvm -enable-shrink-wrap=false -S -x ir - -o -";

}  // namespace

bool UserCompiler::is_optimised() const {
  const auto level = std::find_if(flags_.rbegin(), flags_.rend(),
                                  [](const std::string& flag) { return flag.starts_with("-O"); });
  return level != flags_.rend() && *level != "-O0";
}

Built UserCompiler::replayable_library(const Unit& unit, const std::string& source) const {
  const bool uses_llvm = compiler_.is_clang();
  const Path folder = Path(test_.file).parent_path();
  Strings files = {source.empty() ? test_.file : "-"};
  Strings flags;
  Strings link_flags;
  for (size_t i = 0; i < flags_.size(); ++i) {
    const std::string& flag = flags_[i];
    const bool is_file = !flag.starts_with('-') &&
                         (i == 0 || !contains({"-include", "-imacros", "-x"}, flags_[i - 1]));
    if (is_file && is_cpp_file(flag).has_value()) {
      files.push_back(flag);
    } else if (is_library_flag(flag) ||
               (is_file && contains({".a", ".o", ".so"}, Path(flag).extension().string()))) {
      link_flags.push_back(flag);
    } else if (!flag.starts_with("-fsanitize") && flag != "-static") {
      flags.push_back(flag);
      if (flag.starts_with("-stdlib=") || flag.starts_with("-fuse-ld=")) link_flags.push_back(flag);
    }
  }
  append(flags, required_flags(uses_llvm));
  for (const Path& each : library_folders(flags_))
    link_flags.push_back("-Wl,-rpath," + absolute(each).string());

  const auto assemble = [&](const std::string& file, Making& making) {
    const bool is_cpp = file == files[0] ? unit.is_cpp : *is_cpp_file(file);
    Strings command = compiler_.command();
    append(command, {is_cpp ? "-std=gnu++20" : "-std=gnu17", "-pthread", "-iquote",
                     folder.empty() ? "." : folder});
    std::ranges::copy_if(flags, std::back_inserter(command), [&](const std::string& flag) {
      return !flag.starts_with("-std=") || (flag.find("++") != std::string::npos) == is_cpp;
    });
    const TemporaryFolder scratch;
    Strings first = command;
    if (uses_llvm) append(first, {"-emit-llvm", "-Xclang", "-disable-llvm-passes"});
    append(first, {"-S", "-x", is_cpp ? "c++" : "c", file, "-Wp,-v", "-MD", "-MF", "-", "-o",
                   scratch / "out"});
    Finished finished = run_process(first, source);
    const std::vector<Path> include_path = take_include_path(finished.errors);
    if (!finished.exit.ok()) throw_error(first, unit, source, finished.errors);
    const Strings headers = headers_in(finished.output);
    append(making.inputs, headers);
    append(making.inputs,
           shadows_of(headers, file == "-" ? source : read_file(file), include_path));
    making.remarks += finished.errors;
    if (!uses_llvm) return read_file(scratch / "out");
    append(command, words(kLlvmFlags));
    finished = run_process(command, instrument::prepare_llvm_ir(read_file(scratch / "out")));
    if (!finished.exit.ok()) throw_first_error(finished.errors, test_, unit, command[0]);
    return finished.output;
  };

  const std::string key = compiler_.identity() + stamp_of_program(own_program()) +
                          std::filesystem::current_path().string() + "\n" + surroundings_of(flags) +
                          join(flags_, "\n") + "\n" + test_.file + "\n" + source;
  const auto [library, made] = cached_by_inputs(key, ".so", [&](const Path& path) {
    Making result{files_named_by(flags_), ""};
    append(result.inputs, {shipped("configs/library-calls.txt"), shipped("asm/x86_64/inline.txt")});
    Strings assemblies;
    for (const std::string& file : files) assemblies.push_back(assemble(file, result));
    Strings link = compiler_.command();
    append(link, {"-shared", "-Wl,-Bsymbolic,-z,now", "-o", path});
    for (const std::string& text : instrument::make_replayable(assemblies, is_optimised())) {
      link.push_back(path.string() + std::to_string(link.size()) + ".s");
      write_file(link.back(), text);
    }
    append(link, link_flags);
    const bool has_cpp = unit.is_cpp || std::ranges::count(files, true, is_cpp_file) > 0;
    if (has_cpp) link.emplace_back(contains(flags, "-stdlib=libc++") ? "-lc++" : "-lstdc++");
    append(link, {"-Wl,--as-needed", "-lm"});
    const Finished finished = run_process(link);
    if (!finished.exit.ok()) throw_first_error(finished.errors, test_, unit, link[0]);
    return result;
  });
  return {library, compiler_warnings(made.remarks, test_, unit), {}, made.inputs};
}

}  // namespace fenceline
