// The Linux kernel's bit operations, ordered as its Documentation/atomic_bitops.txt says.
#include <map>

#include "frontend/c/c_library.h"

namespace fenceline {
namespace {

constexpr int kBitsInWord = 64;
constexpr int kWordShift = 6;

// One bit of a bitmap. Its parts may be evaluated again.
struct Bit {
  Expr word;  // the address
  Expr mask;

  [[nodiscard]] Expr is_set_in(Expr value) const {
    return make_binary(Op::kNe, make_binary(Op::kAnd, std::move(value), mask), make_int(0));
  }
};

Bit bit_of(const Call& call, std::vector<Expr>& steps) {
  call.require_arguments(2);
  const Position where = call.name.where;
  const Expr address = call.arguments[1];
  if (const std::optional<int64_t> number = constant_value(call.arguments[0])) {
    if (*number < 0) throw Error(call.arguments[0].where, "a bit's number cannot be negative");
    const Expr base = has_effects(address) ? call.kept(1, steps) : address;
    return {*number < kBitsInWord ? base : make_element(base, make_number(*number / kBitsInWord)),
            make_number(static_cast<int64_t>(uint64_t{1} << (*number % kBitsInWord)), where)};
  }
  const Expr number = call.kept(0, steps);
  return {make_element(has_effects(address) ? call.kept(1, steps) : address,
                       make_binary(Op::kSar, number, make_int(kWordShift))),
          make_binary(Op::kShl, make_number(1, where),
                      make_binary(Op::kAnd, number, make_int(kBitsInWord - 1)))};
}

Expr atomic_change(const Bit& bit, const std::string& arithmetic, Order order, Position where) {
  Expr update = fetch(arithmetic, order, bit.word, bit.mask, where).value();
  update.get<expr::Access>().is_of_bit = true;
  return update;
}

Expr changed_word(const Bit& bit, const std::string& arithmetic, Expr old) {
  if (arithmetic != "andnot")
    return make_binary(arithmetic == "or" ? Op::kOr : Op::kXor, std::move(old), bit.mask);
  return make_binary(Op::kAnd, std::move(old), make_binary(Op::kXor, bit.mask, make_number(-1)));
}

}  // namespace

std::optional<Expr> linux_bit_call(const Call& call) {
  static const std::map<std::string, std::string> arithmetic_of = {
      {"set_bit", "or"}, {"clear_bit", "andnot"}, {"change_bit", "xor"}};
  const Position where = call.name.where;
  std::string name = call.name.text;
  std::vector<Expr> steps;
  const auto load = [&](const Bit& bit, Order order) {
    return make_access(Operation::kLoad, order, {bit.word}, where);
  };
  if (name == "test_bit" || name == "test_bit_acquire") {
    const Bit bit = bit_of(call, steps);
    steps.push_back(bit.is_set_in(load(bit, name == "test_bit" ? Order::kRaw : Order::kAcquire)));
    return in_turn(std::move(steps));
  }
  if (name == "test_and_set_bit_lock") {
    // It looks first, so one that fails need order nothing.
    const Bit bit = bit_of(call, steps);
    steps.push_back(make_binary(Op::kLogicalOr, bit.is_set_in(load(bit, Order::kRaw)),
                                bit.is_set_in(atomic_change(bit, "or", Order::kAcquire, where))));
    return in_turn(std::move(steps));
  }
  const bool is_atomic = !remove_prefix(name, "__");
  const bool unlocks = name == "clear_bit_unlock";
  if (unlocks) name = "clear_bit";
  const bool tests = remove_prefix(name, "test_and_");
  if (!arithmetic_of.contains(name)) return std::nullopt;
  const std::string& arithmetic = arithmetic_of.at(name);
  const Bit bit = bit_of(call, steps);
  if (is_atomic) {
    const Order order = tests ? Order::kOrdered : (unlocks ? Order::kRelease : Order::kNoReturn);
    const Expr update = atomic_change(bit, arithmetic, order, where);
    steps.push_back(tests ? bit.is_set_in(update) : update);
    return in_turn(std::move(steps));
  }
  const Expr old = call.temporary();
  steps.push_back(assign_to(old, load(bit, unlocks ? Order::kRaw : Order::kPlain)));
  steps.push_back(make_access(Operation::kStore, unlocks ? Order::kRelease : Order::kPlain,
                              {bit.word, changed_word(bit, arithmetic, old)}, where));
  if (tests) steps.push_back(bit.is_set_in(old));
  return in_turn(std::move(steps));
}

}  // namespace fenceline
