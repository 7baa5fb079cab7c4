// A folder that results are written to. It is here because exported programs write them too.
#pragma once

#include <set>
#include <string>

#include "base/files.h"
#include "base/text.h"

namespace fenceline::runtime {

inline constexpr const char* kCostsFile = "costs.json";

// Holds a lock, so that two runs cannot write one folder.
class OutputFolder {
 public:
  enum class Existing { kRefuse, kKeep };

  // An empty `path` makes a new folder in results/, named for the time.
  OutputFolder(const Path& path, Existing existing);

  [[nodiscard]] const Path& path() const { return path_; }
  // Whole or not at all, and on the disk when this returns.
  void write(const std::string& file_name, const std::string& text) const;

 private:
  Path path_;
  Descriptor lock_;
};

// Names files after tests, numbering those whose names would clash.
class FileNamer {
 public:
  std::string name_for(const std::string& test, const std::string& extension = ".json");

 private:
  std::set<std::string> taken_ = {"costs"};  // for benchmarks
};

// Random, and so unique among all machines.
std::string new_run_id();

// The .json files in a folder, sorted.
std::vector<Path> result_files(const Path& folder);

}  // namespace fenceline::runtime
