// Loads a built kernel. A header alone, so that a static program links no loader.
#pragma once

#include <dlfcn.h>
#include <sys/mman.h>

#include <map>
#include <string>

#include "base/error.h"
#include "base/files.h"

namespace fenceline::runtime {

// The library stays loaded. For one thread only.
inline void* load_symbol(const std::string& file, const char* symbol) {
  static std::map<std::string, void*> libraries;
  void*& library = libraries[file];
  if (library == nullptr) library = dlopen(file.c_str(), RTLD_NOW);
  if (library == nullptr) {
    // The cache may be on a file system that is mounted noexec.
    const std::string complaint = dlerror();
    const int copy = memfd_create("kernel", MFD_CLOEXEC);
    if (copy >= 0 && write_all(copy, read_file(file))) {
      library = dlopen(("/proc/self/fd/" + std::to_string(copy)).c_str(), RTLD_NOW);
    }
    if (library == nullptr) {
      throw Error("cannot load the kernel (" + complaint +
                  "); set FENCELINE_CACHE to a folder where programs may run");
    }
  }
  void* found = dlsym(library, symbol);
  if (found == nullptr) throw Error(file + " is not a kernel; delete it");
  return found;
}

}  // namespace fenceline::runtime
