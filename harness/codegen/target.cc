#include "codegen/target.h"

#include "base/error.h"
#include "frontend/common/table_reader.h"
#include "ir/arch.h"
#include "runtime/host.h"

namespace fenceline {

Target make_target(std::optional<Arch> arch, const std::optional<Strings>& features) {
  const Table& table = table_for(arch.value_or(host_arch()));
  static const bool is_under_emulator = runtime::runs_under_emulator();
  Target target{&table, {}, table.arch != host_arch() || is_under_emulator};
  Strings known = {"none"};
  const auto has = [](const std::string& flag) {
    const runtime::SystemFiles& files = runtime::SystemFiles::here();
    static const Strings flags = words(files.cpuinfo("Features") + " " + files.cpuinfo("flags"));
    return contains(flags, flag);
  };
  for (const auto& [feature, flag] : table.features) {
    known.push_back(feature);
    if (!features && !target.emulated && has(flag)) target.features.insert(feature);
  }
  for (const std::string& feature : features.value_or(Strings{})) {
    if (!contains(known, lower_case(feature))) {
      throw Error(name_of(table.arch) + " has no feature '" + feature + "'; " +
                  suggest(feature, known));
    }
    target.features.insert(lower_case(feature));
  }
  target.features.erase("none");
  return target;
}

}  // namespace fenceline
