#include "commands/bench/buffer.h"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>

#include "runtime/system_files.h"

namespace fenceline {

size_t Buffer::huge_page_bytes() {
  const std::string size =
      runtime::SystemFiles::here().read("sys/kernel/mm/transparent_hugepage/hpage_pmd_size");
  return std::max<size_t>(std::strtoull(size.c_str(), nullptr, 10), sysconf(_SC_PAGESIZE));
}

// Only whole huge pages, aligned to their size, can be had.
Buffer::Buffer(size_t bytes, size_t huge_page, int node)
    : pages_(bytes + 2 * huge_page), data_(pages_.data()) {
  if (node != runtime::kAnyNode && !pages_.place_on(node))
    throw Error("cannot put a buffer on memory node " + std::to_string(node));
  data_ += (huge_page - reinterpret_cast<uintptr_t>(data_) % huge_page) % huge_page;
  if (madvise(data_, (bytes + huge_page - 1) / huge_page * huge_page, MADV_HUGEPAGE) != 0)
    problem_ = last_system_error();
  if (runtime::SystemFiles::here()
          .read("sys/kernel/mm/transparent_hugepage/enabled")
          .find("[never]") != std::string::npos)
    problem_ = "they are turned off";
  std::memset(data_, 0, bytes);
}

}  // namespace fenceline
