// The functions that a thread may call: C11's atomics and the Linux kernel's primitives.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "frontend/text/tokens.h"
#include "ir/program.h"

namespace fenceline {

struct Call {
  Token name;
  // An order is a register of its name; the address of a variable is the unary operator "&".
  std::vector<Expr> arguments;
  // Makes a register that takes the type of what is assigned to it.
  std::function<Expr()> temporary;

  void require_arguments(size_t count) const;
  // An argument that may be named more than once. What must be evaluated first is added to `steps`.
  Expr kept(size_t index, std::vector<Expr>& steps) const;
};

// Each gives nothing for a name that is not its own.
std::optional<Expr> c11_call(const Call& call);
std::optional<Expr> linux_call(const Call& call);
std::optional<Expr> linux_bit_call(const Call& call);

// Their names, for suggestions.
Strings c11_names();
Strings linux_names();

// The parts that the two share:

// *pointer, as a value.
Expr dereference(Expr pointer);
// The pointer of a dereference.
Expr address_of_object(const Expr& object);
// `target` = `value`, for a register or a dereference.
Expr assign_to(const Expr& target, Expr value);
// Each in turn; the value is the last one's.
Expr in_turn(std::vector<Expr> steps);
Expr make_int(int64_t number, Position where = {});
// Of a call with the address, a pointer to the expected value, and the desired one. On failure it
// writes what it found through that pointer.
Expr compare_exchange(const Call& call, Order success, Order failure, bool is_weak);
// fetch_add and the others, by the name of their arithmetic.
std::optional<Expr> fetch(const std::string& arithmetic, Order order, const Expr& address,
                          Expr value, Position where);

}  // namespace fenceline
