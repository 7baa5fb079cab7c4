#include "checker/decode/byte_store.h"

namespace fenceline::model {
namespace {

ByteStore::Span part_of(const ByteStore::Span& span, int64_t begin, int64_t end) {
  ByteStore::Span part{begin, static_cast<int>(end - begin), span.word};
  static_cast<Datum&>(part.word) =
      span.word.part(static_cast<int>(begin - span.address), part.bytes);
  return part;
}

}  // namespace

void ByteStore::write(int64_t address, int bytes, const Word& word) {
  const int64_t end = address + bytes;
  const Span fresh = part_of({address, bytes, word}, address, end);
  auto first = spans_.begin() + (first_after(address) - spans_.cbegin());
  if (first != spans_.end() && first->address == address && first->bytes == bytes) {
    *first = fresh;
    return;
  }
  auto last = first;
  while (last != spans_.end() && last->address < end) ++last;
  std::vector<Span> kept = {fresh};
  if (first != last && first->address < address)
    kept.insert(kept.begin(), part_of(*first, first->address, address));
  if (first != last && (last - 1)->address + (last - 1)->bytes > end)
    kept.push_back(part_of(*(last - 1), end, (last - 1)->address + (last - 1)->bytes));
  spans_.insert(spans_.erase(first, last), kept.begin(), kept.end());
}

}  // namespace fenceline::model
