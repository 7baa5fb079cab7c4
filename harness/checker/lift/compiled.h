// A test as the user's compiler builds it: a kernel to run, and a subject to judge.
#pragma once

#include "checker/decode/subject.h"
#include "checker/lift/lifter.h"
#include "codegen/compile/user_compiler.h"
#include "codegen/library/disassembly.h"
#include "ir/job.h"

namespace fenceline {

class Compiled {
 public:
  // With no `compiler`, the system's. Throws the compiler's first error.
  // With `names_members`, an explanation can say queue.head rather than state+64.
  Compiled(const Test& test, const Table& table, Features features, const std::string& compiler,
           bool names_members = false);

  // Unless it `knows_cpu` to have no more than its features, every path that the code may pick by
  // them is judged.
  [[nodiscard]] model::Decoded decode(const model::Effort& effort, bool knows_cpu = false);
  // Of a C or C++ test; each is for one thread to use. Throws Unknown if the code is too large.
  [[nodiscard]] std::shared_ptr<const model::Binary> binary(bool knows_cpu) const;
  // What `fenceline show` prints.
  [[nodiscard]] std::string listing() const;
  // The library to run: the same instructions, with fewer calls around them.
  [[nodiscard]] Built runnable() const;
  // In which the kernel is called `symbol`.
  [[nodiscard]] Built object(const std::string& symbol) const;

  // A portable test has its mapping's orders.
  [[nodiscard]] const Test& test() const { return *test_; }
  [[nodiscard]] std::string compiler() const { return compiler_.description(); }
  [[nodiscard]] const Built& library() const { return built_; }
  // It knows more about a portable test's threads after decode().
  [[nodiscard]] runtime::Plan plan() const;

 private:
  struct Variant {
    std::shared_ptr<const Library> library;
    std::string needs{}, lacks{};
  };

  [[nodiscard]] std::vector<Variant> variants_of(const std::shared_ptr<const Library>& library,
                                                 bool knows_cpu) const;
  [[nodiscard]] std::vector<int> twins() const;
  void fit_plan(const model::Lifted& lifted, runtime::Plan& plan) const;

  std::shared_ptr<const Test> test_;
  const Table& table_;
  Features features_;
  bool names_members_;
  UserCompiler compiler_;
  Unit unit_;
  runtime::Plan plan_;
  std::string source_;
  Built built_;
  std::shared_ptr<Library> library_;
  Disassembly instructions_;
};

// Gives a C or C++ test's plan the area for its state, as the library has it.
void add_state_area(const Library& library, runtime::Plan& plan);

// Why the test cannot go through a compiler, or "".
std::string why_not_compiled(const Test& test);

}  // namespace fenceline
