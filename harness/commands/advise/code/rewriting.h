// The two ways in which advice changes C or C++: with marks for the checker, and with other orders
// for the user.
#pragma once

#include "commands/advise/code/slots.h"
#include "commands/advise/edits.h"

namespace fenceline::orders {

// What marked text needs before it.
std::string marks_header();

// By document. They only insert, and add no line.
std::vector<Edits> marking_edits(const Slots& found, size_t documents, bool is_cpp);

// New orders, each for one piece of text.
struct Respelling {
  std::map<size_t, Order> slots;  // a compare-exchange has both of its own here, or neither
  std::map<size_t, Order> origins;
};

// By document. A constant whose every use gets the same order is changed where it is defined.
std::vector<Edits> respelling_edits(const Slots& found, const std::vector<CText>& documents,
                                    bool is_cpp, const Respelling& orders);

// As C++ has it: "relaxed", "acquire" and so on.
std::string word_for(Order order);

}  // namespace fenceline::orders
