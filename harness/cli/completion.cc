#include "cli/completion.h"

#include <fmt/format.h>

#include "base/installation.h"
#include "test/arch.h"

namespace fenceline {

std::string completion_script(const std::map<std::string, Strings>& flags) {
  Strings commands;
  std::string cases;
  for (const auto& [command, list] : flags) {
    commands.push_back(command);
    cases += fmt::format("      {}) words='{}' ;;\n", command, join(list, " "));
  }
  return fmt::format(R"(# For bash; in zsh, run `autoload bashcompinit && bashcompinit` first.
_fenceline() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} words=
  if [ "$COMP_CWORD" = 1 ]; then
    words='{} --help --version'
  elif [[ $word == -* ]]; then
    case ${{COMP_WORDS[1]}} in
{}    esac
  else
    case ${{COMP_WORDS[COMP_CWORD-1]}} in
      --arch) words='{}' ;;
      --model) words='{}' ;;
      --mapping) words='{}' ;;
      --config) words='{}' ;;
      --suite) words='{}' ;;
      --to) words='yaml litmus' ;;
    esac
  fi
  COMPREPLY=($(compgen -W "$words" -- "$word"))
}}
complete -o default -F _fenceline fenceline
)",
                     join(commands, " "), cases, join(architectures(), " "),
                     join(shipped_names("configs/models", ".cat"), " "),
                     join(shipped_names("configs/mappings", ".yaml"), " "),
                     join(shipped_names("configs", ".yaml"), " "),
                     join(shipped_names("litmus", ""), " "));
}

}  // namespace fenceline
