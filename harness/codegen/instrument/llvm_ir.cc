#include <fmt/format.h>

#include "codegen/instrument/rewrite.h"
#include "ir/instrumented.h"

namespace fenceline::instrument {

std::string prepare_llvm_ir(const std::string& text) {
  constexpr std::string_view kWeak = " = cmpxchg weak ";
  std::string result;
  int count = 0;
  for (std::string line : split(text, '\n')) {
    if (line.starts_with("attributes #")) line.insert(line.find('{') + 1, " sanitize_thread");
    const size_t weak = line.find(kWeak);
    if (weak == std::string::npos || !line.starts_with("  %")) {
      result += line + "\n";
      continue;
    }
    // As in: %7 = cmpxchg weak i64* %1, i64 %2, i64 %3 acquire monotonic, align 8, !dbg !20
    size_t comma = weak;
    for (int depth = 0; line.at(comma) != ',' || depth > 0; ++comma)
      depth += (contains({"(", "[", "{"}, line.substr(comma, 1)) ? 1 : 0) -
               (contains({")", "]", "}"}, line.substr(comma, 1)) ? 1 : 0);
    const std::string type = words(line.substr(comma + 1))[0];
    result += fmt::format(
        "  call void @{0}next_is_weak()\n  %fenceline.pair{1}{2}\n"
        "  %fenceline.done{1} = call zeroext i1 @{0}has_exchanged()\n"
        "{3} = insertvalue {{ {4}, i1 }} %fenceline.pair{1}, i1 %fenceline.done{1}, 1\n",
        kHookPrefix, ++count, line.substr(weak), line.substr(0, weak), type);
  }
  return result + fmt::format(
                      "declare void @{0}next_is_weak() nounwind\ndeclare zeroext i1 "
                      "@{0}has_exchanged() nounwind\n",
                      kHookPrefix);
}

}  // namespace fenceline::instrument
