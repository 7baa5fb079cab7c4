// What a model judges: a test's threads as steps, from its source or from its machine code.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "checker/cat/model.h"
#include "checker/decode/address_space.h"
#include "checker/decode/byte_store.h"
#include "checker/values/layout.h"
#include "codegen/lower/lowered.h"
#include "ir/steps.h"

namespace fenceline::model {

// The name of the checker's register for eight bytes of a vector register.
std::string word_of_vector(const MachineRegister& reg, int word);

struct SubjectThread {
  Routine routine;
  std::map<int, Value> initial;  // by register
  std::map<int, int> results;    // the register of each observable
  // It is a function: its other registers start undefined rather than 0, its stack starts unwritten
  // and is its own, and its results are in place only at its end.
  bool is_function = false;
};

// All that the search knows of a test, whether that is source, assembly or compiled code.
struct Subject {
  const Test* test = nullptr;  // for its question and its locations
  std::shared_ptr<const AddressSpace> space{};
  std::vector<SubjectThread> threads{};

  // What its steps mean:
  bool is_code = false;  // machine code keeps its dependencies, and traps on a division by zero
  // As the kernel's model reads C. A control dependency then ends with its `if`.
  bool is_kernel_source = false;
  // Arm's: a cas that succeeds may give back the expected value rather than the one that it read.
  bool cas_may_forward = false;
  bool has_plain_conditionals = false;  // as in a Table
  std::optional<Tearing> tearing{};     // nothing where no model covers mixed sizes

  // Where the code picks its path by a feature of the CPU: the one that this path needs, or lacks.
  std::string needs{}, lacks{};
};

Subject subject_of_source(const Test& test, Model::Dialect dialect);

// With no threads yet.
Subject subject_for(const Test& test, const Table& table, const Features& features,
                    AddressSpace::Code code = {});

// Throws Unknown at an instruction that it does not know.
Subject subject_of_code(const Test& test, const Lowered& lowered);

class Binary;

// A subject, or why there is none. Decoding takes longer than judging a small test does, so
// warnings, verdicts and schedules share one.
struct Decoded {
  std::optional<Subject> subject;
  Unknown unknown{};
  std::vector<Subject> variants{};         // the same test on other kinds of CPU
  std::shared_ptr<const Binary> binary{};  // of a C or C++ test, in place of subjects

  [[nodiscard]] std::vector<const Subject*> all() const;
};

// The machine code if there is any, and otherwise the source.
Decoded decode(const Test& test, const Lowered* lowered,
               Model::Dialect dialect = Model::Dialect::kCpp);

}  // namespace fenceline::model
