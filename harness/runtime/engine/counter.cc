#include "runtime/engine/counter.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <utility>

#include "primitives.h"

namespace fenceline::runtime {
namespace {

constexpr long kTile = 2048;
constexpr long kVector = 64;
constexpr size_t kMostCompared = 48;
constexpr uint16_t kEscapedKey = 1U << kKeyBits;

struct RawValue {
  int64_t number;
  int64_t place;
};

// The iterations that have the wanted code in every plane. `size` is of whole vectors.
int count_equal(const Code* codes, long size, const std::vector<Code>& wanted) {
  static_assert(kTile / kVector <= UINT8_MAX);
  int total = 0;
  cpu::with_widest_vectors([&]() __attribute__((always_inline)) {
    alignas(kVector) std::array<uint8_t, kTile> unlike;
    const long planes = std::ssize(wanted);
    if (planes == 0) std::fill_n(unlike.begin(), size, 0);
    for (long plane = 0; plane < planes; ++plane) {
      const Code* const own = codes + plane * kPlanePitch;
      const Code code = wanted[plane];
      if (plane == 0) {
        for (long i = 0; i < size; ++i) unlike[i] = own[i] ^ code;
      } else {
        for (long i = 0; i < size; ++i) unlike[i] |= own[i] ^ code;
      }
    }
    std::array<uint8_t, kVector> sums{};
    for (long i = 0; i < size; i += kVector) {
#pragma GCC unroll 1
      for (long lane = 0; lane < kVector; ++lane) sums[lane] += unlike[i + lane] == 0 ? 1 : 0;
    }
    for (const uint8_t sum : sums) total += sum;
  });
  return total;
}

}  // namespace

Counter::Counter(const Plan& plan, const Arena& arena, Numbering numbering)
    : plan_(plan),
      arena_(arena),
      numbering_(std::move(numbering)),
      slot_of_key_(kEscapedKey * sizeof(int)),
      values_(plan.columns.size() * sizeof(RawValue), 0) {}

void Counter::count(int bank, Span span) {
  for (long begin = span.begin; begin < span.end; begin += kTile) {
    const Span tile{begin, std::min(begin + kTile, span.end)};
    const Span whole{begin, begin + tile.size() / kVector * kVector};
    const bool is_compared = whole.size() > 0 && !escapes_ && commons_.size() <= kMostCompared &&
                             count_by_comparing(bank, whole);
    const Span rest{is_compared ? whole.end : begin, tile.end};
    if (rest.size() > 0) count_by_table(bank, rest);
  }
}

// Counts nothing, and says so, if there is a state that it does not know.
bool Counter::count_by_comparing(int bank, Span span) {
  std::array<int, kMostCompared> matches{};
  size_t tried = 0;
  for (long left = span.size(); left > 0; left -= matches[tried++]) {
    if (tried == commons_.size()) return false;
    matches[tried] =
        count_equal(arena_.codes(bank, 0) + span.begin, span.size(), commons_[tried].codes);
  }
  for (size_t i = 0; i < tried; ++i) {
    if (matches[i] > 0) add(commons_[i].slot, matches[i]);
    // Common states drift to the front, so that the loop above ends early.
    if (i > 0 && matches[i] > matches[i - 1]) std::swap(commons_[i], commons_[i - 1]);
  }
  return true;
}

void Counter::count_by_table(int bank, Span span) {
  alignas(64) std::array<Key, kTile> keys;
  const long size = span.size();
  std::fill_n(keys.begin(), size, 0);
  for (int plane = 0; plane < std::ssize(plan_.planes); ++plane) {
    const Code* codes = arena_.codes(bank, plane) + span.begin;
    // A product rather than a shift, which compilers would do in 32-bit lanes.
    const auto scale = static_cast<Key>(1U << plan_.planes[plane].shift);
    for (long i = 0; i < size; ++i) {
      const Key code = codes[i];
      keys[i] |= static_cast<Key>(code * scale) | static_cast<Key>((code & kEscape) << 8U);
    }
  }
  int* table = slot_of_key_.data<int>();
  escapes_ = false;
  for (long i = 0; i < size; ++i) {
    const Key key = keys[i];
    if (key >= kEscapedKey) {
      escapes_ = true;
      add(slot_of(bank, span.begin + i), 1);
      continue;
    }
    if (table[key] == 0) {
      table[key] = slot_of(bank, span.begin + i) + 1;
      Common& common = commons_.emplace_back(Common{{}, table[key] - 1});
      for (int plane = 0; plane < std::ssize(plan_.planes); ++plane)
        common.codes.push_back(arena_.codes(bank, plane)[span.begin + i]);
    }
    add(table[key] - 1, 1);
  }
}

void Counter::count_in_general(int bank, Span span) {
  for (long i = span.begin; i < span.end; ++i) add(slot_of(bank, i), 1);
}

int Counter::slot_of(int bank, long iteration) {
  const int columns = static_cast<int>(plan_.columns.size());
  for (int index = 0; index < columns; ++index) {
    const Column& column = plan_.columns[index];
    const Code code = arena_.codes(bank, column.plane)[iteration];
    RawValue value{code >> column.shift & ((1 << column.bits) - 1), -1};
    if (code == kEscape) {
      value.number = arena_.wide(bank, iteration)[index];
      value.place = arena_.place_of(value.number, iteration);
    }
    if (value.place < 0) value.number = plan_.question.observed[index].type.wrap(value.number);
    std::memcpy(&values_[index * sizeof value], &value, sizeof value);
  }
  const auto [found, is_new] = slot_of_values_.try_emplace(values_, slots_.size());
  if (!is_new) return found->second;
  State state;
  for (int index = 0; index < columns; ++index) {
    RawValue value{};
    std::memcpy(&value, &values_[index * sizeof value], sizeof value);
    state.push_back({value.number, value.place < 0 ? "" : plan_.places[value.place].name});
  }
  slots_.push_back({numbering_(std::move(state))});
  return found->second;
}

void Counter::add(int slot, uint64_t count) {
  if (slots_[slot].count == 0) counted_.push_back(slot);
  slots_[slot].count += count;
}

void Counter::drain(Counts& counts) {
  for (const int slot : counted_) {
    counts.emplace_back(slots_[slot].state, std::exchange(slots_[slot].count, 0));
  }
  counted_.clear();
}

}  // namespace fenceline::runtime
