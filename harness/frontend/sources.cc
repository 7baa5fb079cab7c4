#include "frontend/sources.h"

#include <algorithm>

#include "frontend/load.h"
#include "frontend/yaml/vary.h"

namespace fenceline {
namespace {

// A variable that stood for nothing leaves a blank line, which goes.
std::string scalar_text(const Yaml& node, const std::string& indent) {
  Strings lines;
  for (const std::string& line : split(node.scalar.text(), '\n')) {
    if (!trim(line).empty()) lines.push_back(line.substr(0, line.find_last_not_of(' ') + 1));
  }
  if (lines.empty()) return "\"\"";
  if (lines.size() > 1) {
    lines[0] = trim(lines[0]);
    return "|\n" + indent + join(lines, "\n" + indent);
  }
  const std::string line = trim(lines[0]);
  const bool is_plain =
      (is_word(line[0]) || line[0] == '(' || (line[0] == '-' && line[1] != ' ')) &&
      !line.ends_with(':') && line.find(": ") == std::string::npos &&
      line.find(" #") == std::string::npos;
  return is_plain ? line : "'" + replace_all(line, "'", "''") + "'";
}

// What follows a key's colon or an item's dash.
std::string yaml_text(const Yaml& node, const std::string& indent) {
  if (node.is_scalar()) return " " + scalar_text(node, indent);
  std::string text;
  for (const Yaml& item : node.list) text += "\n" + indent + "-" + yaml_text(item, indent + "  ");
  for (const auto& [key, value] : node.map) {
    text += "\n" + indent + scalar_text({Yaml::Kind::kScalar, {}, key}, "") + ":" +
            yaml_text(value, indent + "  ");
  }
  return text;
}

// The description is shown apart, and the expectations are those of the whole family.
std::string member_text(Yaml member) {
  std::erase_if(member.map, [](const Yaml::Entry& entry) {
    return contains({"doc", "expect"}, lower_case(entry.key.text()));
  });
  std::rotate(member.map.begin(), member.map.end() - 1, member.map.end());  // the name comes first
  return yaml_text(member, "").substr(1) + "\n";
}

std::map<std::string, OwnSource> sources_in(const std::string& text, const Path& file) {
  std::map<std::string, OwnSource> sources = {{"", {text}}};
  try {
    std::vector<Test> tests = parse_tests(text, file);
    for (size_t i = 0; i < tests.size(); ++i) sources[tests[i].name] = {text, tests[i], i};
    if (tests.size() == 1) return sources;
    for (const Yaml& document : parse_yaml_documents(text)) {
      for (const Yaml& member : expand_family(document, file.stem()))
        sources[member["name"].text()].text = member_text(member);
    }
  } catch (const Error&) {
    // The result is of a file that could not be read, and says why.
    return sources;
  }
  return sources;
}

}  // namespace

const OwnSource& Sources::of(const std::string& name, const std::string& text, const Path& file) {
  auto& sources = files_[{text, file.stem()}];
  if (sources.empty()) sources = sources_in(text, file);
  return sources.at(sources.contains(name) ? name : "");
}

std::optional<Test> read_alone(const OwnSource& source) {
  try {
    return source.test ? parse_tests(source.text, source.test->file).at(0) : source.test;
  } catch (const Error&) {
    return source.test;
  }
}

}  // namespace fenceline
