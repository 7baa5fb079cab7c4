// C's types, as threads declare them.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "frontend/text/tokens.h"
#include "ir/state.h"

namespace fenceline {

constexpr Type kInt{4, true};

struct CType {
  Type type{};    // of the integer, which is at the end of any pointers
  int stars = 0;  // how many pointers those are
  bool is_bool = false;
  bool is_atomic = false;
  bool is_unknown = false;  // void or auto, or a pointer to that
  bool is_opaque = false;   // a spin lock or the like, which only its own primitives may touch
  std::string structure{};  // the name of the struct that is there in the integer's place

  // How a value of this type is held.
  [[nodiscard]] Type stored() const { return stars > 0 ? Type{} : type; }
  [[nodiscard]] bool is_struct() const { return stars == 0 && !structure.empty(); }
  [[nodiscard]] CType with_stars(int more) const;
  bool operator==(const CType&) const = default;
};

// "int32", "uint8_t", "long", ...
std::optional<Type> type_named(const std::string& name);

bool starts_c_type(const Token& token);

// With any qualifiers that follow them.
int take_stars(Tokens& tokens);

// A type, if one comes next. Refuses one that is wider than 64 bits, or no integer.
std::optional<CType> parse_c_type(Tokens& tokens);

// The types that one thread's text gives.
struct Declarations {
  std::map<std::string, CType> registers;
  std::map<std::string, CType> parameters;  // the pointers by which a C thread names locations
  std::map<std::string, CType> globals;     // and pointers to the variables that it uses besides
  std::vector<CType> casts;

  [[nodiscard]] CType address_of(const std::string& location) const;
};

}  // namespace fenceline
