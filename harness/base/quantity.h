// Counts, durations and CPU lists, as people write and read them.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace fenceline {

// "1e9", "10M", "2.5k", "1_000". Exact: a fraction or an overflow is an error.
uint64_t parse_count(std::string_view text);

// "500ms", "2s", "1.5m", "1h", "1h30m"; a bare number is seconds.
double parse_seconds(std::string_view text);

uint64_t parse_seed(std::string_view text);

// How often a loop may go round, from 0.
int parse_rounds(std::string_view text);

// "0,2,4-7"
std::vector<int> parse_cpu_list(std::string_view text);
std::string format_cpu_list(std::vector<int> cpus);

// Throws unless `cpu` is one of `usable`.
void require_cpu(int cpu, const std::vector<int>& usable);

// "1,234,567"
std::string group_digits(uint64_t number);

// "1 test" or "1,234 tests"
std::string counted(uint64_t number, const std::string& noun);

// "1.23 M"
std::string format_magnitude(double number);

// "0.25 s", "3 min 20 s"
std::string format_seconds(double seconds);

}  // namespace fenceline
