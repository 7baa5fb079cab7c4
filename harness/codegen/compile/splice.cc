#include "codegen/compile/splice.h"

#include <fmt/format.h>

#include <algorithm>

#include "base/cache.h"

namespace fenceline {
namespace {

constexpr size_t kSlotBytes = 128;
constexpr char kNop = '\x90';
constexpr char kShortJump = '\xEB';
constexpr char kBreakpoint = '\xCC';

// Its first byte becomes zero.
std::string flag_of(int thread) { return fmt::format("fenceline's slot {} is empty", thread); }

// A movabs of a number that no other code has, and then breakpoints.
std::string empty_slot(int thread) {
  std::string bytes = fmt::format("\x48\xB8\xF7\xCEslot{:02x}", thread);
  bytes.resize(kSlotBytes, kBreakpoint);
  return bytes;
}

// It must not care where it is, nor use the stack or a register that the slot does not give up.
// The slot gives up few, since each value that the loop spills is another store.
bool can_move(const PlacedInstruction& instruction) {
  static const Strings ties = {"call", "push", "pop", "enter", "leave", "int3",
                               "ret",  "*",    "sp",  "ip)",   "mm",    "%st",
                               "%k",   "%r8",  "%r9", "%r10",  "%r11",  "syscall"};
  return std::ranges::none_of(ties, [&](const std::string& each) {
    return instruction.text.find(each) != std::string::npos;
  });
}

// The function without its return, or nothing if it cannot move.
std::optional<std::string> body_at(int64_t start, const Library& library, const Disassembly& code) {
  int64_t end = start;
  int64_t furthest = start;
  for (; code.contains(end) && code.at(end).text != "ret"; end = code.at(end).next) {
    const PlacedInstruction& each = code.at(end);
    const std::optional<int64_t> target = local_target(code, each);
    if (!can_move(each) || (!each.target.empty() && (!target || *target < start)))
      return std::nullopt;
    furthest = std::max(furthest, target.value_or(start));
  }
  if (!code.contains(end) || furthest > end || end - start > int64_t{kSlotBytes})
    return std::nullopt;
  std::string body;
  for (int64_t at = start; at < end; ++at)
    body += static_cast<char>(library.constant(at, 1).value());
  return body;
}

std::string filled_slot(std::string body) {
  const size_t gap = kSlotBytes - body.size();
  if (gap >= 2) body += {kShortJump, static_cast<char>(gap - 2)};
  body.resize(kSlotBytes, kNop);
  return body;
}

}  // namespace

bool can_splice(Arch arch) { return arch == Arch::kX86; }

std::string is_spliced(int thread) {
  return fmt::format("!*(const volatile char *)\"{}\"", flag_of(thread));
}

std::string splice_slot(int thread, const std::string& result, const std::string& first,
                        const std::string& second) {
  Strings bytes;
  for (const char each : empty_slot(thread))
    bytes.push_back(std::to_string(static_cast<unsigned char>(each)));
  return fmt::format(
      R"({{ void *one = {}, *two = {}; __asm__ volatile(".byte {}" : "=a"({}), "+D"(one), "+S"(two) : : )"
      R"("rcx", "rdx", "cc", "memory"); }})",
      first, second, join(bytes, ","), result);
}

Path spliced(const Path& file, const Library& library, const Disassembly& code,
             const Strings& functions) {
  return cached(file.string() + " spliced", ".so", [&](const Path& path) {
    std::string bytes = read_file(file);
    for (int thread = 0; thread < std::ssize(functions); ++thread) {
      const std::optional<std::string> body =
          body_at(library.address_of(functions[thread]).value(), library, code);
      const size_t flag = bytes.find(flag_of(thread));
      if (!body || flag == std::string::npos || flag != bytes.rfind(flag_of(thread)) ||
          bytes.find(empty_slot(thread)) == std::string::npos)
        continue;
      bytes[flag] = 0;
      bytes = replace_all(bytes, empty_slot(thread), filled_slot(*body));
    }
    write_file(path, bytes);
  });
}

}  // namespace fenceline
