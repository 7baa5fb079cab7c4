// The pictures of executions that `check` draws.
#pragma once

#include "commands/cli/options.h"
#include "reporting/results/checked.h"
#include "runtime/result_folder.h"

namespace fenceline {

class Pictures {
 public:
  // Nothing unless --format or the name of --out asks for SVG or TikZ.
  static std::optional<Pictures> asked_for(const Options& options);

  // Standard output and a named file take one picture, and a folder any number.
  [[nodiscard]] bool takes_many() const { return !out_.empty() && out_.extension() != extension_; }
  // False if it has no execution. With `names_model`, a file's name says which judged it.
  bool draw(const Checked& checked, bool names_model);

 private:
  Pictures(std::string extension, Path out)
      : extension_(std::move(extension)), out_(std::move(out)) {}

  std::string extension_;
  Path out_;
  runtime::FileNamer namer_;
};

}  // namespace fenceline
