// Sets of events and relations between them, as bits, and cat's operators on those.
#pragma once

#include <bit>
#include <cstdint>

namespace fenceline::model {

using Bits = uint64_t;

// A view of rows that are kept elsewhere. Row a has the events that a is related to. A set is one
// row.
struct Relation {
  Bits* bits = nullptr;
  int size = 0;  // the execution's events

  [[nodiscard]] static constexpr int words_for(int events) { return (events + 63) >> 6; }
  [[nodiscard]] int words() const { return words_for(size); }
  [[nodiscard]] int length(bool is_set) const { return (is_set ? 1 : size) * words(); }
  [[nodiscard]] Bits* row(int from) const { return bits + from * words(); }
  [[nodiscard]] bool has(int from, int to) const {
    return (row(from)[to >> 6] >> (to & 63) & 1U) != 0;
  }
  void add(int from, int to) const { row(from)[to >> 6] |= Bits{1} << (to & 63); }
  // The first event in a row, or -1.
  [[nodiscard]] int first(int from) const;

  template <typename Visit>
  void for_each(int from, const Visit& visit) const {
    for (int word = 0; word < words(); ++word) {
      for (Bits rest = row(from)[word]; rest != 0; rest &= rest - 1)
        visit(64 * word + std::countr_zero(rest));
    }
  }
};

enum class Operator {
  kUnion,
  kIntersection,
  kDifference,
  kComplement,
  kSequence,
  kProduct,
  kInverse,
  kClosure,
  kIdentity,
  kDomain,
  kRange,
  kEndingIn,  // a; [b], without building the identity
};

// Whether its operands are sets. The first four take either kind, and for those `are_sets` decides.
constexpr bool takes_sets(Operator op, bool are_sets) {
  return op <= Operator::kComplement ? are_sets
                                     : op == Operator::kProduct || op == Operator::kIdentity;
}

// `is_set` is of the result. An operator with one operand ignores `b`. Only the first four may
// write over an operand.
void apply(Operator op, bool is_set, Relation a, Relation b, Relation out);

enum class Property { kAcyclic, kIrreflexive, kEmpty };

bool has_property(Property property, bool is_set, Relation relation);

}  // namespace fenceline::model
