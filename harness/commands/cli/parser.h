// Parses a command line and calls the command. What is declared to it also goes into the manual.
#pragma once

#include <CLI/CLI.hpp>

#include <functional>
#include <map>
#include <string>

#include "commands/cli/manual.h"
#include "commands/cli/options.h"

namespace fenceline {

class Parser {
 public:
  int run(int argc, char** argv);

 protected:
  using Command = std::function<int(const Options&)>;

  Parser();

  // Of all the commands, if the name is empty.
  int help(const std::string& name);

  // What is declared next belongs to this command.
  void command(Command function, CommandPage page);

  template <typename Value>
  CLI::Option* option(const char* names, Value& value, const std::string& type,
                      const std::string& help) {
    manual_.back().flags.push_back({split(names, ','), type, help});
    return current_->add_option(names, value)->allow_extra_args(false);
  }

  CLI::Option* flag(const char* names, bool& value, const std::string& help);

  CLI::Option* choice(const char* name, std::string& value, const Strings& choices,
                      const char* help);

  // May be given several times, or as a list with commas.
  void list(const char* names, Strings& values, const char* type, const char* help);

  // `usage` is DIR..., or [DIR...] if none is needed.
  template <typename Value>
  CLI::Option* argument(const std::string& usage, Value& value, const char* help) {
    manual_.back().flags.push_back({{usage}, "", help});
    std::string name = usage;
    std::erase_if(name, [](char letter) { return !is_letter(letter); });
    return current_->add_option(name, value)->required(usage[0] != '[');
  }

  CLI::App* current_ = nullptr;
  Manual manual_;
  Options options_;

 private:
  const CommandPage& page_of(const std::string& name);

  CLI::App app_{"", "fenceline"};
  std::map<std::string, Command> commands_;
};

}  // namespace fenceline
