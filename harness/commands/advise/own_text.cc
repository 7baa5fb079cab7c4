#include "commands/advise/own_text.h"

#include <algorithm>

#include "commands/convert/convert.h"
#include "frontend/load.h"
#include "frontend/text/encoding.h"

namespace fenceline {
namespace {

size_t choices_in(const std::vector<Site>& sites) {
  size_t count = 0;
  for (const Site& site : sites) count += site.choices.size();
  return count;
}

// The YAML document that has the test's name.
std::optional<OwnText> own_document(const Test& test) {
  const Strings lines = split(*test.text, '\n');
  for (size_t begin = 0, end = 0; begin < lines.size(); begin = end + 1) {
    for (end = begin; end < lines.size() && (test.is_from_herd || !lines[end].starts_with("---"));)
      ++end;
    std::string text = join(
        {lines.begin() + static_cast<long>(begin), lines.begin() + static_cast<long>(end)}, "\n");
    if (end < lines.size()) text += "\n";
    try {
      OwnText own{reread(test, text), {}, static_cast<int>(begin) + 1};
      if (own.test.name == test.name) return own;
    } catch (const Error&) {
      continue;
    }
  }
  return std::nullopt;
}

}  // namespace

OwnText own_text_of(const Test& test, Latitude latitude) {
  std::optional<OwnText> own = own_document(test);
  if (own) own->sites = sites_of(own->test, latitude);
  if (own && test.is_from_herd) return std::move(*own);
  Test plain = test;
  plain.expectations.clear();
  plain.stated.reset();
  OwnText copy{reread(plain, to_yaml(plain)),
               {},
               1,
               own ? "its layout leaves no room for some change" : "it is one of a family"};
  copy.sites = sites_of(copy.test, latitude);
  return own && choices_in(own->sites) >= choices_in(copy.sites) ? std::move(*own)
                                                                 : std::move(copy);
}

void write_back(const Path& file, int first_line, const std::string& before,
                const std::string& after) {
  const std::string bytes = read_file(file);
  if (bytes.find('\0') != std::string::npos)
    throw Error("--write needs the file to be UTF-8; save it as that");
  const char separator =
      bytes.find('\n') == std::string::npos && bytes.find('\r') != std::string::npos ? '\r' : '\n';
  const Strings lines = split(bytes, separator);
  const Strings decoded = split(decode_text(bytes), '\n');
  const std::string carriage = lines[0].ends_with('\r') ? "\r" : "";
  Strings result;
  size_t next = 0;
  for (; next + 1 < static_cast<size_t>(first_line); ++next) result.push_back(lines.at(next));
  const auto without_break = [](std::string text) {
    remove_suffix(text, "\n");
    return text;
  };
  for (const DiffLine& line : diff_lines(without_break(before), without_break(after))) {
    if (line.mark == '+') {
      result.push_back(line.text + carriage);
      continue;
    }
    if (next >= std::min(lines.size(), decoded.size()) || decoded[next] != line.text)
      throw Error("it is not as it was read, so --write has left it alone");
    if (line.mark == ' ') result.push_back(lines[next]);
    ++next;
  }
  result.insert(result.end(), lines.begin() + static_cast<long>(next), lines.end());
  const std::string whole = join(result, {&separator, 1});
  try {
    const std::string text = decode_text(whole);
    if (text.find(without_break(after)) == std::string::npos ||
        parse_tests(text, file).size() != parse_tests(decode_text(bytes), file).size())
      throw Error("it would not hold the fix");
  } catch (const Error& error) {
    throw Error(std::string("--write has left it alone, since it would be spoilt: ") +
                error.what());
  }
  replace_file(file, whole);
}

void replace_file(const Path& file, const std::string& text) {
  const Path real = canonical(file);
  const std::filesystem::perms permitted = status(real).permissions();
  write_file(real, text);
  permissions(real, permitted);
}

}  // namespace fenceline
