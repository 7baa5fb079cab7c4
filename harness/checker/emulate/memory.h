// What one thread has written where no other looks. A copy shares its pages until either changes
// them.
#pragma once

#include <memory>

#include "checker/decode/byte_store.h"
#include "checker/emulate/origins.h"

namespace fenceline::emulate {

using model::ByteStore;
using model::Datum;
using model::Word;

class Memory {
 public:
  void write(int64_t address, int bytes, const Word& word);

  // `missing(address, bytes)` gives what has not been written here.
  template <typename Missing>
  [[nodiscard]] Word read(int64_t address, int bytes, const Missing& missing,
                          Origins* origins = nullptr) const {
    const auto in_page = [&](int64_t at, int size) {
      const ByteStore* page = find(at >> kPageBits);
      return page == nullptr ? Word{missing(at, size)} : page->read(at, size, missing, origins);
    };
    const int first = room_in_page(address, bytes);
    Word whole = in_page(address, first);
    if (first == bytes) return whole;
    const Word rest = in_page(address + first, bytes - first);
    static_cast<Datum&>(whole) = whole.with_part(first, rest);
    if (origins != nullptr) whole.depend_on(rest, *origins);
    return whole;
  }

  // Calls `visit` with each span that overlaps the bytes.
  template <typename Visit>
  void for_each_span(int64_t address, int bytes, const Visit& visit) const {
    for (int64_t number = address >> kPageBits; number <= (address + bytes - 1) >> kPageBits;
         ++number) {
      const ByteStore* page = find(number);
      if (page == nullptr) continue;
      for (auto span = page->first_after(address);
           span != page->spans().end() && span->address < address + bytes; ++span)
        visit(*span);
    }
  }

  // Whether `holds` of each span that may have been written since this was copied from `earlier`.
  template <typename Holds>
  [[nodiscard]] bool all_since(const Memory& earlier, const Holds& holds) const {
    return std::ranges::all_of(pages_, [&](const Page& page) {
      return earlier.find(page.number) == page.bytes.get() ||
             std::ranges::all_of(page.bytes->spans(), holds);
    });
  }

 private:
  static constexpr int kPageBits = 7;

  struct Page {
    int64_t number;
    std::shared_ptr<ByteStore> bytes;
  };

  static int room_in_page(int64_t address, int bytes) {
    return static_cast<int>(
        std::min<int64_t>(bytes, (1 << kPageBits) - (address & ((1 << kPageBits) - 1))));
  }
  [[nodiscard]] const ByteStore* find(int64_t number) const {
    const auto page = std::ranges::lower_bound(pages_, number, {}, &Page::number);
    return page == pages_.end() || page->number != number ? nullptr : page->bytes.get();
  }

  std::vector<Page> pages_;  // in order
};

}  // namespace fenceline::emulate
