#include "codegen/instrument/unannounced.h"

#include <algorithm>
#include <span>

#include "base/text.h"
#include "codegen/instrument/operands.h"

namespace fenceline::instrument {
namespace {

constexpr int kAnySize = 1 << 30;

// How many bytes the last calls have announced, that have not been accessed yet.
struct Announced {
  int reads = 0;
  int writes = 0;

  void take_call(std::string_view symbol) {
    const auto has = [&](std::string_view part) {
      return symbol.find(part) != std::string_view::npos;
    };
    if (!symbol.starts_with("__tsan_") || has("atomic") || has("mem")) {
      // Clang leaves an atomic load in place after its call.
      reads = has("atomic") && has("load") ? 1 : 0;
      writes = 0;
      return;
    }
    const size_t digits = symbol.find_last_not_of("0123456789") + 1;
    const int size = digits < symbol.size() ? std::stoi(std::string(symbol.substr(digits)))
                     : has("range")         ? kAnySize
                                            : 8;
    // A copy announces its write and then its read. A write to a bit-field reads first.
    reads = size;
    if (!has("read")) writes = size;
  }
};

}  // namespace

std::multimap<size_t, Unannounced> unannounced_in(const Listing& listing,
                                                  const Function& function) {
  const std::span lines(listing.lines.data() + function.first, function.end - function.first);
  std::set<int> locals;  // whose addresses are taken
  for (const Line& line : lines) {
    if (line.name != "leaq") continue;
    if (const std::optional<int> offset = effect_of(line).frame_named)
      locals.insert({*offset, *offset + 8});
  }
  std::multimap<size_t, Unannounced> found;
  Announced announced;
  for (const Line& line : lines) {
    if (line.kind != Line::Kind::kInstruction || line.is_inline) continue;
    const size_t index = &line - listing.lines.data();
    if (line.is_call()) announced.take_call(line.target());
    if (line.name.starts_with("rep") && line.operands == std::vector<std::string_view>{"movsq"}) {
      if (announced.writes <= 0) found.insert({index, {"(%rdi)", 0, true}});
      if (announced.reads <= 0) found.insert({index, {"(%rsi)", 0, false}});
    }
    if (line.name.starts_with("rep") || line.is_jump()) announced = {};
    const auto operand = std::ranges::find_if(line.operands, is_memory);
    const int size = size_in_memory(line.name);
    if (operand == line.operands.end() || size == 0 || line.is_call() || line.is_jump()) continue;
    const auto names = [&](std::string_view part) {
      return operand->find(part) != std::string_view::npos;
    };
    const std::optional<int> offset = effect_of(line).frame_named;
    const bool is_in_frame = offset && operand->ends_with("(%rbp)");
    if (names("%rsp") || names("@") || names(".L") || names("%fs") ||
        (is_in_frame && !locals.contains(*offset)))
      continue;
    const bool is_write = line.writes_memory();
    int& left = is_write ? announced.writes : announced.reads;
    if (left <= 0) found.insert({index, {*operand, size, is_write}});
    // A local that holds the address may be read first.
    if (!is_in_frame || is_write) left -= size;
  }
  return found;
}

}  // namespace fenceline::instrument
