// The allocator, and the functions of <string.h>.
#include <malloc.h>
#include <sys/mman.h>

#include <cerrno>

#include "checker/hooks/hook.h"
#include "checker/replay/findings.h"
#include "checker/replay/life_cycle.h"

// NOLINTBEGIN(bugprone-reserved-identifier): the C library's names
extern "C" {
void* __libc_memalign(size_t alignment, size_t size);
void* __libc_malloc(size_t size);
void* __libc_calloc(size_t count, size_t size);
void* __libc_realloc(void* pointer, size_t size);
void __libc_free(void* pointer);
}
// NOLINTEND(bugprone-reserved-identifier)

namespace fenceline::replay {
namespace {

// What the C library allocates for itself, such as a stream's buffer, must outlast the run.
bool is_for_program(uintptr_t caller) { return is_programs_call() && !image.is_own(caller); }

void* allocate_or_fail(size_t size, size_t alignment = 16) {
  void* const memory = allocate(size, alignment);
  if (memory == nullptr) errno = ENOMEM;
  return memory;
}

void* allocate_aligned(size_t alignment, size_t size, uintptr_t caller) {
  if (!is_for_program(caller)) return __libc_memalign(alignment, size);
  if (std::has_single_bit(alignment)) return allocate_or_fail(size, alignment);
  errno = EINVAL;
  return nullptr;
}

void* move_bytes(void* to, const void* from, size_t size, uintptr_t code) {
  write_bytes(to, size, code);
  defer_write();
  read_bytes(from, size, code);
  return std::memmove(to, from, size);
}

// Reads a string a byte at a time, so that racy bytes are read as the search says.
size_t read_string(const char* text, size_t most, uintptr_t code, int stop = 0) {
  size_t length = 0;
  for (; length < most; ++length) {
    plain_access(address_of(text + length), 1, false, code);
    if (text[length] == 0 || text[length] == static_cast<char>(stop)) break;
  }
  return length;
}

int compare(const void* left, const void* right, size_t most, bool ends_at_zero, uintptr_t code) {
  const auto byte_at = [&](const void* memory, size_t i) {
    const auto* byte = static_cast<const unsigned char*>(memory) + i;
    read_bytes(byte, 1, code);
    return *byte;
  };
  for (size_t i = 0; i < most; ++i) {
    const int first = byte_at(left, i);
    const int difference = first - byte_at(right, i);
    if (difference != 0 || (ends_at_zero && first == 0)) return difference;
  }
  return 0;
}

char* copy_string(char* to, const char* from, size_t most, uintptr_t code) {
  const size_t length = read_string(from, most, code);
  move_bytes(to, from, length, code);
  put(to + length, '\0', code);
  return to + length;
}

constexpr size_t kAny = ~size_t{0};

}  // namespace

FENCELINE_HOOK void* malloc(size_t size) noexcept {
  return is_for_program(FENCELINE_CALLER) ? allocate_or_fail(size) : __libc_malloc(size);
}

FENCELINE_HOOK void* calloc(size_t count, size_t size) noexcept {
  if (!is_for_program(FENCELINE_CALLER)) return __libc_calloc(count, size);
  size_t total = 0;
  void* const memory = allocate_or_fail(__builtin_mul_overflow(count, size, &total) ? kAny : total);
  return memory == nullptr ? nullptr : std::memset(memory, 0, total);
}

FENCELINE_HOOK void free(void* pointer) noexcept {
  if (pointer == nullptr) return;
  if (running != nullptr && image.is_programs(address_of(pointer))) return deallocate(pointer);
  // A run that frees the C library's memory would do so again in the next.
  if (!image.whole.has(FENCELINE_CALLER) && !kRegions.has(address_of(pointer)))
    __libc_free(pointer);
}

FENCELINE_HOOK void* realloc(void* pointer, size_t size) noexcept {
  const uintptr_t caller = FENCELINE_CALLER;
  const uintptr_t address = address_of(pointer);
  if (!is_for_program(caller) && !kRegions.has(address)) return __libc_realloc(pointer, size);
  if (pointer == nullptr) return allocate_or_fail(size);
  const Block* block = is_in_heap(address) ? block_at(address) : nullptr;
  if (block == nullptr || block->start != address) fail(Finding::Cause::kBadFree);
  void* const memory = size == 0 ? nullptr : allocate_or_fail(size);
  if (memory != nullptr) move_bytes(memory, pointer, std::min(size, block->bytes), caller);
  if (memory != nullptr || size == 0) deallocate(pointer);
  return memory;
}

FENCELINE_HOOK void* aligned_alloc(size_t alignment, size_t size) noexcept {
  return allocate_aligned(alignment, size, FENCELINE_CALLER);
}
FENCELINE_HOOK void* memalign(size_t alignment, size_t size) noexcept {
  return allocate_aligned(alignment, size, FENCELINE_CALLER);
}
FENCELINE_HOOK int posix_memalign(void** result, size_t alignment, size_t size) noexcept {
  void* const memory = allocate_aligned(alignment, size, FENCELINE_CALLER);
  if (memory == nullptr) return errno;
  if (is_for_program(FENCELINE_CALLER)) write_bytes(result, sizeof *result, FENCELINE_CALLER);
  *result = memory;
  return 0;
}

FENCELINE_HOOK void* fenceline_hook_mmap(void* /*hint*/, size_t size, int /*protection*/,
                                         int flags) {
  if ((flags & (MAP_ANONYMOUS | MAP_FIXED)) != MAP_ANONYMOUS)
    give_up(Unknown::Reason::kCall, "mmap");
  size = (size + kPageBytes - 1) & -kPageBytes;
  void* const memory = allocate_or_fail(size, kPageBytes);
  return memory == nullptr ? MAP_FAILED : std::memset(memory, 0, size);
}

FENCELINE_HOOK int fenceline_hook_munmap(void* memory, size_t size) {
  const Block* block = is_in_heap(address_of(memory)) ? block_at(address_of(memory)) : nullptr;
  if (block == nullptr || block->start != address_of(memory) || block->bytes - size >= kPageBytes)
    give_up(Unknown::Reason::kCall, "munmap");
  deallocate(memory);
  return 0;
}

// NOLINTNEXTLINE(bugprone-reserved-identifier): the loader's name
FENCELINE_HOOK void* __tls_get_addr(const size_t* module_and_offset) {
  static std::array<char, 1U << 16U> outside_the_program;
  const size_t module = module_and_offset[0];
  return (running != nullptr ? thread_locals_in(module)
                             : outside_the_program.data() + module * 1024) +
         module_and_offset[1];
}

FENCELINE_HOOK void* fenceline_hook_memmove(void* to, const void* from, size_t size) {
  return move_bytes(to, from, size, FENCELINE_CALLER);
}
FENCELINE_HOOK void* fenceline_hook_memset(void* memory, int byte, size_t size) {
  write_bytes(memory, size, FENCELINE_CALLER);
  return std::memset(memory, byte, size);
}
FENCELINE_HOOK void fenceline_hook_bzero(void* memory, size_t size) {
  fenceline_hook_memset(memory, 0, size);
}
FENCELINE_HOOK int fenceline_hook_memcmp(const void* left, const void* right, size_t size) {
  return compare(left, right, size, false, FENCELINE_CALLER);
}
FENCELINE_HOOK const void* fenceline_hook_memchr(const void* memory, int byte, size_t size) {
  for (const char& each : std::span(static_cast<const char*>(memory), size)) {
    read_bytes(&each, 1, FENCELINE_CALLER);
    if (each == static_cast<char>(byte)) return &each;
  }
  return nullptr;
}
FENCELINE_HOOK size_t fenceline_hook_strlen(const char* text) {
  return read_string(text, kAny, FENCELINE_CALLER);
}
FENCELINE_HOOK size_t fenceline_hook_strnlen(const char* text, size_t most) {
  return read_string(text, most, FENCELINE_CALLER);
}
FENCELINE_HOOK const char* fenceline_hook_strchr(const char* text, int letter) {
  text += read_string(text, kAny, FENCELINE_CALLER, letter);
  return *text == static_cast<char>(letter) ? text : nullptr;
}
FENCELINE_HOOK int fenceline_hook_strcmp(const char* left, const char* right) {
  return compare(left, right, kAny, true, FENCELINE_CALLER);
}
FENCELINE_HOOK int fenceline_hook_strncmp(const char* left, const char* right, size_t most) {
  return compare(left, right, most, true, FENCELINE_CALLER);
}
FENCELINE_HOOK char* fenceline_hook_stpcpy(char* to, const char* from) {
  return copy_string(to, from, kAny, FENCELINE_CALLER);
}
FENCELINE_HOOK char* fenceline_hook_strcpy(char* to, const char* from) {
  copy_string(to, from, kAny, FENCELINE_CALLER);
  return to;
}
FENCELINE_HOOK char* fenceline_hook_strncpy(char* to, const char* from, size_t size) {
  const size_t length = read_string(from, size, FENCELINE_CALLER);
  move_bytes(to, from, length, FENCELINE_CALLER);
  fenceline_hook_memset(to + length, 0, size - length);
  return to;
}
FENCELINE_HOOK char* fenceline_hook_strcat(char* to, const char* from) {
  copy_string(to + read_string(to, kAny, FENCELINE_CALLER), from, kAny, FENCELINE_CALLER);
  return to;
}
FENCELINE_HOOK char* fenceline_hook_strndup(const char* text, size_t most) {
  auto* const copy = static_cast<char*>(allocate(read_string(text, most, FENCELINE_CALLER) + 1));
  copy_string(copy, text, most, FENCELINE_CALLER);
  return copy;
}
FENCELINE_HOOK char* fenceline_hook_strdup(const char* text) {
  return fenceline_hook_strndup(text, kAny);
}

}  // namespace fenceline::replay
