// What comes before and after a C or C++ test's threads: its state's constructor and `setup`, and
// then its `after` and the destructor.
#pragma once

#include "checker/lift/linked_code.h"
#include "checker/search/effort.h"

namespace fenceline::model {

// Gives the checker's copy of the test its locations. Throws Unknown if the state is too large.
void add_state_locations(int64_t state_bytes, Test& test);

// One for each layout that makes a difference to the constructor. Throws Unknown.
std::vector<std::shared_ptr<const FirstState>> first_states(LinkedCode& code,
                                                            const Subject& subject,
                                                            const Effort& effort);

// Sets the subject's `finish`, if anything follows its threads.
void add_ending(const std::shared_ptr<LinkedCode>& code, double seconds, Subject& subject);

}  // namespace fenceline::model
