#include "base/quantity.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdio>
#include <map>

#include "base/error.h"
#include "base/text.h"

namespace fenceline {
namespace {

template <typename Number>
bool parse_whole(std::string_view text, Number& number) {
  const char* end = text.data() + text.size();
  const auto [stop, problem] = std::from_chars(text.data(), end, number);
  return problem == std::errc() && stop == end;
}

std::string with_decimals(double number, int decimals) {
  std::array<char, 400> digits{};
  const int length = std::snprintf(digits.data(), digits.size(), "%.*f", decimals, number);
  return {digits.data(), static_cast<size_t>(length)};
}

}  // namespace

uint64_t parse_count(std::string_view text) {
  const auto bad = [&](const std::string& why) {
    return Error("'" + std::string(text) + "' " + why + "; write a count like 1000, 10M or 1e9");
  };
  std::string digits = lower_case(replace_all(trim(text), "_", ""));
  int exponent = 0;
  static const std::map<char, int> suffixes = {{'k', 3}, {'m', 6}, {'g', 9}, {'b', 9}, {'t', 12}};
  if (const size_t e = digits.find('e'); e != std::string::npos) {
    const std::string power = digits.substr(digits[e + 1] == '+' ? e + 2 : e + 1);
    if (!is_number(power) || power.size() > 2) throw bad("is not a count");
    exponent = std::stoi(power);
    digits.erase(e);
  } else if (!digits.empty() && suffixes.contains(digits.back())) {
    exponent = suffixes.at(digits.back());
    digits.pop_back();
  }
  if (const size_t point = digits.find('.'); point != std::string::npos) {
    if (exponent == 0 && point <= 3 && digits.size() == point + 4 && digits[0] != '0' &&
        is_number(replace_all(digits, ".", ""))) {
      throw bad("is ambiguous, since the point may mark thousands or a fraction");
    }
    digits.erase(point, 1);
    exponent -= static_cast<int>(digits.size() - point);
  }
  if (!is_number(digits)) throw bad("is not a count");
  for (; exponent < 0; ++exponent) {
    if (digits.empty() || digits.back() != '0') throw bad("is not a whole number");
    digits.pop_back();
  }
  int64_t count = 0;
  if (!parse_whole("0" + digits + std::string(exponent, '0'), count)) throw bad("is too large");
  if (count == 0) throw bad("is zero");
  return count;
}

double parse_seconds(std::string_view text) {
  static const std::map<std::string, double> units = {{"us", 1e-6}, {"ms", 1e-3}, {"s", 1},
                                                      {"sec", 1},   {"m", 60},    {"min", 60},
                                                      {"h", 3600},  {"d", 86400}};
  constexpr double kLongest = 1e9;
  const std::string clean = lower_case(join(words(text), ""));
  double total = 0;
  for (const char *at = clean.data(), *end = at + clean.size(); at != end;) {
    const bool first = at == clean.data();
    double number = 0;
    const auto [stop, problem] = std::from_chars(at, end, number);
    at = std::find_if_not(stop, end, is_letter);
    const std::string unit = stop == end && first ? "s" : std::string(stop, at);
    if (problem != std::errc() || !units.contains(unit) || number < 0) {
      total = 0;
      break;
    }
    total += number * units.at(unit);
  }
  if (!(total > 0 && total < kLongest)) {
    throw Error("'" + std::string(text) + "' is not a length of time; write 500ms, 2s, 5m or 1h");
  }
  return total;
}

int parse_rounds(std::string_view text) {
  constexpr size_t kMostDigits = 6;
  if (!is_number(text) || text.size() > kMostDigits)
    throw Error("'" + std::string(text) +
                "' is not a number of rounds; write one from 0 to 999999");
  return std::stoi(std::string(text));
}

uint64_t parse_seed(std::string_view text) {
  uint64_t seed = 0;
  if (parse_whole(text, seed)) return seed;
  throw Error("'" + std::string(text) + "' is not a seed; write a whole number, such as 42");
}

std::vector<int> parse_cpu_list(std::string_view text) {
  constexpr int kLastCpu = 65535;
  std::vector<int> cpus;
  for (const std::string& part : split(text, ',')) {
    const Strings ends = split(part, '-');
    int first = 0;
    int last = 0;
    if (ends.size() > 2 || !parse_whole(trim(ends.front()), first) ||
        !parse_whole(trim(ends.back()), last) || first > last || last > kLastCpu) {
      throw Error("'" + std::string(text) + "' is not a list of CPUs; write 0,1 or 0-3,8");
    }
    for (int cpu = first; cpu <= last; ++cpu) cpus.push_back(cpu);
  }
  std::sort(cpus.begin(), cpus.end());
  cpus.erase(std::unique(cpus.begin(), cpus.end()), cpus.end());
  return cpus;
}

std::string format_cpu_list(std::vector<int> cpus) {
  std::sort(cpus.begin(), cpus.end());
  cpus.erase(std::unique(cpus.begin(), cpus.end()), cpus.end());
  Strings parts;
  for (size_t first = 0, last = 0; first < cpus.size(); first = ++last) {
    while (last + 1 < cpus.size() && cpus[last + 1] == cpus[last] + 1) ++last;
    parts.push_back(std::to_string(cpus[first]));
    if (last > first) parts.back() += (last == first + 1 ? "," : "-") + std::to_string(cpus[last]);
  }
  return join(parts, ",");
}

void require_cpu(int cpu, const std::vector<int>& usable) {
  if (std::find(usable.begin(), usable.end(), cpu) != usable.end()) return;
  throw Error("CPU " + std::to_string(cpu) + " is not one that this process may use; those are " +
              format_cpu_list(usable));
}

std::string group_digits(uint64_t number) {
  std::string digits = std::to_string(number);
  for (size_t at = digits.size(); at > 3;) digits.insert(at -= 3, 1, ',');
  return digits;
}

std::string counted(uint64_t number, const std::string& noun) {
  return group_digits(number) + " " + noun + (number == 1 ? "" : "s");
}

std::string format_magnitude(double number) {
  constexpr std::array kPrefixes = {"", " k", " M", " G", " T"};
  size_t power = 0;
  for (; number >= 999.5 && power + 1 < kPrefixes.size(); ++power) number /= 1000;
  int decimals = 0;
  const bool is_whole = power == 0 && number == std::floor(number);
  if (number < 99.95 && !is_whole) decimals = number < 9.995 ? 2 : 1;
  return with_decimals(number, decimals) + kPrefixes.at(power);
}

std::string format_seconds(double seconds) {
  if (seconds < 0.095) return with_decimals(seconds * 1000, seconds < 0.01 ? 1 : 0) + " ms";
  if (seconds < 90) return with_decimals(seconds, seconds < 10 ? 2 : 0) + " s";
  const int64_t whole = std::llround(seconds);
  if (whole < 3600) return std::to_string(whole / 60) + " min " + std::to_string(whole % 60) + " s";
  return std::to_string(whole / 3600) + " h " + std::to_string(whole / 60 % 60) + " min";
}

}  // namespace fenceline
