// What the commands and their options are. The help, the man page and completion all come from it.
#pragma once

#include <string>
#include <vector>

#include "base/text.h"

namespace fenceline {

struct OptionHelp {
  Strings names;     // "-n" and "--iterations", or "PATH..." for the arguments
  std::string type;  // "TIME", "seen|complete", or empty if it takes no value
  std::string help;

  [[nodiscard]] bool is_argument() const { return names[0][0] != '-'; }
};

struct CommandPage {
  std::string name;
  std::string summary;  // short enough for a list
  std::string about;
  Strings examples;
  std::vector<OptionHelp> flags{};

  // "fenceline run [OPTIONS] [PATH...]"
  [[nodiscard]] std::string usage() const;
};

using Manual = std::vector<CommandPage>;

std::string help_text(const Manual& manual, size_t width);
std::string help_text(const CommandPage& page, size_t width);

// In roff.
std::string man_page(const Manual& manual);

}  // namespace fenceline
