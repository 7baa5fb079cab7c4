// Reads litmus7's logs, and msum7's sums of them.
#pragma once

#include <functional>
#include <string>

#include "reporting/results/result.h"

namespace fenceline {

// A log does not say what machine it is from, so `file_name` stands for that. A test that is cut
// short or does not add up is left out, and goes to `complain`.
Results parse_litmus7_log(const std::string& text, const std::string& file_name,
                          const std::function<void(const Error&)>& complain);

}  // namespace fenceline
