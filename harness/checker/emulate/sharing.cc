#include "checker/emulate/sharing.h"

#include <algorithm>

#include "checker/values/regions.h"

namespace fenceline::emulate {
namespace {

// Calls visit(address of a word, mask of its bytes).
template <typename Visit>
void for_each_word(int64_t address, int bytes, const Visit& visit) {
  for (int64_t at = address; at < address + bytes; at = (at & -8) + 8) {
    const auto size = static_cast<unsigned>(std::min(address + bytes - at, 8 - (at & 7)));
    visit(at & -8, static_cast<uint8_t>(((1U << size) - 1) << (at & 7)));
  }
}

}  // namespace

Sharing::Page& Sharing::page_at(int64_t address) {
  const int64_t number = address >> kPageShift;
  auto& [cached, page] = recent_[(number ^ model::region_of(address) * 5) % recent_.size()];
  if (cached == number) return *page;
  const auto [found, is_new] = pages_.try_emplace(number);
  if (is_new) found->second.freers = freers_[model::region_of(address)];
  cached = number;
  return *(page = &found->second);
}

void Sharing::review(const Usage& usage) {
  has_news_ = has_news_ || usage.shared() != usage.known_shared ||
              usage.contended() != usage.known_contended ||
              usage.inner_starts() != usage.known_starts ||
              (usage.written & usage.taken_as_unwritten) != 0;
}

bool Sharing::note(int64_t address, int bytes, const Use& use) {
  bool is_shared = false;
  for_each_word(address, bytes, [&](int64_t word, uint8_t mask) {
    Page& page = page_at(word);
    Usage& usage = page.words[word / 8 % kWordsInPage];
    for (unsigned byte = 0; byte < 8; ++byte) {
      if ((mask >> byte & 1U) == 0) continue;
      if ((usage.used >> byte & 1U) == 0) usage.first_user[byte] = use.thread;
      if (usage.first_user[byte] != use.thread) usage.by_several |= 1U << byte;
    }
    const bool is_freed_by_other = (page.freers & ~(uint64_t{1} << use.thread)) != 0;
    usage.used |= mask;
    usage.starts |= mask ^ mask << 1U;
    if (is_freed_by_other) usage.by_several |= mask;
    if (use.writes || is_freed_by_other) usage.written |= mask;
    if (use.is_ordered) usage.ordered |= mask;
    review(usage);
    is_shared = is_shared || (usage.known_shared & mask) != 0;
  });
  return is_shared;
}

void Sharing::note_free(int64_t region, int thread) {
  uint64_t& freers = freers_[region];
  if ((freers >> thread & 1U) != 0) return;
  freers |= uint64_t{1} << thread;
  const int64_t middle = model::middle_of(region) >> kPageShift;
  for (auto page = pages_.lower_bound(middle);
       page != pages_.end() && model::region_of(page->first << kPageShift) == region; ++page) {
    page->second.freers = freers;
    for (Usage& usage : page->second.words) {
      for (unsigned byte = 0; byte < 8; ++byte) {
        if ((usage.used >> byte & 1U) != 0 && usage.first_user[byte] != thread)
          usage.by_several |= 1U << byte;
      }
      usage.written |= usage.by_several;
      review(usage);
    }
  }
}

void Sharing::for_each_extent(int64_t address, int64_t bytes,
                              const std::function<void(const Extent&)>& visit) {
  const int64_t end = address + bytes;
  for (auto page = pages_.lower_bound(address >> kPageShift);
       page != pages_.end() && page->first << kPageShift < end; ++page) {
    const int64_t start = page->first << kPageShift;
    for (int64_t word = std::max(start, address & -8);
         word < std::min(end, start + (1 << kPageShift)); word += 8) {
      const Usage& usage = page->second.words[word / 8 % kWordsInPage];
      for (int first = 0, last = 1; first < 8 && usage.known_shared != 0; first = last++) {
        if ((usage.known_shared >> first & 1U) == 0) continue;
        while (last < 8 && ((usage.known_shared & ~usage.known_starts) >> last & 1U) != 0) ++last;
        if (word + first >= address && word + last <= end)
          visit({word + first, last - first, (usage.known_contended >> first & 1U) != 0});
      }
    }
  }
}

bool Sharing::is_written(int64_t address, int bytes) {
  bool is_any = false;
  for_each_word(address, bytes, [&](int64_t word, uint8_t mask) {
    is_any = is_any || (page_at(word).words[word / 8 % kWordsInPage].written & mask) != 0;
  });
  if (!is_any) {
    for_each_word(address, bytes, [&](int64_t word, uint8_t mask) {
      page_at(word).words[word / 8 % kWordsInPage].taken_as_unwritten |= mask;
    });
  }
  return is_any;
}

void Sharing::start_pass() {
  has_news_ = false;
  for (auto& [number, page] : pages_) {
    for (Usage& usage : page.words) {
      usage.known_shared = usage.shared();
      usage.known_contended = usage.contended();
      usage.known_starts = usage.inner_starts();
      usage.taken_as_unwritten = 0;
    }
  }
}

}  // namespace fenceline::emulate
