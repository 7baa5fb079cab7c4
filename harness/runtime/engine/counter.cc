#include "runtime/engine/counter.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <utility>

namespace fenceline::runtime {
namespace {

constexpr int kTile = 1024;
constexpr size_t kMostCompared = 16;
constexpr uint16_t kEscapedKey = 1U << kKeyBits;

struct RawValue {
  int64_t number;
  int64_t place;
};

}  // namespace

Counter::Counter(const Plan& plan, const Arena& arena, Numbering numbering)
    : plan_(plan),
      arena_(arena),
      numbering_(std::move(numbering)),
      slot_of_key_(kEscapedKey * sizeof(int)),
      values_(plan.columns.size() * sizeof(RawValue), 0) {}

void Counter::count(Span span) {
  alignas(64) std::array<Key, kTile> merged;
  for (long begin = span.begin; begin < span.end; begin += kTile) {
    const int size = static_cast<int>(std::min<long>(kTile, span.end - begin));
    std::fill_n(merged.begin(), size, 0);
    for (int plane = 0; plane < std::ssize(plan_.planes); ++plane) {
      const Code* codes = arena_.codes(plane) + begin;
      // A product rather than a shift, which compilers would do in 32-bit lanes.
      const auto scale = static_cast<Key>(1U << plan_.planes[plane].shift);
      for (int i = 0; i < size; ++i) {
        const Key code = codes[i];
        merged[i] |= static_cast<Key>(code * scale) | static_cast<Key>((code & kEscape) << 8U);
      }
    }
    if (!escapes_ && keys_seen_.size() <= kMostCompared &&
        count_by_comparing(merged.data(), size)) {
      continue;
    }
    count_by_table(merged.data(), {begin, begin + size});
  }
}

// Counts nothing, and says so, if there is a key that it does not know.
bool Counter::count_by_comparing(const Key* keys, int size) {
  std::array<uint16_t, kMostCompared> matches{};
  size_t tried = 0;
  for (int left = size; left > 0; ++tried) {
    if (tried == keys_seen_.size()) return false;
    const Key wanted = keys_seen_[tried].key;
    uint16_t same = 0;
    for (int i = 0; i < size; ++i) same += keys[i] == wanted ? 1 : 0;
    matches[tried] = same;
    left -= same;
  }
  for (size_t i = 0; i < tried; ++i) {
    if (matches[i] > 0) add(keys_seen_[i].slot, matches[i]);
    // Common keys drift to the front, so that the loop above ends early.
    if (i > 0 && matches[i] > matches[i - 1]) std::swap(keys_seen_[i], keys_seen_[i - 1]);
  }
  return true;
}

void Counter::count_by_table(const Key* keys, Span span) {
  int* table = slot_of_key_.data<int>();
  escapes_ = false;
  for (long i = 0; i < span.size(); ++i) {
    const Key key = keys[i];
    if (key >= kEscapedKey) {
      escapes_ = true;
      add(slot_of(span.begin + i), 1);
      continue;
    }
    if (table[key] == 0) {
      table[key] = slot_of(span.begin + i) + 1;
      keys_seen_.push_back({key, table[key] - 1});
    }
    add(table[key] - 1, 1);
  }
}

void Counter::count_in_general(Span span) {
  for (long i = span.begin; i < span.end; ++i) add(slot_of(i), 1);
}

int Counter::slot_of(long iteration) {
  const int columns = static_cast<int>(plan_.columns.size());
  for (int index = 0; index < columns; ++index) {
    const Column& column = plan_.columns[index];
    const Code code = arena_.codes(column.plane)[iteration];
    RawValue value{code >> column.shift & ((1 << column.bits) - 1), -1};
    if (code == kEscape) {
      value.number = arena_.wide(iteration)[index];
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
