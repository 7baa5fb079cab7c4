// Where a test's locations are among the checker's made-up addresses, and what they hold at first.
#pragma once

#include <memory>
#include <optional>

#include "checker/decode/pointers.h"
#include "codegen/library/library.h"
#include "ir/test.h"

namespace fenceline::model {

// Some locations, by their index in the test modulo 64.
using LocationBits = uint64_t;

constexpr LocationBits location_bit(int location) { return LocationBits{1} << (location & 63); }

// Bytes of a library's memory as the loader leaves them, which may be those of an address.
Datum loaded_datum(const Library& library, int64_t address, int bytes, int address_bits);

// What stopped code from running to its end.
using Failure = std::variant<Finding, Unknown>;

// What addresses are called.
class Names {
 public:
  virtual ~Names() = default;

  // "x", "a[1]" or "x+4"
  [[nodiscard]] virtual std::string name_of(int64_t address) const = 0;
  // As a value that points there; "" if it has no name.
  [[nodiscard]] virtual std::string name_of_pointee(int64_t address) const = 0;
};

class AddressSpace : public Names {
 public:
  // Of machine code. Only compiled code has a library.
  struct Code {
    int address_bits = 47;
    bool has_tearing = false;  // a model covers its misaligned accesses
    std::shared_ptr<const Library> library{};
  };

  explicit AddressSpace(const Test& test, std::optional<Code> code = std::nullopt)
      : test_(test), code_(std::move(code)) {}

  [[nodiscard]] int address_bits() const {
    return code_ ? code_->address_bits : Code{}.address_bits;
  }
  [[nodiscard]] int64_t word_of(const Value& value) const;
  // In machine code, a number is a pointer if it is a made-up address of code, a stack or
  // thread-local storage.
  [[nodiscard]] Datum datum_of(const Value& value) const;
  // The location that `word` points into or near, by its index in the test, or -1.
  [[nodiscard]] int location_of(int64_t word) const;
  [[nodiscard]] static int64_t start_of(int location) { return kLocations.start(location); }
  // The bytes that may be accessed: assembly has a whole word for a narrow location.
  [[nodiscard]] int size_of(int location) const;
  // Whether a number modulo 64 stands for just one location, which is no array and is not among
  // those that are accessed in parts.
  [[nodiscard]] bool is_one_cell(int location, LocationBits divided) const;
  // How far the address really is past a multiple of 16, as far as that is fixed.
  [[nodiscard]] int64_t misalignment(int64_t address) const;
  // Where bytes cannot be reserved, a table updates the word that holds them, which is always
  // there.
  [[nodiscard]] bool is_widened(int64_t address, int bytes) const;
  // Nothing unless those bytes of compiled code never change.
  [[nodiscard]] std::optional<Datum> constant(int64_t address, int bytes) const;

  // `bytes` of the memory that the threads start with, zero-extended.
  [[nodiscard]] Datum initial(int64_t address, int bytes) const;
  [[nodiscard]] bool starts_with_pointers() const;
  // Whether the access stays in its location.
  [[nodiscard]] bool is_in_bounds(int64_t address, int bytes) const;
  // Whether two pointers into different locations may be equal, because one has left its own.
  [[nodiscard]] bool may_coincide(const Datum& one, const Datum& other) const;
  // Whether a run could put a name to the address in a final state.
  [[nodiscard]] bool is_observable(int64_t address) const;

  // A number of the type, or an address.
  [[nodiscard]] Value value_of(int64_t word, Type type) const;
  [[nodiscard]] std::string name_of(int64_t address) const override;
  [[nodiscard]] std::string name_of_pointee(int64_t address) const override {
    return location_of(address) < 0 ? "" : spell(value_of(address, {}));
  }
  // Puts a place and a name to a halt. `operand` is the value that was at fault, if any was.
  [[nodiscard]] Failure failure_of(const Halt& halt, const Culprit& culprit,
                                   const std::string& object, const Datum& operand) const;

 private:
  [[nodiscard]] int64_t alignment_of(const Location& location) const;

  const Test& test_;
  std::optional<Code> code_;
};

}  // namespace fenceline::model
