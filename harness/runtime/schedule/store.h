// A campaign's folder of results, and what an earlier run left in it.
#pragma once

#include "ir/report.h"
#include "runtime/host.h"
#include "runtime/result_folder.h"

namespace fenceline::runtime {

class Store {
 public:
  // Counts can be added to a stored result's only if these are the same.
  struct Identity {
    std::string name;
    std::string code;
    bool emulated = false;
  };

  // When resuming, throws if the folder is from another kind of machine.
  Store(const Path& folder, bool resumes, Host machine);

  [[nodiscard]] const Path& path() const { return folder_.path(); }

  // None if the file is not there, or has no counts. If it is damaged or another test's, this
  // throws, and the file must be left alone. So must it if the test has no `code` to compare.
  [[nodiscard]] std::vector<Run> earlier_runs(const std::string& file_name,
                                              const Identity& test) const;
  void save(const std::string& file_name, const std::string& text) const;

 private:
  OutputFolder folder_;
  Host machine_;
};

}  // namespace fenceline::runtime
