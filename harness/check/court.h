// Which model judges a test, and whether on its source or on some machine's code.
#pragma once

#include <optional>

#include "cat/model.h"
#include "lift/compiled.h"
#include "lower/lowered.h"

namespace fenceline {

struct Court {
  const model::Model* model = nullptr;
  std::optional<Lowered> lowered{};
  std::shared_ptr<Compiled> compiled{};  // in its place
  std::string arch{};                    // empty if the source is to be judged
  std::string refusal{};                 // why the model cannot be asked, if it cannot
  bool knows_cpu = false;                // its features have been given

  [[nodiscard]] const Lowered* code() const { return lowered ? &*lowered : nullptr; }
  [[nodiscard]] model::Decoded decode(const Test& test, const model::Effort& effort) const;
};

// The architecture whose model this is, if any.
std::string arch_of_model(const std::string& name, const std::string& likely);

// Of a portable test's source.
std::string language_model_of(const Test& test);

// A machine's model is asked about the test as lowered for that machine. An empty `name` or `arch`
// is the test's own.
Court convene(const Test& test, std::string name, std::string arch,
              const std::optional<Strings>& features, const model::CatOptions& options = {},
              const std::string& compiler = "");

}  // namespace fenceline
