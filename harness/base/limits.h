// The limits on input. docs/test-format.md lists them for users.
#pragma once

#include <cstddef>

namespace fenceline::limits {

constexpr size_t kFileBytes = size_t{1} << 20U;
constexpr int kNesting = 100;
constexpr size_t kYamlNodes = 100'000;  // after aliases are expanded
constexpr size_t kThreads = 64;
constexpr size_t kLocations = 256;
constexpr size_t kArrayLength = 1024;
constexpr size_t kObserved = 256;
constexpr size_t kVariants = 10'000;
constexpr size_t kExpandedBytes = size_t{16} << 20U;  // of one file, after `vary`
constexpr size_t kExpandedTokens = 200'000;  // of one C test, by its macros or by its functions
constexpr size_t kStates = 100'000;

}  // namespace fenceline::limits
