// Which model judges a test, and whether on its source or on some machine's code.
#pragma once

#include <optional>

#include "checker/cat/model.h"
#include "checker/lift/compiled.h"
#include "codegen/lower/lowered.h"

namespace fenceline {

struct ModelChoice {
  const model::Model* model = nullptr;
  std::optional<Lowered> lowered{};
  std::shared_ptr<Compiled> compiled{};  // in its place
  std::optional<Arch> arch{};            // none if the source is to be judged
  std::string refusal{};                 // why the model cannot be asked, if it cannot
  bool knows_cpu = false;                // its features have been given
  bool replays_source = false;           // it is C or C++, for checker/source

  [[nodiscard]] const Lowered* code() const { return lowered ? &*lowered : nullptr; }
  [[nodiscard]] model::Decoded decode(const Test& test, const model::Effort& effort) const;
};

// The architecture whose model this is, if any.
std::optional<Arch> arch_of_model(const std::string& name, std::optional<Arch> likely = {});

// Of a portable test's source.
std::string language_model_of(const Test& test);

// A machine's model is asked about the test as lowered for that machine. An empty `name`, or no
// `arch`, is the test's own.
ModelChoice choose_model(const Test& test, std::string name, std::optional<Arch> arch,
                         const std::optional<Strings>& features,
                         const model::CatOptions& options = {}, const std::string& compiler = "");

}  // namespace fenceline
