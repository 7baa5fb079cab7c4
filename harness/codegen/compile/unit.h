// A test's threads as C or C++, ready to be put into loops.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "ir/test.h"

namespace fenceline {

// Each part is code for a function that has `void *fenceline_at` and `long fenceline_shift`. The
// first is a C or C++ test's state. Of a portable test it is an array of its locations' addresses,
// to which the second is to be added.
struct UnitThread {
  std::string start;  // declares the registers, with their first values
  std::string code;
  std::map<std::string, std::string> registers{};  // the variable of each
};

// Text that has been put before a name in the user's code, or after it.
struct Insertion {
  int column = 0;
  int length = 0;
  std::string name;
};

struct Unit {
  bool is_cpp = false;
  std::string head;
  std::vector<UnitThread> threads{};
  // Of a C or C++ test: what makes the state, and what destroys it.
  std::string make{}, destroy{};
  // By the test's line, and in the order of their columns.
  std::map<int, std::vector<Insertion>> insertions{};
  // The head without the guards that keep a name from hiding a register; empty if there are none.
  std::string unguarded_head{};
};

inline constexpr const char* kStateType = "fenceline_state";

// A C or C++ test's own code, or a portable test's as C11 atomics. Throws for the kernel's.
Unit unit_of(const Test& test);

// The parts of that:

// If it `takes_value`, each thread's code also needs `long fenceline_value`.
Unit native_unit(const Test& test, bool takes_value = false);
// Its head defines the operations. It has threads only with a Repertoire.
Unit structure_unit(const Test& test);
Unit c11_unit(const Test& test);

// What the compiler is told is the file of the declarations that claim a register's name.
inline std::string guard_file(const std::string& reg) { return "<register " + reg + ">"; }

// Makes the compiler take what follows for that line of the test, or with none for our own.
std::string line_marker(const Test& test, Position where = {});

}  // namespace fenceline
