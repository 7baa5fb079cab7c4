// Finds, in the text of C or C++, each place that may give an atomic access its memory order.
//
// Text alone cannot say that `x.load()` or `x = 1` is atomic, or what `kOrder` is. So these are
// only candidates: a marked copy of the code is run, and shows which are real. See
// ir/order_marks.h.
#pragma once

#include <map>
#include <optional>

#include "commands/c_text.h"
#include "ir/order_marks.h"

namespace fenceline::orders {

// Where an access has its order, or would have.
struct Slot {
  enum class Form {
    kArgument,    // `order` is one
    kMethod,      // x.load()
    kFunction,    // atomic_load(&x)
    kDerived,     // the failure order of a compare-exchange that gives none
    kConversion,  // x
    kAssignment,  // x = 1; or x += 1;
    kPostfix,     // x++
    kPrefix,      // ++x
  };

  size_t document = 0;
  SlotKind kind = SlotKind::kLoad;
  Form form = Form::kArgument;
  std::string verb{};  // "load", "fetch_add" and so on
  TextSpan whole{};
  TextSpan object{};
  TextSpan order{};
  TextSpan sign{};             // the operator with the spaces around it, or the function's name
  std::string prefix{};        // that its orders are spelt with, as in "std::memory_order_"
  bool is_builtin = false;     // it takes an int
  bool has_arguments = false;  // of a call
  bool is_through_pointer = false;
  bool is_statement = false;  // so its value is not used
};

// An order's name, or a constant for one, that may be passed on to an access.
struct Origin {
  size_t document = 0;
  TextSpan span{};
  std::string prefix{};
  std::string constant{};  // empty for an order's own name
};

struct Constant {
  Origin value;
  int definitions = 0;
  bool is_editable = true;
  size_t uses = 0;  // also those that are not among the origins
};

struct Slots {
  std::vector<Slot> slots;
  std::vector<Origin> origins = std::vector<Origin>(1);  // from 1
  std::map<std::string, Constant> constants;
};

// What may keep a marked copy from building, or from doing what the code does.
struct Reach {
  bool follows_origins = true;
  bool has_operators = true;
};

// `flags` may define constants.
Slots find_slots(const std::vector<CText>& documents, bool is_cpp, const Strings& flags,
                 Reach reach);

// The parts of that:

void add_calls(const CText& text, size_t document, bool is_cpp, Slots& found);
void add_operators(const std::vector<CText>& documents, bool is_cpp, Slots& found);
void add_origins(const std::vector<CText>& documents, bool is_cpp, const Strings& flags,
                 Slots& found);

// Whether an expression that starts at the token starts a statement.
bool starts_statement(const CText& text, size_t first);
// If the token ends an order's name: its characters and their prefix.
std::optional<Origin> order_named_at(const CText& text, size_t index, bool is_cpp);

inline const char* usual_prefix(bool is_cpp) {
  return is_cpp ? "std::memory_order_" : "memory_order_";
}

}  // namespace fenceline::orders
