// The memory of a benchmark's `buffer`.
#pragma once

#include <cstddef>
#include <string>

#include "ir/report.h"
#include "runtime/engine/pages.h"

namespace fenceline {

// In huge pages, and touched already, so that a miss is one in the cache and not in the page
// tables.
class Buffer {
 public:
  // A huge page is 2 MiB where pages are 4 KiB, but on Arm 32 MiB or 512 MiB where they are larger.
  static size_t huge_page_bytes();

  explicit Buffer(size_t bytes, size_t huge_page = huge_page_bytes(), int node = runtime::kAnyNode);

  [[nodiscard]] char* data() const { return data_; }
  // Why it has ordinary pages, or "".
  [[nodiscard]] const std::string& problem() const { return problem_; }

 private:
  runtime::Pages pages_;
  char* data_;
  std::string problem_;
};

}  // namespace fenceline
