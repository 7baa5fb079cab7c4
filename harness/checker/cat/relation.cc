#include "checker/cat/relation.h"

#include <algorithm>
#include <vector>

namespace fenceline::model {
namespace {

// With `kWords` as a constant, the loops over a row vanish. Zero stands for any length.
template <int kWords>
class Algebra {
 public:
  explicit Algebra(int size) : size_(size) {}

  void apply(Operator op, bool is_set, const Bits* a, const Bits* b, Bits* out) const {
    const int length = (is_set ? 1 : size_) * words();
    const auto each_word = [&](const auto& word) {
      for (int i = 0; i < length; ++i) out[i] = word(i);
    };
    switch (op) {
      case Operator::kUnion:
        return each_word([&](int i) { return a[i] | b[i]; });
      case Operator::kIntersection:
        return each_word([&](int i) { return a[i] & b[i]; });
      case Operator::kDifference:
        return each_word([&](int i) { return a[i] & ~b[i]; });
      case Operator::kComplement:
        return each_word([&](int i) { return everything(i % words()) & ~a[i]; });
      case Operator::kProduct:
        return each_word([&](int i) { return b[i % words()] & -bit(a, i / words()); });
      case Operator::kEndingIn:
        return each_word([&](int i) { return a[i] & b[i % words()]; });
      case Operator::kSequence:
        return sequence(a, b, out);
      case Operator::kClosure:
        std::copy_n(a, length, out);
        return close(out);
      default:
        std::fill_n(out, length, 0);
        for (int from = 0; from < size_; ++from) add_from_row(op, a, from, out);
    }
  }

  // Peels off the events that lead nowhere, until none is left or a cycle is.
  [[nodiscard]] bool is_acyclic(const Bits* relation, Bits* left) const {
    for (int word = 0; word < words(); ++word) left[word] = everything(word);
    for (bool has_shrunk = true; has_shrunk;) {
      has_shrunk = false;
      // Backwards, since most edges lead to later events.
      for (int event = size_; event-- > 0;) {
        Bits onward = 0;
        for (int word = 0; word < words(); ++word)
          onward |= relation[event * words() + word] & left[word];
        if (onward != 0 || bit(left, event) == 0) continue;
        left[word_of(event)] &= ~(Bits{1} << (event & 63));
        has_shrunk = true;
      }
      if (std::all_of(left, left + words(), [](Bits word) { return word == 0; })) return true;
    }
    return false;
  }

 private:
  [[nodiscard]] int words() const { return kWords > 0 ? kWords : Relation::words_for(size_); }
  static int word_of(int event) { return kWords == 1 ? 0 : event >> 6; }
  static Bits bit(const Bits* row, int event) { return row[word_of(event)] >> (event & 63) & 1U; }
  static void set(Bits* row, int event) { row[word_of(event)] |= Bits{1} << (event & 63); }
  [[nodiscard]] Bits everything(int word) const {
    return size_ - 64 * word >= 64 ? ~Bits{0} : (Bits{1} << (size_ & 63)) - 1;
  }

  template <typename Visit>
  void for_each(const Bits* row, const Visit& visit) const {
    for (int word = 0; word < words(); ++word) {
      for (Bits rest = row[word]; rest != 0; rest &= rest - 1)
        visit(64 * word + std::countr_zero(rest));
    }
  }

  void sequence(const Bits* a, const Bits* b, Bits* out) const {
    for (int from = 0; from < size_; ++from) {
      for (int word = 0; word < words(); ++word) {
        Bits reached = 0;
        for_each(a + from * words(), [&](int via) { reached |= b[via * words() + word]; });
        out[from * words() + word] = reached;
      }
    }
  }

  void close(Bits* relation) const {
    for (int via = 0; via < size_; ++via) {
      for (int word = 0; word < words(); ++word) {
        const Bits onward = relation[via * words() + word];
        for (int from = 0; onward != 0 && from < size_; ++from)
          relation[from * words() + word] |= onward & -bit(relation + from * words(), via);
      }
    }
  }

  void add_from_row(Operator op, const Bits* a, int from, Bits* out) const {
    if (op == Operator::kIdentity) {
      if (bit(a, from) != 0) set(out + from * words(), from);
    } else if (op == Operator::kInverse) {
      for_each(a + from * words(), [&](int to) { set(out + to * words(), from); });
    } else {
      for (int word = 0; word < words(); ++word) {
        const Bits related = a[from * words() + word];
        if (op == Operator::kRange) out[word] |= related;
        if (op == Operator::kDomain && related != 0) set(out, from);
      }
    }
  }

  int size_;
};

}  // namespace

int Relation::first(int from) const {
  for (int word = 0; word < words(); ++word) {
    if (row(from)[word] != 0) return 64 * word + std::countr_zero(row(from)[word]);
  }
  return -1;
}

void apply(Operator op, bool is_set, Relation a, Relation b, Relation out) {
  if (out.words() == 1) return Algebra<1>(out.size).apply(op, is_set, a.bits, b.bits, out.bits);
  if (out.words() == 2) return Algebra<2>(out.size).apply(op, is_set, a.bits, b.bits, out.bits);
  Algebra<0>(out.size).apply(op, is_set, a.bits, b.bits, out.bits);
}

bool has_property(Property property, bool is_set, Relation relation) {
  if (property == Property::kEmpty) {
    Bits any = 0;
    for (int i = 0, length = relation.length(is_set); i < length; ++i) any |= relation.bits[i];
    return any == 0;
  }
  if (property == Property::kAcyclic) {
    Bits one = 0;
    if (relation.words() == 1) return Algebra<1>(relation.size).is_acyclic(relation.bits, &one);
    std::vector<Bits> left(relation.words());
    return Algebra<0>(relation.size).is_acyclic(relation.bits, left.data());
  }
  for (int event = 0; event < relation.size; ++event) {
    if (relation.has(event, event)) return false;
  }
  return true;
}

}  // namespace fenceline::model
