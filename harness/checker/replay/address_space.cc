#include "checker/replay/address_space.h"

#include <dlfcn.h>
#include <link.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/error.h"
#include "base/files.h"

namespace fenceline::replay {
namespace {

size_t next_thread_local = 64;  // the first bytes stand for the thread itself

void add_thread_locals(const dl_phdr_info& object, const ElfW(Phdr) & segment) {
  const size_t alignment = std::max<size_t>(segment.p_align, 16);
  const size_t offset = (next_thread_local + alignment - 1) / alignment * alignment;
  next_thread_local = offset + segment.p_memsz;
  if (image.thread_locals.size() <= object.dlpi_tls_modid)
    image.thread_locals.resize(object.dlpi_tls_modid + 1);
  image.thread_locals[object.dlpi_tls_modid] = {
      {pointer_to(object.dlpi_addr + segment.p_vaddr), segment.p_filesz}, segment.p_memsz, offset};
}

int add_object(dl_phdr_info* object, size_t /*size*/, void* /*data*/) {
  Range whole{~uintptr_t{0}, 0};
  Range constant;
  std::vector<Range> data;
  for (const ElfW(Phdr) & segment : std::span(object->dlpi_phdr, object->dlpi_phnum)) {
    const uintptr_t start = object->dlpi_addr + segment.p_vaddr;
    const Range range{start, start + segment.p_memsz};
    if (segment.p_type == PT_TLS) add_thread_locals(*object, segment);
    if (segment.p_type == PT_GNU_RELRO) constant = range;
    if (segment.p_type != PT_LOAD) continue;
    whole = {std::min(whole.start, range.start), std::max(whole.end, range.end)};
    if ((segment.p_flags & PF_W) != 0) data.push_back(range);
  }
  // getppid() stands for the C library: the worker does not replace it.
  for (const uintptr_t own :
       {address_of(&image), reinterpret_cast<uintptr_t>(dlsym(RTLD_NEXT, "getppid")),
        reinterpret_cast<uintptr_t>(dlsym(RTLD_NEXT, "_Unwind_Backtrace")),
        uintptr_t{getauxval(AT_BASE)}}) {
    if (whole.has(own)) image.own_code.push_back(whole);
  }
  if (!whole.has(address_of(image.entries))) return 0;
  image.whole = whole;
  for (Range& range : data) {
    if (constant.has(range.start)) range.start = std::min(constant.end, range.end);
    image.data.push_back(range);
  }
  return 0;
}

}  // namespace

void load_program(const std::string& library) {
  char* const regions = pointer_to(kRegions.start);
  if (mmap(regions, kRegions.size(), PROT_READ | PROT_WRITE,
           MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_FIXED_NOREPLACE, -1, 0) != regions)
    throw Error("no address space for the program's threads: " + last_system_error());
  for (int t = 0; t < trust::kMostThreads; ++t)
    mprotect(pointer_to(stack_of(t).start - kGuardBytes), kGuardBytes, PROT_NONE);
  image.handle = dlopen(library.c_str(), RTLD_NOW | RTLD_LOCAL);
  if (image.handle == nullptr) {
    std::string why = dlerror();
    remove_prefix(why, library + ": ");
    throw Error("it cannot be loaded: " + why);
  }
  image.entries = static_cast<const ProgramEntries*>(dlsym(image.handle, kProgramSymbol));
  if (image.entries == nullptr) throw Error("the compiler's flags hide its entry point");
  dl_iterate_phdr(add_object, nullptr);
  if (next_thread_local > kThreadLocalBytes)
    throw Error("its thread_local variables take more than the checker's 4 MiB");
}

}  // namespace fenceline::replay
