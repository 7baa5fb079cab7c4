// Results as JSON: what --json prints, and what a results folder stores.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>

#include "results/result.h"

namespace fenceline {

using Json = nlohmann::ordered_json;

Json to_json(const runtime::Host& machine);
Json to_json(const TestResult& result);
// What is known before the test runs, as an object's members. An exported program adds the rest.
std::string description_members(const TestResult& result);

// {"schema": 1, "machine": ..., `key`: ...}
Json framed(const runtime::Host& machine, const std::string& key, Json content);
std::string json_text(const Json& json);
std::string json_text(const Results& results);

// These throw an Error if the text is damaged, or from a later release.

Results parse_results(const std::string& text);
runtime::Report parse_report(const std::string& text);

}  // namespace fenceline
