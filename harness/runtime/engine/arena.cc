#include "runtime/engine/arena.h"

#include <algorithm>
#include <cstring>

#include "primitives.h"

namespace fenceline::runtime {
namespace {

constexpr long kPage = 4096;
constexpr long kUsualLine = 64;

constexpr long round_up(long number, long unit) { return (number + unit - 1) / unit * unit; }

// Room for a batch that fits a second-level cache, and always for one iteration.
long arena_bytes(const Plan& plan) {
  long largest = 0;
  for (const Area& area : plan.areas) largest = std::max<long>(largest, area.bytes);
  return std::max(640L << 10U, std::ssize(plan.areas) * (round_up(largest, kPage) + 3 * kPage));
}

template <typename Word>
[[gnu::always_inline]] inline uint64_t read_word(const char* at) {
  Word word;
  std::memcpy(&word, at, sizeof word);
  return word;
}

// `Step` is a constant for the densest layouts, so that the compiler can vectorise it.
template <typename Word, typename Step>
[[gnu::always_inline]] inline void pack(const char* at, Step step, long count, Column column,
                                        Code* __restrict codes, int64_t* wide, long wide_step) {
  uint64_t seen = 0;
  for (long i = 0; i < count; ++i) {
    const uint64_t word = read_word<Word>(at + i * step);
    seen |= word;
    codes[i] = static_cast<Code>(word);
  }
  if (seen >> column.bits == 0) return;
  for (long i = 0; i < count; ++i) {
    const uint64_t word = read_word<Word>(at + i * step);
    if (word >> column.bits == 0) continue;
    codes[i] = kEscape;
    wide[i * wide_step] = static_cast<int64_t>(word);
  }
}

}  // namespace

Span Span::share(int part, int parts) const {
  const long each = round_up((size() + parts - 1) / parts, 128);
  return {std::min(end, begin + part * each), std::min(end, begin + (part + 1) * each)};
}

Arena::Arena(const Plan& plan, bool is_simulated)
    : plan_(plan),
      line_(is_simulated ? kUsualLine : cpu::cache_line()),
      bytes_(arena_bytes(plan)),
      memory_(bytes_),
      codes_(kBanks * plan.planes.size() * kPlanePitch),
      wide_(kBanks * kMostWideWords * sizeof(int64_t)),
      bases_(plan.areas.size()) {
  for (const Area& area : plan.areas) alignment_ = std::max<long>(alignment_, area.alignment);
  for (const Plane& plane : plan.planes) {
    observes_memory_ = observes_memory_ || plane.thread == Observable::kMemory;
  }
  draw_images();
}

void Arena::draw_images() {
  for (const Area& area : plan_.areas)
    images_.push_back({std::vector<int64_t>(area.bytes / 8), {}});
  for (const Place& place : plan_.places) {
    Image& image = images_[place.area];
    int offset = place.offset;
    for (const Value& value : place.initial) {
      for (const Place& target : plan_.places) {
        if (target.name != value.location) continue;
        image.pointers.push_back({offset, target.area, target.offset + value.number});
      }
      // All three architectures are little-endian.
      std::memcpy(reinterpret_cast<char*>(image.words.data()) + offset, &value.number,
                  place.type.bytes);
      image.is_zero = image.is_zero && value == Value{};
      offset += place.type.bytes;
    }
  }
}

long Arena::lay_out(const Settings& settings) {
  const bool same_line = settings[Knobs::kSameLine] != 0;
  const long areas = std::ssize(plan_.areas);
  std::vector<long> offsets;
  long record = 0;
  for (const Area& area : plan_.areas) {
    offsets.push_back(round_up(record, area.alignment));
    record = same_line ? offsets.back() + area.bytes : std::max<long>(record, area.bytes);
  }
  const long stride = round_up(std::max<long>(record, settings[Knobs::kStride]), alignment_);
  // Each plane starts on a page, and then up to a page further on, for its skew.
  const long room = same_line ? bytes_ : bytes_ / std::max(areas, 1L) / kPage * kPage - kPage;
  const long wide_rows = kMostWideWords / std::max(std::ssize(plan_.columns), 1L);
  const long batch = std::min({long{settings[Knobs::kBatch]}, room / stride, wide_rows});
  const bool reverse = settings[Knobs::kReverse] != 0;
  for (long area = 0; area < areas; ++area) {
    const long skew = round_up(area * settings[Knobs::kSkew], alignment_) % kPage;
    const long start = same_line ? offsets[area] : area * (room + kPage) + skew;
    bases_[area] = memory_.data() + start + (reverse ? (batch - 1) * stride : 0);
  }
  step_ = reverse ? -stride : stride;
  is_one_block_ = same_line && stride <= line_ && std::ranges::all_of(images_, &Image::is_zero);
  return batch;
}

void Arena::reset(int area, Span span) const {
  if (span.size() == 0) return;
  const Image& image = images_[area];
  const long step = std::abs(step_);
  const long count = span.size();
  char* lowest = address(area, step_ > 0 ? span.begin : span.end - 1);
  if (is_one_block_ || (image.is_zero && step == plan_.areas[area].bytes)) {
    if (area == 0 || !is_one_block_) std::memset(lowest, 0, count * step);
    return;
  }
  if (step == 8) {
    cpu::with_widest_vectors([ =, word = image.words[0] ]() __attribute__((always_inline)) {
      for (long i = 0; i < count; ++i) std::memcpy(lowest + i * 8, &word, sizeof word);
    });
  } else if (image.words.size() == 1) {
    const int64_t word = image.words[0];
    for (long i = 0; i < count; ++i) std::memcpy(lowest + i * step, &word, sizeof word);
  } else {
    for (long i = 0; i < count; ++i) {
      std::memcpy(lowest + i * step, image.words.data(), image.words.size() * 8);
    }
  }
  for (const Pointer& pointer : image.pointers) {
    for (long i = span.begin; i < span.end; ++i) {
      const char* target = address(pointer.target_area, i) + pointer.target_offset;
      std::memcpy(address(area, i) + pointer.offset, &target, sizeof target);
    }
  }
}

void Arena::gather(int bank, int area, Span span) const {
  if (span.size() == 0) return;
  const long columns = std::ssize(plan_.columns);
  for (int index = 0; index < columns; ++index) {
    const Column& column = plan_.columns[index];
    if (plan_.planes[column.plane].thread != Observable::kMemory || column.area != area) continue;
    // The reset that follows writes these lines, and taking them once is cheaper than twice.
    touch(area, 0, span, Touch::kOwn);
    const char* const first = address(area, span.begin) + column.offset;
    Code* const packed = codes(bank, column.plane) + span.begin;
    int64_t* const whole = wide(bank, span.begin) + index;
    const auto pack_as = [&](auto word, auto step) {
      cpu::with_widest_vectors([&]() __attribute__((always_inline)) {
        pack<decltype(word)>(first, step, span.size(), column, packed, whole, columns);
      });
    };
    if (column.bytes == 8 && step_ == 8) {
      pack_as(uint64_t{}, std::integral_constant<long, 8>{});
    } else if (column.bytes == 8 && step_ == 16) {
      pack_as(uint64_t{}, std::integral_constant<long, 16>{});
    } else if (column.bytes == 4 && step_ == 8) {
      pack_as(uint32_t{}, std::integral_constant<long, 8>{});
    } else if (column.bytes == 8) {
      pack_as(uint64_t{}, step_);
    } else if (column.bytes == 4) {
      pack_as(uint32_t{}, step_);
    } else if (column.bytes == 2) {
      pack_as(uint16_t{}, step_);
    } else {
      pack_as(uint8_t{}, step_);
    }
  }
}

void Arena::touch(int area, int offset, Span span, Touch how) const {
  const long stride = std::abs(step_);
  const char* first = address(area, step_ > 0 ? span.begin : span.end - 1) + offset;
  const char* last = first + (span.size() - 1) * stride;
  first -= reinterpret_cast<uintptr_t>(first) & (line_ - 1);
  for (const char* line = first; line <= last; line += std::max(stride, line_)) {
    if (how == Touch::kPrefetch) cpu::prefetch(line);
    if (how == Touch::kOwn) cpu::prefetch_to_write(line);
    if (how == Touch::kFlush) cpu::flush(line);
  }
}

void Arena::own_codes(int bank, int plane, Span span) const {
  for (long i = span.begin; i < span.end; i += line_)
    cpu::prefetch_to_write(codes(bank, plane) + i);
}

int Arena::place_of(int64_t& word, long iteration) const {
  const auto start = reinterpret_cast<uintptr_t>(memory_.data());
  if (static_cast<uintptr_t>(word) - (start - kPage) > uintptr_t(bytes_ + 2 * kPage)) return -1;
  int nearest = -1;
  int64_t least = kPage;
  int64_t nearest_offset = word;
  for (int index = 0; index < std::ssize(plan_.places); ++index) {
    const Place& place = plan_.places[index];
    const int64_t offset =
        word - reinterpret_cast<intptr_t>(address(place.area, iteration) + place.offset);
    const int64_t size = place.type.bytes * std::ssize(place.initial);
    const int64_t distance = std::max({-offset, offset - size + 1, int64_t{0}});
    if (distance >= least) continue;
    least = distance;
    nearest = index;
    nearest_offset = offset;
  }
  word = nearest_offset;
  return nearest;
}

}  // namespace fenceline::runtime
