// The parts of a stored result that the runtime knows, as JSON and back. docs/json.md has the
// keys. Functions that give members leave out the braces, so that a caller can add its own.
#pragma once

#include "base/json_reader.h"
#include "ir/report.h"
#include "runtime/host.h"

namespace fenceline::runtime {

// Of stored files. Raised, together with a migration, when a key changes its meaning or goes away.
constexpr int kSchema = 1;

// What comes before "tests": the schema, the machine, and what all the tests have covered.
std::string frame_members(const Host& machine, const std::vector<Coverage>& coverage);
// Throws if the text is damaged, or from a later release.
JsonValue parse_frame(const std::string& text);

std::string machine_json(const Host& machine);
Host machine_from(const JsonValue& json);

// A test's counts, and which runs they are the sum of.
std::string counted_members(const Report& sum, const std::vector<Run>& runs, const Host& machine);
Report report_from(const JsonValue& test);
std::vector<Run> runs_from(const JsonValue& test, const Host& machine);

StateCount state_from(const JsonValue& row);
std::string sighting_json(const Sighting& sighting);
std::string attribution_json(const Attribution& attribution);

}  // namespace fenceline::runtime
