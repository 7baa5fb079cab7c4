// The two checkers of C and C++, as a structure's scenarios use them.
#pragma once

#include "checker/cat/model.h"
#include "checker/lift/compiled.h"
#include "checker/source/source_verdict.h"
#include "ir/structure.h"

namespace fenceline::structure {

struct Explored {
  std::vector<History> histories;
  std::vector<Finding> findings;
  std::optional<Unknown> gap;
  uint64_t executions = 0;
  std::set<SlotUse> uses;
  // One of these has the executions behind the findings.
  std::optional<SourceDetails> details;
  Explanation explanation;
};

// One build of a structure, for one thread to use.
class Backend {
 public:
  virtual ~Backend() = default;

  [[nodiscard]] virtual std::unique_ptr<Backend> clone() const = 0;
  // Unless it `is_thorough`, it need not explain a finding, and may stop at the first of calls that
  // race.
  virtual Explored explore(const ScenarioRun& run, const model::Effort& effort,
                           bool is_thorough) = 0;
  // Only the source's takes notice of this.
  virtual void try_orders(const OrderTrial& /*orders*/) {}

  std::string compiler;
  std::vector<Warning> warnings;
};

using MakeBackend = std::function<std::unique_ptr<Backend>(const Test& structure)>;

// Under rc20.
MakeBackend source_backend(const std::string& compiler);

// `knows_cpu` is as for Compiled::decode().
MakeBackend compiled_backend(const Table& table, const Features& features,
                             const std::string& compiler, const model::Model& model,
                             bool knows_cpu);

}  // namespace fenceline::structure
