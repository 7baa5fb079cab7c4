#include "test/arch.h"

#include <map>

#include "base/error.h"

namespace fenceline {

const Strings& architectures() {
  static const Strings names = {"x86_64", "aarch64", "ppc64le"};
  return names;
}

std::string canonical_arch(std::string_view name) {
  static const std::map<std::string, std::string> aliases = {
      {"x86-64", "x86_64"}, {"x86", "x86_64"},      {"amd64", "x86_64"}, {"arm64", "aarch64"},
      {"ppc", "ppc64le"},   {"ppc64el", "ppc64le"}, {"power", "ppc64le"}};
  std::string wanted = lower_case(name);
  if (contains(architectures(), wanted)) return wanted;
  if (aliases.contains(wanted)) return aliases.at(wanted);
  throw Error("unknown architecture '" + std::string(name) + "'; " +
              suggest(name, architectures()));
}

std::string host_arch() { return FENCELINE_ARCH; }

}  // namespace fenceline
