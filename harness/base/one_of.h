// A value that is one of several kinds, each with its own fields.
#pragma once

#include <concepts>
#include <variant>

namespace fenceline {

// A std::variant with short ways to ask:
//
//     if (const auto* jump = step.as<Jump>()) go_to(jump->label);
template <typename... Kinds>
struct OneOf {
  std::variant<Kinds...> kind;

  OneOf() = default;
  template <std::convertible_to<std::variant<Kinds...>> Kind>
  OneOf(Kind first) : kind(std::move(first)) {}

  template <typename Kind>
  [[nodiscard]] bool is() const {
    return std::holds_alternative<Kind>(kind);
  }
  // Null if it is of another kind.
  template <typename Kind>
  [[nodiscard]] const Kind* as() const {
    return std::get_if<Kind>(&kind);
  }
  template <typename Kind>
  Kind* as() {
    return std::get_if<Kind>(&kind);
  }
  // Throws if it is of another kind.
  template <typename Kind>
  [[nodiscard]] const Kind& get() const {
    return std::get<Kind>(kind);
  }
  template <typename Kind>
  Kind& get() {
    return std::get<Kind>(kind);
  }
};

}  // namespace fenceline
