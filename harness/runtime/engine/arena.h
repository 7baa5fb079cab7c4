// The memory of one copy of a test: a batch of iterations' locations, and their final values.
#pragma once

#include <cstdint>
#include <vector>

#include "ir/job.h"
#include "runtime/engine/pages.h"
#include "runtime/tuner/knobs.h"

namespace fenceline::runtime {

// Some of a batch's iterations.
struct Span {
  long begin = 0;
  long end = 0;

  [[nodiscard]] long size() const { return end - begin; }
  // One of `parts` nearly equal shares, cut so that no two share a cache line of codes.
  [[nodiscard]] Span share(int part, int parts) const;
};

class Arena {
 public:
  // Final values go to each bank in turn, so that a batch can be counted during the next.
  static constexpr int kBanks = 2;

  // A simulator may not say how long its lines are.
  explicit Arena(const Plan& plan, bool is_simulated = false);

  // Returns how many iterations a batch then holds. All of them need a reset().
  long lay_out(const Settings& settings);

  [[nodiscard]] long step() const { return step_; }
  [[nodiscard]] char* address(int area, long iteration) const {
    return bases_[area] + iteration * step_;
  }

  // Restores the initial values.
  void reset(int area, Span span) const;
  // Packs the final values of the area's observed locations.
  void gather(int bank, int area, Span span) const;
  void touch(int area, int offset, Span span, Touch how) const;

  [[nodiscard]] Code* codes(int bank, int plane) const {
    return codes_.data<Code>() + (bank * std::ssize(plan_.planes) + plane) * kPlanePitch;
  }
  // Takes the lines of a plane into this CPU's cache, so that writing codes will not hold it up.
  void own_codes(int bank, int plane, Span span) const;
  [[nodiscard]] int64_t* wide(int bank, long iteration) const {
    return wide_.data<int64_t>() + bank * kMostWideWords + iteration * std::ssize(plan_.columns);
  }
  [[nodiscard]] bool observes_memory() const { return observes_memory_; }

  // The place that `word` points into or near, as an index into the plan's, or -1 for a plain
  // number. For an address, `word` becomes the offset.
  int place_of(int64_t& word, long iteration) const;

  // All the memory that locations can be in.
  [[nodiscard]] const Pages& memory() const { return memory_; }
  [[nodiscard]] long bytes() const { return bytes_; }

 private:
  static constexpr long kMostWideWords = 1 << 17;

  struct Pointer {
    int offset;
    int target_area;
    int64_t target_offset;
  };
  struct Image {
    std::vector<int64_t> words;
    std::vector<Pointer> pointers;
    bool is_zero = true;
  };

  void draw_images();

  const Plan& plan_;
  long line_;
  long alignment_ = 8;
  long bytes_;
  Pages memory_, codes_, wide_;
  std::vector<Image> images_;

  bool observes_memory_ = false;
  bool is_one_block_ = false;  // the areas lie densely among each other, and all start as zero
  std::vector<char*> bases_;
  long step_ = 0;
};

}  // namespace fenceline::runtime
