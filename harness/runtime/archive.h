// How values travel between processes. A file that defines fields() for a type, in this namespace,
// can instantiate encode() and decode() for it.
#pragma once

#include <bit>
#include <charconv>
#include <map>
#include <set>
#include <type_traits>

#include "runtime/wire.h"

namespace fenceline::runtime {

template <typename A, typename B>
void fields(auto& io, std::pair<A, B>& x) {
  io(x.first, x.second);
}
template <typename T>
void fields(auto& io, std::set<T>& x) {
  std::vector<T> items(x.begin(), x.end());
  io(items);
  x = {items.begin(), items.end()};
}
template <typename Key, typename T>
void fields(auto& io, std::map<Key, T>& x) {
  std::vector<std::pair<Key, T>> items(x.begin(), x.end());
  io(items);
  x = {items.begin(), items.end()};
}

// Everything travels as whole numbers on one line. `exchange` writes one, or reads one.
template <typename Exchange>
struct Archive {
  Exchange exchange;

  void operator()(auto&... items) { (visit(items), ...); }

  template <typename T>
  void visit(T& item) {
    if constexpr (std::is_same_v<T, double>) {
      item = std::bit_cast<double>(exchange(std::bit_cast<int64_t>(item)));
    } else if constexpr (std::is_scalar_v<T>) {
      item = static_cast<T>(exchange(static_cast<int64_t>(item)));
    } else if constexpr (requires { item.resize(0); }) {
      item.resize(exchange(std::ssize(item)));
      for (auto& element : item) visit(element);
    } else {
      fields(*this, item);
    }
  }
};

template <typename T>
std::string encode(T value) {
  std::string text;
  const auto write = [&](int64_t number) {
    text += std::to_string(number) + " ";
    return number;
  };
  Archive<decltype(write)>{write}(value);
  return text;
}

template <typename T>
T decode(std::string_view text) {
  // In a simulator, a stream takes minutes over a large plan.
  std::string_view rest = text;
  const auto read = [&](int64_t number) {
    while (rest.starts_with(' ')) rest.remove_prefix(1);
    const auto [end, problem] = std::from_chars(rest.data(), rest.data() + rest.size(), number);
    if (problem != std::errc{}) throw Error("a message to or from a worker is cut short");
    rest.remove_prefix(end - rest.data());
    return number;
  };
  T value;
  Archive<decltype(read)>{read}(value);
  return value;
}

}  // namespace fenceline::runtime
