#include "commands/cli/completion.h"

#include <fmt/format.h>

#include "base/installation.h"
#include "ir/arch.h"

namespace fenceline {
namespace {

// The words that a value of this type is likely to be.
Strings values_of(const std::string& type, const Manual& manual) {
  if (type.find('|') != std::string::npos) return split(type, '|');
  if (type == "ARCH") return names_of(architectures());
  if (type == "MODEL") return shipped_names("configs/models", ".cat");
  if (type == "MAPPING") return shipped_names("configs/mappings", ".yaml");
  if (type == "CAMPAIGN") return shipped_names("configs", ".yaml");
  if (type == "SUITE") return shipped_names("litmus", "");
  if (type == "[SHELL]") return {"bash", "zsh"};
  Strings names;
  for (const CommandPage& page : manual) names.push_back(page.name);
  return type == "[COMMAND]" ? names : Strings{};
}

std::string words_for(const OptionHelp& flag, const Manual& manual) {
  return join(values_of(flag.is_argument() ? flag.names[0] : flag.type, manual), " ");
}

std::string zsh_specification(const OptionHelp& flag, const std::string& name,
                              const Manual& manual) {
  const std::string values = words_for(flag, manual);
  const std::string action = values.empty() ? "_files" : "(" + values + ")";
  if (flag.is_argument()) return "*:argument:" + action;
  const std::string help = replace_all(flag.help.substr(0, flag.help.find(". ")), "]", "\\]");
  return fmt::format("*{}[{}]{}", name, help, flag.type.empty() ? "" : ":value:" + action);
}

}  // namespace

std::string bash_completion(const Manual& manual) {
  std::string flags;
  std::string values;
  for (const CommandPage& page : manual) {
    Strings names = {"--help"};
    for (const OptionHelp& flag : page.flags) {
      if (!flag.is_argument()) names.push_back(flag.names.back());
      if (const std::string words = words_for(flag, manual); !words.empty()) {
        values += fmt::format("      {}:{}) words='{}' ;;\n", page.name,
                              flag.is_argument() ? page.name : flag.names.back(), words);
      }
    }
    flags += fmt::format("      {}) words='{}' ;;\n", page.name, join(names, " "));
  }
  return fmt::format(R"(_fenceline() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} words=
  if [ "$COMP_CWORD" = 1 ]; then
    words='{} --help --version'
  elif [[ $word == -* ]]; then
    case ${{COMP_WORDS[1]}} in
{}    esac
  else
    case ${{COMP_WORDS[1]}}:${{COMP_WORDS[COMP_CWORD-1]}} in
{}    esac
  fi
  COMPREPLY=($(compgen -W "$words" -- "$word"))
}}
complete -o default -F _fenceline fenceline
)",
                     join(values_of("[COMMAND]", manual), " "), flags, values);
}

std::string zsh_completion(const Manual& manual) {
  std::string commands;
  std::string cases;
  for (const CommandPage& page : manual) {
    commands += "    " + shell_word(page.name + ":" + page.summary) + "\n";
    cases += "    " + page.name + ") _arguments '--help[Print the help]'";
    for (const OptionHelp& flag : page.flags) {
      for (const std::string& name : flag.names)
        cases += " \\\n      " + shell_word(zsh_specification(flag, name, manual));
    }
    cases += " ;;\n";
  }
  return fmt::format(R"(_fenceline() {{
  local -a commands=(
{}  )
  if (( CURRENT == 2 )); then
    _describe command commands
    return
  fi
  shift words
  (( CURRENT-- ))
  case $words[1] in
{}  esac
}}
compdef _fenceline fenceline
)",
                     commands, cases);
}

}  // namespace fenceline
