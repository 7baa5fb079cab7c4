// Zeroed memory straight from the system. A page costs nothing until it is touched, and then
// comes from the toucher's NUMA node.
#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <new>

namespace fenceline::runtime {

class Pages {
 public:
  explicit Pages(size_t bytes)
      : bytes_(bytes + 1),
        data_(mmap(nullptr, bytes_, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)) {
    if (data_ == MAP_FAILED) throw std::bad_alloc();
  }
  Pages(const Pages&) = delete;
  Pages& operator=(const Pages&) = delete;
  ~Pages() { munmap(data_, bytes_); }

  template <typename T = char>
  [[nodiscard]] T* data() const {
    return static_cast<T*>(data_);
  }

  // Puts the pages that are yet to be touched on a NUMA node. Returns whether the first is there.
  [[nodiscard]] bool place_on(int node) const;
  // Makes the system change their translations, and so shoot them out of every CPU's TLB. They stay
  // readable and writable throughout. False if it will not.
  [[nodiscard]] bool shoot_down() const;

 private:
  size_t bytes_;
  void* data_;
};

}  // namespace fenceline::runtime
