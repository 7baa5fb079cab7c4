#include "base/text.h"

#include <algorithm>
#include <mutex>
#include <numeric>
#include <set>

namespace fenceline {
namespace {

std::string shift_case(std::string_view text, char from, char to) {
  std::string result(text);
  for (char& c : result) {
    if (c >= from && c < from + 26) c = static_cast<char>(c - from + to);
  }
  return result;
}

std::string_view take_digits(std::string_view& text) {
  const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
  text.remove_prefix(digits.size());
  return digits;
}

// Most short words differ in their first letter, which spares a call of memcmp.
bool is_same(std::string_view a, std::string_view b) {
  return a.size() == b.size() && (a.empty() || (a[0] == b[0] && a == b));
}

}  // namespace

bool is_identifier(std::string_view text) {
  return !text.empty() && is_letter(text[0]) && std::ranges::all_of(text, is_word);
}

bool is_number(std::string_view text) {
  return !text.empty() && std::ranges::all_of(text, is_digit);
}

std::string trim(std::string_view text) {
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return std::string(text);
}

std::string lower_case(std::string_view text) { return shift_case(text, 'A', 'a'); }
std::string upper_case(std::string_view text) { return shift_case(text, 'a', 'A'); }

Strings split(std::string_view text, char separator) {
  Strings parts;
  for (size_t end = 0; (end = text.find(separator)) != std::string_view::npos;) {
    parts.emplace_back(text.substr(0, end));
    text.remove_prefix(end + 1);
  }
  parts.emplace_back(text);
  return parts;
}

Strings words(std::string_view text) {
  Strings parts;
  bool between = true;
  for (const char c : text) {
    if (!is_space(c)) {
      if (between) parts.emplace_back();
      parts.back() += c;
    }
    between = is_space(c);
  }
  return parts;
}

std::string join(const Strings& parts, std::string_view separator) {
  std::string result;
  for (size_t i = 0; i < parts.size(); ++i) {
    if (i > 0) result += separator;
    result += parts[i];
  }
  return result;
}

std::string replace_all(std::string_view text, std::string_view from, std::string_view to) {
  std::string result;
  for (size_t at = 0; (at = text.find(from)) != std::string_view::npos;) {
    result.append(text.substr(0, at)).append(to);
    text.remove_prefix(at + from.size());
  }
  return result.append(text);
}

bool contains(const Strings& list, std::string_view item) {
  return std::ranges::any_of(list, [&](std::string_view each) { return is_same(each, item); });
}

bool contains(std::initializer_list<std::string_view> list, std::string_view item) {
  return std::ranges::any_of(list, [&](std::string_view each) { return is_same(each, item); });
}

bool remove_prefix(std::string& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.erase(0, prefix.size());
  return true;
}

bool remove_suffix(std::string& text, std::string_view suffix) {
  if (!text.ends_with(suffix)) return false;
  text.resize(text.size() - suffix.size());
  return true;
}

bool natural_less(std::string_view a, std::string_view b) {
  while (!a.empty() && !b.empty()) {
    if (is_digit(a[0]) && is_digit(b[0])) {
      const std::string_view x = take_digits(a);
      const std::string_view y = take_digits(b);
      if (x != y) return x.size() != y.size() ? x.size() < y.size() : x < y;
    } else {
      if (a[0] != b[0]) return a[0] < b[0];
      a.remove_prefix(1);
      b.remove_prefix(1);
    }
  }
  return a.size() < b.size();
}

size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::vector<size_t>> cost(a.size() + 1, std::vector<size_t>(b.size() + 1));
  std::iota(cost[0].begin(), cost[0].end(), 0);
  for (size_t i = 1; i <= a.size(); ++i) {
    cost[i][0] = i;
    for (size_t j = 1; j <= b.size(); ++j) {
      const size_t change = a[i - 1] == b[j - 1] ? 0 : 1;
      cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1, cost[i - 1][j - 1] + change});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
      }
    }
  }
  return cost[a.size()][b.size()];
}

std::string suggest(std::string_view word, const Strings& choices) {
  constexpr size_t kLongestWord = 64;
  constexpr size_t kMostListed = 20;
  if (choices.empty()) return "there are none";
  const std::string wanted = lower_case(word.substr(0, kLongestWord));
  const std::string* nearest = nullptr;
  size_t least = (wanted.size() + 1) / 3 + 1;
  for (const std::string& choice : choices) {
    const size_t distance = edit_distance(wanted, lower_case(choice.substr(0, kLongestWord)));
    if (distance < least) {
      least = distance;
      nearest = &choice;
    }
  }
  if (nearest != nullptr) return "did you mean '" + *nearest + "'?";
  Strings listed = choices;
  if (listed.size() > kMostListed) {
    listed.resize(kMostListed);
    listed.emplace_back("...");
  }
  return (listed.size() == 1 ? "there is only " : "the choices are ") + join(listed, ", ");
}

std::string shell_command(Strings words) {
  for (std::string& word : words) word = shell_word(word);
  return join(words, " ");
}

std::string shell_word(const std::string& text) {
  const auto is_plain = [](char c) {
    return is_word(c) || std::string_view("+-./,=:@").find(c) != std::string_view::npos;
  };
  return !text.empty() && std::ranges::all_of(text, is_plain)
             ? text
             : "'" + replace_all(text, "'", "'\\''") + "'";
}

std::string fingerprint(std::string_view text) {
  // FNV-1a, 128 bits.
  using Wide = __uint128_t;
  constexpr Wide kPrime = (Wide{1} << 88U) + 0x13B;
  Wide hash = (Wide{0x6c62272e07bb0142} << 64U) + 0x62b821756295c58d;
  for (const char c : text) hash = (hash ^ static_cast<unsigned char>(c)) * kPrime;
  // FNV mixes the last bytes into few digits, and callers use prefixes.
  hash ^= hash >> 64U;
  hash *= (Wide{0x9E3779B97F4A7C15} << 64U) + 0xF39CC0605CEDC835;
  std::string digits;
  for (int i = 0; i < 32; ++i, hash <<= 4U) digits += "0123456789abcdef"[hash >> 124U];
  return digits;
}

const char* lasting_name(const std::string& name) {
  static std::mutex mutex;
  static std::set<std::string> names;
  const std::lock_guard lock(mutex);
  return names.insert(name).first->c_str();
}

}  // namespace fenceline
