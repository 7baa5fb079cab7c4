// Evaluates a model on executions, as bit matrices.
#pragma once

#include <memory>
#include <optional>
#include <set>
#include <vector>

#include "checker/cat/model.h"

namespace fenceline::model {

// Only the nodes that an answer needs are computed, each once for an execution.
class Evaluator {
 public:
  explicit Evaluator(const Model& model) : model_(model), slots_(model.nodes.size()) {}

  // The execution must not change until this is called again.
  void start(const Execution& execution);

  [[nodiscard]] const Model& model() const { return model_; }
  [[nodiscard]] const Execution& execution() const { return *execution_; }
  bool holds(const Axiom& axiom);
  // The first axiom that the execution breaks, or null. For one that is not complete, only the
  // axioms that no completion could mend are tried.
  const Axiom* broken_axiom(bool is_complete);

  Relation value(int node);

 private:
  struct Slot {
    uint64_t stamp = 0;
    bool is_empty = true;
    Bits* bits =
        nullptr;  // its own or an operand's; an empty value gets some if they are asked for
  };

  // Says whether the value is empty.
  bool evaluate(int index) {
    if (slots_[index].stamp != stamp_) refresh(index);
    return slots_[index].is_empty;
  }
  void refresh(int index);
  bool is_plainly_empty(const Node& node);
  void compute(const Node& node, Relation out);
  void solve(const Recursion& recursion);
  [[nodiscard]] Relation rows_of(int node) const { return {bits_.get() + node * stride_, size_}; }

  const Model& model_;
  std::vector<Slot> slots_;
  std::unique_ptr<Bits[]> bits_;  // not a vector, which would clear them all
  size_t stride_ = 0;
  size_t room_ = 0;  // for each node
  const Execution* execution_ = nullptr;
  int size_ = 0;
  uint64_t stamp_ = 0;
  uint64_t rest_stamp_ = 0;
  std::optional<std::set<std::string>> rest_;  // what run_rest() gave
};

// For a node with no operands.
void fill_leaf(const Node& node, const Execution& execution, Relation out);

}  // namespace fenceline::model
