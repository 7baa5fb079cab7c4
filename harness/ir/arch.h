// The architectures, and their names. What they do is in asm/.
#pragma once

#include <optional>

#include "base/text.h"

namespace fenceline {

enum class Arch {
#define ARCHITECTURE(value, name, dialect, aliases) value,
#include "ir/architectures.def"
#undef ARCHITECTURE
};

const std::vector<Arch>& architectures();

// Such as "x86_64"; empty for none.
std::string name_of(std::optional<Arch> arch);
Strings names_of(const std::vector<Arch>& archs);

// Takes its own name, or a common one such as "arm64". Throws on any other.
Arch arch_named(std::string_view name);

// The word that opens the architecture's .litmus files; "C" for a test that has none.
std::string dialect_of(std::optional<Arch> arch);

// The architecture that this program was built for.
inline Arch host_arch() { return arch_named(FENCELINE_ARCH); }

}  // namespace fenceline
