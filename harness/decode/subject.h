// What a model judges: a test's threads as steps, from its source or from its machine code.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "binary/library.h"
#include "cat/model.h"
#include "datum/layout.h"
#include "decode/byte_store.h"
#include "decode/heap.h"
#include "lower/lowered.h"
#include "test/steps.h"

namespace fenceline::model {

// The name of the checker's register for eight bytes of a vector register.
std::string word_of_vector(const MachineRegister& reg, int word);

struct SubjectThread {
  Routine routine;
  // By register. The others start at 0, or in compiled code as undefined.
  std::map<int, Value> initial;
  std::map<int, int> results;  // the register of each observable
};

// By their indices in the checker's copy of a C or C++ test.
constexpr int kStateLocation = 0;
constexpr int kHeapLocation = 1;

// What stopped code from running to its end.
using Failure = std::variant<Finding, Unknown>;

// What a C or C++ test's constructor and `setup` leave for its threads.
struct FirstState {
  std::map<int64_t, ByteStore> memory{};  // by region
  Heap heap{};
  Layout layout{};
  bool has_pointers = false;
  std::optional<Failure> failure{};
};

// What its `after` and its destructor make of what the threads leave.
struct Ending {
  std::optional<std::vector<Datum>> results{};  // the observed registers of `after`, if that ended
  std::optional<Failure> failure{};
  bool is_real = true;  // as a Layout is
};

struct Subject {
  const Test* test = nullptr;
  std::vector<SubjectThread> threads;
  // Arm's: a cas that succeeds may give back the expected value rather than the one that it read.
  bool cas_may_forward = false;
  // As the kernel's model reads C. A control dependency then ends with its `if`.
  bool is_kernel_source = false;
  bool is_code = false;
  std::optional<Tearing> tearing{};     // nothing where no model covers mixed sizes
  bool has_plain_conditionals = false;  // as in a Table
  int address_bits = 47;

  // Of compiled code:
  std::shared_ptr<const Library> library{};
  std::shared_ptr<const Test> own_test{};
  // Where the code picks its path by a feature of the CPU: the one that this path needs, or lacks.
  std::string needs{}, lacks{};

  // Of a C or C++ test:
  int64_t state_alignment = 0;
  std::shared_ptr<const FirstState> first_state{};
  // Gives an ending for each layout that matters. It is empty if there is nothing to run.
  using Memory = std::function<Datum(int64_t address, int bytes)>;
  std::function<std::vector<Ending>(const Memory&, const Heap&, const Layout&)> finish{};
};

// The number as a pointer if it is a made-up address of code, a stack or thread-local storage.
Datum datum_in_code(int64_t number, int address_bits);
// Nothing unless those bytes of the library never change.
std::optional<Datum> constant_in(const Library& library, int64_t address, int bytes,
                                 int address_bits);
// Puts a place and a name to a halt. `operand` is the value that was at fault, if any was.
Failure failure_of(const Halt& halt, const Culprit& culprit, const Step& step, const Datum& operand,
                   const Library* library);

Subject subject_of_source(const Test& test, Model::Dialect dialect);

// With no test and no threads yet.
Subject subject_for(const Table& table, const Features& features);

// Throws Unknown at an instruction that it does not know.
Subject subject_of_code(const Test& test, const Lowered& lowered);

// A subject, or why there is none. Decoding takes longer than judging a small test does, so
// warnings, verdicts and schedules share one.
struct Decoded {
  std::optional<Subject> subject;
  Unknown unknown{};
  // The same test on other kinds of CPU, or from other first states.
  std::vector<Subject> variants{};

  [[nodiscard]] std::vector<const Subject*> all() const;
};

// The machine code if there is any, and otherwise the source.
Decoded decode(const Test& test, const Lowered* lowered,
               Model::Dialect dialect = Model::Dialect::kCpp);

}  // namespace fenceline::model
