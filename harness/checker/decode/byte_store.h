// Memory that only one thread uses, and so needs no events.
#pragma once

#include <algorithm>
#include <vector>

#include "checker/cat/execution.h"
#include "checker/values/datum.h"

namespace fenceline::model {

// A value, and what it was computed from.
struct Word : Datum {
  Sources from{};
  Origin success = 0;         // the store-conditionals whose result it is
  bool is_contended = false;  // another thread, or luck, had a say in it
  uint16_t assumed_dead = 0;  // the number of an assumption that nothing will use it, or 0

  // With what `other` was computed from too.
  template <typename Origins>
  void depend_on(const Word& other, Origins& origins) {
    from = origins.join(from, other.from);
    success = origins.join(success, other.success);
    is_contended = is_contended || other.is_contended;
    assumed_dead = std::max(assumed_dead, other.assumed_dead);
  }
};

class ByteStore {
 public:
  struct Span {
    int64_t address;
    int bytes;
    Word word;  // zero-extended
  };

  void write(int64_t address, int bytes, const Word& word);

  // `missing(address, bytes)` gives what has not been written here. Dependencies are kept only if
  // there are `origins`.
  template <typename Missing, typename Origins = Execution>
  [[nodiscard]] Word read(int64_t address, int bytes, const Missing& missing,
                          Origins* origins = nullptr) const {
    auto span = first_after(address);
    if (span != spans_.end() && span->address == address && span->bytes == bytes) return span->word;
    Word whole;
    for (int done = 0, size = 0; done < bytes; done += size) {
      const int64_t at = address + done;
      const bool is_held = span != spans_.end() && span->address <= at;
      const int64_t end =
          span == spans_.end() ? address + bytes : span->address + (is_held ? span->bytes : 0);
      size = static_cast<int>(std::min(end, address + bytes) - at);
      static_cast<Datum&>(whole) = whole.with_part(
          done, is_held ? span->word.part(static_cast<int>(at - span->address), size)
                        : missing(at, size));
      if (is_held && origins != nullptr) whole.depend_on(span->word, *origins);
      if (is_held) ++span;
    }
    return whole;
  }

  [[nodiscard]] const std::vector<Span>& spans() const { return spans_; }

  // The first span that ends after the address.
  [[nodiscard]] std::vector<Span>::const_iterator first_after(int64_t address) const {
    return std::partition_point(spans_.begin(), spans_.end(), [&](const Span& span) {
      return span.address + span.bytes <= address;
    });
  }

 private:
  std::vector<Span> spans_;  // in order, and none overlapping
};

}  // namespace fenceline::model
