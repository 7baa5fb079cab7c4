// The little JSON that the runtime writes. It cannot use a library: it is also compiled for other
// architectures, with nothing but their standard library.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/text.h"

namespace fenceline::runtime {

// What is not UTF-8, such as a test's own message in Latin-1, becomes U+FFFD.
std::string json_string(std::string_view text);

// With the fewest digits that give it back exactly.
std::string json_number(double number);

inline std::string json_bool(bool value) { return value ? "true" : "false"; }

inline std::string json_member(std::string_view key, const std::string& value) {
  return json_string(key) + ": " + value;
}

inline std::string json_object(const Strings& members) { return "{" + join(members, ", ") + "}"; }

// `to_json` gives the text of an item.
template <typename Items, typename ToJson>
std::string json_array(const Items& items, const ToJson& to_json) {
  Strings all;
  for (const auto& item : items) all.push_back(to_json(item));
  return "[" + join(all, ", ") + "]";
}

inline std::string json_array(const std::vector<int>& numbers) {
  return json_array(numbers, [](int number) { return std::to_string(number); });
}

}  // namespace fenceline::runtime
