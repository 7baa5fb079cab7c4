#include "checker/emulate/memory.h"

namespace fenceline::emulate {

void Memory::write(int64_t address, int bytes, const Word& word) {
  const int first = room_in_page(address, bytes);
  const int64_t number = address >> kPageBits;
  auto page = std::ranges::lower_bound(pages_, number, {}, &Page::number);
  if (page == pages_.end() || page->number != number) {
    page = pages_.insert(page, {number, std::make_shared<ByteStore>()});
  } else if (page->bytes.use_count() > 1) {
    page->bytes = std::make_shared<ByteStore>(*page->bytes);
  }
  page->bytes->write(address, first, word);
  if (first == bytes) return;
  Word rest = word;
  static_cast<Datum&>(rest) = word.part(first, bytes - first);
  write(address + first, bytes - first, rest);
}

}  // namespace fenceline::emulate
