#include "runtime/engine/globals.h"

#include <link.h>
#include <sys/resource.h>

#include <algorithm>
#include <cstring>
#include <span>

namespace fenceline::runtime {
namespace {

using Segments = std::span<const ElfW(Phdr)>;

const char* loaded_at(const dl_phdr_info& library, uintptr_t offset) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the loader gives addresses as numbers
  return reinterpret_cast<const char*>(library.dlpi_addr + offset);
}

// As the loader sees it from the calling thread.
dl_phdr_info library_holding(const char* address) {
  struct Search {
    const char* address;
    dl_phdr_info found{};
  } search{address};
  dl_iterate_phdr(
      [](dl_phdr_info* library, size_t /*size*/, void* data) {
        Search& wanted = *static_cast<Search*>(data);
        for (const auto& segment : Segments(library->dlpi_phdr, library->dlpi_phnum)) {
          const char* start = loaded_at(*library, segment.p_vaddr);
          if (segment.p_type != PT_LOAD || wanted.address < start ||
              wanted.address >= start + segment.p_memsz)
            continue;
          wanted.found = *library;
          return 1;
        }
        return 0;
      },
      &search);
  return search.found;
}

const ElfW(Phdr) * segment_of(const dl_phdr_info& library, uint32_t type) {
  const Segments all(library.dlpi_phdr, library.dlpi_phnum);
  const auto found = std::ranges::find(all, type, &ElfW(Phdr)::p_type);
  return found == all.end() ? nullptr : &*found;
}

// The array that the dynamic section gives the place and the size of under those tags.
std::vector<void (*)()> functions_of(const dl_phdr_info& library, int place_tag, int size_tag) {
  using Function = void (*)();
  const Function* first = nullptr;
  size_t bytes = 0;
  for (const auto* entry = reinterpret_cast<const ElfW(Dyn)*>(
           loaded_at(library, segment_of(library, PT_DYNAMIC)->p_vaddr));
       entry->d_tag != DT_NULL; ++entry) {
    if (entry->d_tag == place_tag)
      first = reinterpret_cast<const Function*>(loaded_at(library, entry->d_un.d_ptr));
    if (entry->d_tag == size_tag) bytes = entry->d_un.d_val;
  }
  return {first, first + bytes / sizeof(Function)};
}

}  // namespace

Globals::Globals(const Plan& plan, const ThreadFunction* kernel)
    : kernel_(reinterpret_cast<const char*>(kernel)) {
  const dl_phdr_info library = library_holding(kernel_);
  for (const DataSection& section : plan.globals.sections) {
    char* start = const_cast<char*>(loaded_at(library, section.offset));
    std::string bytes = section.first;
    bytes.resize(section.bytes);
    for (const int64_t at : section.imported)
      std::memcpy(&bytes[at], start + at, sizeof(uintptr_t));
    for (const int64_t at : section.relative) {
      uintptr_t word = 0;
      std::memcpy(&word, &bytes[at], sizeof word);
      word += library.dlpi_addr;
      std::memcpy(&bytes[at], &word, sizeof word);
    }
    images_.push_back({start, std::move(bytes)});
  }
  constructors_ = functions_of(library, DT_INIT_ARRAY, DT_INIT_ARRAYSZ);
  destructors_ = functions_of(library, DT_FINI_ARRAY, DT_FINI_ARRAYSZ);
  std::ranges::reverse(destructors_);
}

bool Globals::reset() {
  constexpr long kResetsBetweenLooks = 1024;
  constexpr long kMostKibibytes = 2 << 20;
  for (const Function destructor : destructors_) destructor();
  for (const Image& image : images_) image.bytes.copy(image.start, image.bytes.size());
  for (const Function constructor : constructors_) constructor();
  rusage usage{};
  if (++resets_ % kResetsBetweenLooks == 0) getrusage(RUSAGE_SELF, &usage);
  return usage.ru_maxrss < kMostKibibytes;
}

// A thread gets its block when it first uses one of them.
void Globals::reset_thread_locals() const {
  const dl_phdr_info library = library_holding(kernel_);
  const auto* segment = segment_of(library, PT_TLS);
  if (segment == nullptr || library.dlpi_tls_data == nullptr) return;
  std::memset(library.dlpi_tls_data, 0, segment->p_memsz);
  std::memcpy(library.dlpi_tls_data, loaded_at(library, segment->p_vaddr), segment->p_filesz);
}

void doubt_violations(const Plan& plan, Report& report) {
  if (plan.globals.use != GlobalData::Use::kKept) return;
  const auto seen = std::ranges::find_if(
      report.tally.states, [&](const StateCount& row) { return is_ruled_out(row, plan.finding); });
  if (seen == report.tally.states.end() && !report.failed_assert) return;
  const std::string what = report.failed_assert ? report.failure : "it ended in " + seen->state;
  report = {};
  report.failure = what + ", but an earlier iteration may have caused that: " + plan.globals.name +
                   " is not reset between them, because " + plan.globals.why_kept +
                   "; move it into the state";
}

}  // namespace fenceline::runtime
