// Small string helpers.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace fenceline {

using Strings = std::vector<std::string>;

constexpr bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_letter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}
constexpr bool is_word(char c) { return is_letter(c) || is_digit(c); }
// True for the second and later bytes of a UTF-8 character.
constexpr bool is_continuation(char c) { return (static_cast<unsigned char>(c) & 0xC0U) == 0x80; }

bool is_identifier(std::string_view text);
bool is_number(std::string_view text);
std::string trim(std::string_view text);
std::string lower_case(std::string_view text);
std::string upper_case(std::string_view text);
Strings split(std::string_view text, char separator);
Strings words(std::string_view text);
std::string join(const Strings& parts, std::string_view separator);
std::string replace_all(std::string_view text, std::string_view from, std::string_view to);
bool contains(const Strings& list, std::string_view item);
bool contains(std::initializer_list<std::string_view> list, std::string_view item);

// These say whether it was there.
bool remove_prefix(std::string& text, std::string_view prefix);
bool remove_suffix(std::string& text, std::string_view suffix);

// Orders r2 before r10.
bool natural_less(std::string_view a, std::string_view b);

// How many letters must be added, dropped, changed or swapped to turn `a` into `b`.
size_t edit_distance(std::string_view a, std::string_view b);

// "did you mean 'x'?" when one choice is close to `word`, and otherwise the list of choices.
std::string suggest(std::string_view word, const Strings& choices);

// In quotes, if a shell would not take it as it is.
std::string shell_word(const std::string& text);
// A program and its arguments, as one would type them.
std::string shell_command(Strings words);

// A copy that is kept until the program ends. Equal names get the same one.
const char* lasting_name(const std::string& name);

// 32 hex digits that name `text`. Not cryptographic.
std::string fingerprint(std::string_view text);

}  // namespace fenceline
