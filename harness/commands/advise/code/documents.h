// The texts that advice may change in a C or C++ test, and copies of the test that have others.
#pragma once

#include <map>

#include "base/files.h"
#include "commands/advise/edits.h"
#include "commands/c_text.h"
#include "ir/test.h"

namespace fenceline::orders {

// A test that is built from a folder of its own, with a copy of each of the user's files.
struct Copy {
  std::shared_ptr<TemporaryFolder> folder;
  Test test;
};

class Documents {
 public:
  // `inputs` are the files that its build reads. With no `named` files or folders, the test may be
  // changed, and the files beside it. A system header never may.
  Documents(const Test& test, const Strings& inputs, const Strings& named);

  // Each is a file, or a passage of the test.
  [[nodiscard]] const std::vector<CText>& texts() const { return texts_; }
  // With a `file`, unless it is in the test.
  [[nodiscard]] Position position_of(size_t document, size_t offset) const;
  // As the user would name them.
  [[nodiscard]] Strings editable_files() const;
  // The user's others.
  [[nodiscard]] Strings other_files() const;
  // For a test whose layout would not hold the edits.
  void leave_test_alone();

  // The whole of each file that the edits change, by its name. Throws if the test would not then be
  // read as it should.
  [[nodiscard]] std::map<std::string, std::string> files_with(
      const std::vector<Edits>& edits) const;
  // `header` is included before all else.
  [[nodiscard]] Copy copy_with(const std::vector<Edits>& edits,
                               const std::string& header = "") const;

 private:
  [[nodiscard]] NativeCode code_with(const std::vector<Edits>& edits) const;
  [[nodiscard]] std::string test_with(const std::vector<Edits>& edits) const;

  const Test& test_;
  std::vector<Path> own_files_;  // absolute; the editable ones first, each with its text
  size_t editable_ = 0;
  std::vector<CText> texts_;  // and then the test's passages
};

}  // namespace fenceline::orders
