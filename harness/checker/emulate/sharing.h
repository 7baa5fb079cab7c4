// Which bytes threads share. Only accesses to those are events.
//
// A byte is shared if two threads use it and one writes it, or if it has an atomic or ordered
// access. That shows only as the threads run, so each pass of the search goes by what the passes
// before it found.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <unordered_map>

namespace fenceline::emulate {

class Sharing {
 public:
  struct Use {
    int thread = 0;
    bool writes = false;
    bool is_ordered = false;
  };
  // Shared bytes that are always accessed together. They are within one aligned word.
  struct Extent {
    int64_t address;
    int bytes;
    bool is_contended;  // and not just ordered
  };

  // Gives whether any of the bytes is known to be shared.
  bool note(int64_t address, int bytes, const Use& use);
  // A free is a write to every byte of the region.
  void note_free(int64_t region, int thread);
  // Those that lie wholly within the bytes.
  void for_each_extent(int64_t address, int64_t bytes,
                       const std::function<void(const Extent&)>& visit);

  // Whether some thread may write one of the bytes. If a "no" later proves wrong, that is news.
  bool is_written(int64_t address, int bytes);

  [[nodiscard]] bool has_news() const { return has_news_; }
  void start_pass();

 private:
  static constexpr int kWordsInPage = 64;
  static constexpr int kPageShift = 9;

  // Each mask has a bit for each byte of a word.
  struct Usage {
    std::array<uint8_t, 8> first_user{};
    uint8_t used = 0, by_several = 0, written = 0, ordered = 0;
    uint8_t starts = 0;  // some access starts at that byte, or ends before it
    uint8_t taken_as_unwritten = 0;
    uint8_t known_shared = 0, known_contended = 0, known_starts = 0;

    [[nodiscard]] uint8_t contended() const { return by_several & written; }
    [[nodiscard]] uint8_t shared() const { return contended() | ordered; }
    [[nodiscard]] uint8_t inner_starts() const { return starts & shared() & shared() << 1U; }
  };
  struct Page {
    std::array<Usage, kWordsInPage> words{};
    uint64_t freers = 0;  // a bit for each thread
  };

  Page& page_at(int64_t address);
  void review(const Usage& usage);

  std::map<int64_t, Page> pages_;
  std::array<std::pair<int64_t, Page*>, 16> recent_{};
  std::unordered_map<int64_t, uint64_t> freers_;  // by region
  bool has_news_ = false;
};

}  // namespace fenceline::emulate
