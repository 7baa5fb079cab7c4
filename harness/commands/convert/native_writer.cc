#include <yaml-cpp/emitter.h>

#include "codegen/compile/inputs.h"
#include "commands/convert/convert.h"

namespace fenceline {
namespace {

// The emitter's own blocks end in a blank line, or without their last break.
std::string block_of(const Passage& passage, const std::string& indent) {
  std::string text = "|\n";
  for (const SourceLine& line : passage) {
    if (text.size() > 2 || !trim(line.text).empty())
      text += indent + (text.size() > 2 ? line.text : trim(line.text)) + "\n";
  }
  return text;
}

template <typename T>
std::string entry_of(const std::string& key, const T& value) {
  YAML::Emitter out;
  out << YAML::Flow << value;
  return key + ": " + out.c_str() + "\n";
}

std::string list_entry(const std::string& key, const Strings& items) {
  YAML::Emitter out;
  out << YAML::Flow << YAML::BeginSeq;
  for (const std::string& item : items) out << item;
  out << YAML::EndSeq;
  return items.empty() ? "" : key + ": " + out.c_str() + "\n";
}

}  // namespace

std::string native_yaml(const Test& test, const Path& folder) {
  const NativeCode& code = *test.native();
  const Path home = absolute(Path(test.file)).parent_path();
  Strings headers;
  for (const SourceLine& header : code.includes) {
    std::error_code ignored;
    const bool is_beside = is_regular_file(home / header.text, ignored);
    headers.push_back(is_beside ? relative(home / header.text, folder).string() : header.text);
  }
  Strings flags = absolute_flags(code.flags, home);
  // Its own code may include headers too. A list of one flag would be split at its spaces.
  if (!code.code.empty() || flags.size() == 1)
    flags.push_back("-iquote" + home.lexically_normal().string());
  if (flags.size() == 1) flags.emplace_back("-pthread");
  std::string text = entry_of("name", test.name) +
                     (test.doc.empty() ? "" : entry_of("doc", test.doc)) +
                     entry_of("language", code.is_cpp ? "c++" : "c") +
                     list_entry("include", headers) + list_entry("flags", flags);
  for (const auto& [key, passage] :
       {std::pair{"code", &code.code}, {"state", &code.state}, {"setup", &code.setup}})
    text += passage->empty() ? "" : key + (": " + block_of(*passage, "  "));
  text += "threads:\n";
  for (int t = 0; t < test.racing_threads(); ++t) {
    const std::string& name = test.threads[t].name;
    text += (name.empty() ? "  - " : "  - " + name + ": ") +
            block_of(code.threads[t], name.empty() ? "    " : "      ");
  }
  return text + (code.has_after ? "after: " + block_of(code.threads.back(), "  ") : "");
}

}  // namespace fenceline
