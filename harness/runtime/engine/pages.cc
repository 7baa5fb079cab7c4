#include "runtime/engine/pages.h"

#include <linux/mempolicy.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <vector>

namespace fenceline::runtime {

// Preferred, and not bound, so that a full node costs coverage and not the run.
bool Pages::place_on(int node) const {
  constexpr size_t kBits = 8 * sizeof(unsigned long);
  std::vector<unsigned long> mask(node / kBits + 2);
  mask[node / kBits] = 1UL << node % kBits;
  if (syscall(SYS_mbind, data_, bytes_, MPOL_PREFERRED, mask.data(), mask.size() * kBits, 0) != 0)
    return false;
  *static_cast<volatile char*>(data_) = 0;
  int found = -1;
  return syscall(SYS_get_mempolicy, &found, nullptr, 0, data_, MPOL_F_NODE | MPOL_F_ADDR) == 0 &&
         found == node;
}

bool Pages::shoot_down() const {
  return mprotect(data_, bytes_, PROT_READ | PROT_WRITE | PROT_EXEC) == 0 &&
         mprotect(data_, bytes_, PROT_READ | PROT_WRITE) == 0;
}

}  // namespace fenceline::runtime
