// Where a test's locations are among the checker's made-up addresses, and what they hold at first.
#pragma once

#include <optional>

#include "decode/subject.h"

namespace fenceline::model {

class AddressSpace {
 public:
  // Without a subject, it knows nothing of compiled code.
  explicit AddressSpace(const Test& test, const Subject* subject = nullptr)
      : test_(test), subject_(subject) {}

  [[nodiscard]] int64_t word_of(const Value& value) const;
  [[nodiscard]] Datum datum_of(const Value& value) const;
  // The location that `word` points into or near, by its index in the test, or -1. All of the heap
  // counts as one.
  [[nodiscard]] int location_of(int64_t word) const;
  [[nodiscard]] static int64_t start_of(int location) { return kLocations.start(location); }
  // The bytes that may be accessed: assembly has a whole word for a narrow location.
  [[nodiscard]] int size_of(int location) const;
  // Whether a number modulo 64 stands for just one location, and that for no array.
  [[nodiscard]] bool is_one_cell(int location) const;
  // How far the address really is past a multiple of 16, as far as that is fixed.
  [[nodiscard]] int64_t misalignment(int64_t address) const;
  // Whether two pointers into different locations may be equal, because one has left its own.
  [[nodiscard]] bool may_coincide(const Datum& one, const Datum& other) const;

  // `bytes` of the memory that the threads start with, zero-extended. What nothing has written in a
  // block of the heap is unknown, unless that `is_zeroed`.
  [[nodiscard]] Datum initial(int64_t address, int bytes, bool is_zeroed = false) const;
  // Nothing unless those bytes of compiled code never change.
  [[nodiscard]] std::optional<Datum> constant(int64_t address, int bytes) const;

  // A number of the type, or an address.
  [[nodiscard]] Value value_of(int64_t word, Type type) const;
  // "x", "a[1]" or "x+4"
  [[nodiscard]] std::string name_of(int64_t address) const;
  // "7", "&x" or "?"
  [[nodiscard]] std::string spell(const Datum& datum, Type type) const;

  uint64_t divided = 0;  // the locations that are accessed in parts, by their indices modulo 64

 private:
  [[nodiscard]] int64_t alignment_of(const Location& location) const;

  const Test& test_;
  const Subject* subject_;
};

}  // namespace fenceline::model
