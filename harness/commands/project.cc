#include "commands/project.h"

#include <algorithm>

#include "base/json_reader.h"
#include "frontend/text/encoding.h"

namespace fenceline {
namespace {

// As a shell would split it.
Strings shell_words(const std::string& command) {
  Strings all;
  char quote = 0;
  bool is_open = false;
  for (size_t at = 0; at < command.size(); ++at) {
    const char c = command[at];
    if (quote == 0 && is_space(c)) {
      is_open = false;
      continue;
    }
    if (!std::exchange(is_open, true)) all.emplace_back();
    if (c == '\\' && quote != '\'' && at + 1 < command.size()) {
      all.back() += command[++at];
    } else if (c == quote || (quote == 0 && (c == '"' || c == '\''))) {
      quote = quote == 0 ? c : '\0';
    } else {
      all.back() += c;
    }
  }
  return all;
}

struct CompileCommand {
  Path file;
  Strings flags{};
  std::vector<Path> folders{};  // of headers
};

CompileCommand command_in(const JsonValue& entry) {
  const Path folder = entry.at("directory").text();
  const Strings all = entry.find("arguments") != nullptr ? entry.at("arguments").texts()
                                                         : shell_words(entry.at("command").text());
  CompileCommand command{folder / entry.at("file").text()};
  for (size_t i = 1; i < all.size(); ++i) {
    const std::string& word = all[i];
    for (const std::string option :
         {"-I", "-isystem", "-iquote", "-idirafter", "-include", "-D", "-U"}) {
      if (!word.starts_with(option) || (word == option && i + 1 == all.size())) continue;
      const std::string value = word == option ? all[++i] : word.substr(option.size());
      if (option == "-D" || option == "-U") {
        if (value != "NDEBUG") command.flags.push_back(option + value);
      } else if (option != "-include") {
        command.flags.push_back(
            option + command.folders.emplace_back((folder / value).lexically_normal()).string());
      } else if (word == option && value.find("cmake_pch") == std::string::npos) {
        command.flags.insert(command.flags.end(),
                             {option, exists(folder / value) ? (folder / value).string() : value});
      }
    }
    if (word.starts_with("-std=") || word.starts_with("-stdlib=") || word.starts_with("-march=") ||
        contains({"-mcx16", "-fno-exceptions", "-fno-rtti", "-fno-strict-aliasing", "-fwrapv",
                  "-fms-extensions", "-funsigned-char"},
                 word))
      command.flags.push_back(word);
  }
  return command;
}

// Its own file comes first, then one that includes its headers, then one that could.
int fitness_of(const CompileCommand& command, const Test& test) {
  constexpr int kOwnFile = 1 << 20;
  std::error_code ignored;
  if (equivalent(command.file, Path(test.file), ignored)) return kOwnFile;
  if (is_cpp_file(command.file) != test.native()->is_cpp) return -1;
  int fitness = 0;
  for (const SourceLine& header : test.native()->includes) {
    const auto has_it = [&](const Path& folder) { return exists(folder / header.text, ignored); };
    if (!has_it(Path(test.file).parent_path()) && std::ranges::none_of(command.folders, has_it))
      continue;
    fitness += read_if_present(command.file).find(Path(header.text).filename().string()) !=
                       std::string::npos
                   ? 3
                   : 2;
  }
  return fitness;
}

// fenceline_add_test() writes a test's path and then its flags, a line each.
std::optional<Strings> added_test_flags(const Path& build, const Test& test) {
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(build / "fenceline", ignored)) {
    if (entry.path().extension() != ".flags") continue;
    Strings lines = split(read_file(entry.path()), '\n');
    std::erase(lines, "");
    if (!lines.empty() && equivalent(Path(lines[0]), Path(test.file), ignored))
      return Strings(lines.begin() + 1, lines.end());
  }
  return std::nullopt;
}

}  // namespace

Strings flags_in_build(const Path& build, const Test& test) {
  if (const std::optional<Strings> flags = added_test_flags(build, test)) return *flags;
  const Path file = is_directory(build) ? build / "compile_commands.json" : build;
  if (!exists(file))
    throw Error("there is no " + file.string() +
                "; run cmake with -DCMAKE_EXPORT_COMPILE_COMMANDS=ON");
  std::pair<int, Strings> best = {-1, {}};
  try {
    const JsonValue all = JsonValue::parse(decode_text(read_file(file)));
    for (const JsonValue& entry : all.items()) {
      CompileCommand command = command_in(entry);
      if (const int fitness = fitness_of(command, test); fitness > best.first)
        best = {fitness, std::move(command.flags)};
    }
  } catch (const Error& error) {
    throw Error(file.string() + " " + error.what());
  }
  if (best.first < 0)
    throw Error(file.string() + " compiles no " + (test.native()->is_cpp ? "C++" : "C"));
  return best.second;
}

}  // namespace fenceline
