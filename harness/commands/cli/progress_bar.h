// One line on standard error that is redrawn in place. It shows only on a terminal.
#pragma once

#include "commands/campaign/run.h"
#include "reporting/formats/style.h"

namespace fenceline {

class ProgressBar {
 public:
  ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { clear(); }

  void show(const Progress& progress);
  void clear();

 private:
  bool is_terminal_;
  bool is_shown_ = false;
  Style style_;
};

}  // namespace fenceline
