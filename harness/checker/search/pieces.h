// Mixed sizes: cuts accesses into pieces, so that any two pieces are the same bytes or share none.
//
// If one thread stores eight bytes at x and another loads four at x+4, there is a cut at x+4, and
// the store is two events. Cuts show only as the search goes, which must then start again.
#pragma once

#include <set>

#include "checker/decode/subject.h"

namespace fenceline::model {

struct Cuts {
  std::set<int64_t> addresses;
  LocationBits divided = 0;  // the locations that are accessed in parts

  bool operator==(const Cuts&) const = default;
};

// Thrown to end a pass of the search early, as when there is a new cut.
struct Restart {};

class Splitter {
 public:
  // It cuts at the `known` places, and adds any others to `found`.
  Splitter(const Subject& subject, const Cuts& known, Cuts& found)
      : subject_(subject), space_(*subject.space), known_(known), found_(found) {}

  // Why that many bytes cannot be accessed there, if they cannot.
  [[nodiscard]] std::optional<Halt> check(const Datum& pointer, const step::Access& access,
                                          int bytes) const;
  // Of the piece that starts `offset` bytes into an access of that many. May throw Restart.
  int size_of_piece(int64_t address, const step::Access& access, int offset, int bytes);
  [[nodiscard]] Grouping grouping_of_piece(int64_t address, const step::Access& access,
                                           int offset) const;
  // The execution's cell of just those bytes, if it has one. Throws if one has only some of them.
  std::optional<int> find_cell(const Execution& execution, int64_t address, int bytes);

 private:
  [[nodiscard]] bool is_torn(int64_t address, const step::Access& access) const;

  const Subject& subject_;
  const AddressSpace& space_;
  const Cuts& known_;
  Cuts& found_;
};

}  // namespace fenceline::model
