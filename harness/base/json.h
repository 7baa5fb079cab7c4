// The little JSON that the runtime writes. It cannot use a library: it is also compiled for other
// architectures, with nothing but their standard library.
#pragma once

#include <string>
#include <string_view>

namespace fenceline::runtime {

// What is not UTF-8, such as a test's own message in Latin-1, becomes U+FFFD.
std::string json_string(std::string_view text);

inline std::string json_bool(bool value) { return value ? "true" : "false"; }

inline std::string json_member(std::string_view key, const std::string& value) {
  return json_string(key) + ": " + value;
}

}  // namespace fenceline::runtime
