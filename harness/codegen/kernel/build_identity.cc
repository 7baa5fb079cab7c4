#include "codegen/kernel/build_identity.h"

#include <fmt/format.h>

#include <algorithm>

#include "base/process.h"
#include "ir/arch.h"
#include "runtime/system_files.h"

namespace fenceline {
namespace {

bool asks_for_this_cpu(const std::string& flag) {
  const std::string text = flag.starts_with('@') ? read_if_present(flag.substr(1)) : flag;
  return text.find("=native") != std::string::npos;
}

}  // namespace

std::string binutils_program(const Table& table, const std::string& name) {
  return table.arch == host_arch() ? name : table.toolchain.triple + "-" + name;
}

std::string stamp_of_program(const std::string& name) {
  std::string stamp;
  for (const Path& program : find_programs(name)) {
    const Path real = std::filesystem::canonical(program);
    stamp += fmt::format("{} {} {}\n", real.string(), file_size(real),
                         last_write_time(real).time_since_epoch().count());
  }
  return stamp;
}

std::string surroundings_of(const Strings& command) {
  std::string text;
  for (const char* name :
       {"CPATH", "C_INCLUDE_PATH", "CPLUS_INCLUDE_PATH", "LIBRARY_PATH", "COMPILER_PATH",
        "GCC_EXEC_PREFIX", "CCC_OVERRIDE_OPTIONS", "LD_RUN_PATH"})
    text += environment(name) + "\n";
  if (std::ranges::none_of(command, asks_for_this_cpu)) return text;
  const runtime::SystemFiles& files = runtime::SystemFiles::here();
  // A hypervisor may hide features, so the model's name is not enough.
  return text + files.core_kind(0) + files.cpuinfo("flags") + files.cpuinfo("Features") +
         files.cpuinfo("isa");
}

}  // namespace fenceline
