// The best settings of earlier runs on this machine, kept in the cache for like tests.
#pragma once

#include <string>
#include <vector>

#include "base/files.h"
#include "ir/report.h"

namespace fenceline {

class Experience {
 public:
  // `machine` names the CPU, and `code` is the test's fingerprint.
  Experience(const std::string& machine, const std::string& code, const runtime::Plan& plan);

  // The test's own, and those of tests whose schedules steer their lines in the same way.
  [[nodiscard]] std::vector<std::vector<runtime::Setting>> recall() const;
  void keep(const runtime::Report& report) const;

 private:
  std::vector<Path> files_;
  // Of the test's settings. They are stored by place, since like tests name locations differently.
  Strings names_;
};

}  // namespace fenceline
