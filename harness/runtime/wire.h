// Plans and requests as text, for the trip to a worker or into an exported program. Both ends are
// always built from the same source, so this is not a stored format.
#pragma once

#include <string>

#include "ir/job.h"

namespace fenceline::runtime {

std::string encode(Plan plan);
std::string encode(Request request);
std::string encode(Benchmark benchmark);
Benchmark decode_benchmark(const std::string& text);
Plan decode_plan(const std::string& text);
Request decode_request(const std::string& text);

}  // namespace fenceline::runtime
