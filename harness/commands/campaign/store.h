// A campaign's folder of results, and what an earlier run left in it.
#pragma once

#include "commands/campaign/campaign.h"
#include "reporting/results/result.h"
#include "runtime/result_folder.h"

namespace fenceline {

class Store {
 public:
  // When resuming, throws if the folder is from another kind of machine.
  Store(const Campaign& campaign, runtime::Host machine);

  [[nodiscard]] const Path& path() const { return folder_.path(); }

  // Gives `result` the runs that its file holds. If those are not its own, it becomes an error and
  // this returns false: the file must then be left alone.
  bool restore(const std::string& file_name, TestResult& result) const;
  void save(const std::string& file_name, const TestResult& result) const;

 private:
  runtime::OutputFolder folder_;
  runtime::Host machine_;
};

}  // namespace fenceline
