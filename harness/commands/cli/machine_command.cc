#include <fmt/format.h>
#include <unistd.h>

#include "base/cache.h"
#include "base/quantity.h"
#include "codegen/kernel/compiler.h"
#include "commands/cli/commands.h"
#include "commands/cli/python.h"
#include "commands/selection.h"
#include "commands/topology.h"
#include "commands/worker.h"
#include "frontend/common/table_reader.h"
#include "ir/arch.h"
#include "reporting/formats/text_table.h"
#include "runtime/engine/placement.h"
#include "runtime/engine/threads.h"
#include "runtime/host.h"

namespace fenceline {
namespace {

void print_row(const std::string& name, const std::string& value) {
  print(aligned({{fmt::format("{:<15}", name), value}}, "l", Style::of(STDOUT_FILENO).width));
}

// `probe` returns what it found, or throws what to do about it.
void print_probe(const std::string& name, const std::function<std::string()>& probe) {
  try {
    print_row(name, probe());
  } catch (const Error& error) {
    print_row(name, std::string("MISSING: ") + error.what());
  }
}

void print_placements(const std::vector<runtime::Cpu>& cpus) {
  runtime::Random random;
  for (const int threads : {2, 3, 4}) {
    Strings kinds;
    for (const runtime::Placement& each : runtime::plan_placements(cpus, threads, random)) {
      kinds.push_back(each.kind);
      if (!each.core_kind.empty()) kinds.back() += " on " + each.core_kind;
      if (each.copies.size() > 1) kinds.back() += fmt::format(" ({} at once)", each.copies.size());
    }
    print_row(fmt::format("{} threads", threads), join(kinds, ", "));
  }
}

}  // namespace

int machine_command(const Options& /*options*/) {
  const Topology topology = Topology::current();
  const std::vector<runtime::Cpu> cpus = topology.cpus();
  const runtime::Host host = runtime::describe_host(cpus);
  const Target native = make_target({}, std::nullopt);
  print("Machine\n");
  print_row("CPU", fmt::format("{}, {}{}", host.cpu, host.arch,
                               host.is_virtual ? ", in a virtual machine" : ""));
  if (native.emulated)
    print_row("emulated", "yes, so ordering is the host's and times mean nothing");
  if (!native.features.empty()) {
    print_row("features", join({native.features.begin(), native.features.end()}, ", "));
  }
  print_row("microcode", host.microcode);
  print_row("kernel", host.kernel);
  if (!host.governor.empty()) print_row("governor", host.governor);

  for (const auto& [kind, list] : host.core_kinds) {
    if (host.core_kinds.size() > 1) print_row("CPUs " + list, kind);
  }
  if (host.cpu_quota > 0)
    print_row("CPU quota", fmt::format("{:g} CPUs' worth of time", host.cpu_quota));
  const std::vector<int> ids = ids_of(cpus);
  print((topology.is_synthetic() ? "\nSynthetic topology of CPUs " : "\nTopology of CPUs ") +
        format_cpu_list(ids) + "\n");
  for (const std::string& line : topology.summary()) print("  " + line + "\n");
  print("\nPlacements\n");
  print_placements(cpus);

  print("\nWhat works here\n");
  print_probe("run", [&] { return Compiler(*native.table, Compiler::Language::kC).version(); });
  for (const Arch arch : architectures()) {
    if (arch == native.table->arch) continue;
    print_probe("--arch " + name_of(arch), [&] {
      const Table& table = table_for(arch);
      const Compiler c(table, Compiler::Language::kC);
      const Compiler cpp(table, Compiler::Language::kCpp);
      return fmt::format("emulated, with {}, {} and {}", c.command()[0], cpp.command()[0],
                         emulator_command(table)[0]);
    });
  }
  print_probe("plot", [] { return "matplotlib, in " + python_with_matplotlib().string(); });
  print_probe("kernel cache", [] { return cache_folder().string(); });
  print_probe("pinning", [&] {
    if (const std::string why = runtime::pin_to(ids[0]); !why.empty()) throw Error(why);
    return "yes";
  });
  return 0;
}

}  // namespace fenceline
