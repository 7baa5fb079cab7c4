// What the checkers do about each function of a library that a program calls.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace fenceline::instrument {

struct KnownCall {
  enum class Kind {
    kSeen,    // all that it does to the program's memory goes through the worker
    kOpaque,  // it may read what it is given without the worker seeing that
    kOutput,  // the same, and it changes nothing that the program can see
  };

  Kind kind = Kind::kSeen;
  std::string symbol;  // to call in its place
};

// From configs/library-calls.txt. Nothing if its effects are not known.
std::optional<KnownCall> known_call(std::string_view symbol);

}  // namespace fenceline::instrument
