#include "ir/arch.h"

#include <array>

#include "base/error.h"

namespace fenceline {
namespace {

struct Registration {
  Arch arch;
  const char* name;
  const char* dialect;
  const char* aliases;
};

constexpr std::array kRegistrations = {
#define ARCHITECTURE(value, name, dialect, aliases) \
  Registration{Arch::value, #name, dialect, aliases},
#include "ir/architectures.def"
#undef ARCHITECTURE
};

}  // namespace

const std::vector<Arch>& architectures() {
  static const std::vector<Arch> all = [] {
    std::vector<Arch> archs;
    for (const Registration& each : kRegistrations) archs.push_back(each.arch);
    return archs;
  }();
  return all;
}

std::string name_of(std::optional<Arch> arch) {
  return arch ? kRegistrations.at(static_cast<size_t>(*arch)).name : "";
}

Strings names_of(const std::vector<Arch>& archs) {
  Strings names;
  for (const Arch arch : archs) names.push_back(name_of(arch));
  return names;
}

std::string dialect_of(std::optional<Arch> arch) {
  return arch ? kRegistrations.at(static_cast<size_t>(*arch)).dialect : "C";
}

Arch arch_named(std::string_view name) {
  const std::string wanted = lower_case(name);
  for (const Registration& each : kRegistrations) {
    if (wanted == each.name || contains(words(each.aliases), wanted)) return each.arch;
  }
  throw Error("unknown architecture '" + std::string(name) + "'; " +
              suggest(name, names_of(architectures())));
}

}  // namespace fenceline
