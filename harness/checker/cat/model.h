// A memory model: a .cat file, compiled to a graph of operations on sets and relations.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "base/files.h"
#include "checker/cat/execution.h"

namespace fenceline::model {

struct Node {
  enum class Kind { kNothing, kEverything, kTag, kBase, kVariable, kOperation };
  // What can happen to the value as an execution gains events and edges. An axiom on a value that
  // only grows can reject an execution before it is complete.
  enum class Change { kOnlyForNewEvents, kGrows, kAnything };

  Kind kind = Kind::kNothing;
  Operator op = Operator::kUnion;
  int left = -1;  // a variable's definition
  int right = -1;
  bool is_set = false;
  Tags tags = 0;
  Base base = Base::kPo;
  int group = 0;  // of a variable
  Change change = Change::kOnlyForNewEvents;
  bool is_forward = false;    // within program order, or the identity
  bool is_recursive = false;  // depends on a `let rec` that is still being read
  int depth = 0;
  std::string name{};

  [[nodiscard]] bool is(Operator wanted) const { return kind == Kind::kOperation && op == wanted; }
};

// The nodes from `first` to before `end` are one `let rec`; the first `variables` are its names.
struct Recursion {
  int first = 0;
  int variables = 0;
  int end = 0;
};

struct Axiom {
  static constexpr int kInRest = -1;  // as a node: the axiom is the model's `rest`, or a flag there

  Property property = Property::kAcyclic;
  int node = 0;
  bool is_negated = false;
  std::string name{};
  bool is_race = false;  // a flag that makes the program's behaviour undefined
};

struct Rest;

struct Model {
  // Whose events it speaks of. One that names no order and no fence judges source or code alike.
  enum class Dialect { kMachine, kCpp, kKernel };

  std::string name;
  std::vector<Node> nodes;
  std::vector<Recursion> recursions;
  std::vector<Axiom> axioms;
  std::vector<Axiom> flags;  // raised in an allowed execution in which they hold
  // From the first statement that takes an execution apart, as `with` does, the model is no graph.
  // That part is interpreted on each whole execution.
  std::shared_ptr<const Rest> rest;
  Tags tags = 0;  // those that it depends on

  [[nodiscard]] Dialect dialect() const;
  // Whether it speaks of the portable language's orders, which machine code does not have.
  [[nodiscard]] bool is_for_language() const { return dialect() != Dialect::kMachine; }
};

// How a .cat file is read: herd7's -bell, -I and -variant.
struct CatOptions {
  std::string bell;  // by default a file of the model's name beside it, if there is one
  Strings folders;
  Strings variants;

  auto operator<=>(const CatOptions&) const = default;  // NOLINT(modernize-use-nullptr): no 0 here
};

// Errors name the file that they are in.
Model parse_model(const std::string& text, const Path& file, const CatOptions& options = {});

// A shipped model by name, a .cat file, or a .cfg file that names one. Read once.
const Model& model_named(const std::string& name_or_file, const CatOptions& options = {});

}  // namespace fenceline::model
